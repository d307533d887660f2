% The month's roster, restated. There is a Boolean for each person, day and shift, in place of an
% enum for each person and day, and the rules are sums over them. Every penalty is a slack
% variable that is bounded from one side, in place of max, min and reified patterns, so a roster
% has its true cost once they are tight.
enum Staff;
enum Shift = {Early, Late, Night, Off};
int: days;
array [Staff] of record(bool: senior, int: minShifts, int: maxShifts, bool: nights, set of int: leave): info;
array [1..days, Early..Night] of int: demand;
array [int] of record(Staff: who, int: day, Shift: shift, int: weight): requests;

set of int: Days = 1..days;
set of int: Inner = 2..days - 1;
set of int: Weeks = 1..days div 7;

array [Staff, Days, Shift] of var bool: on;

constraint forall (p in Staff, d in Days) (sum (k in Shift) (on[p, d, k]) = 1);
constraint forall (p in Staff, d in info[p].leave) (on[p, d, Off]);
constraint forall (d in Days, k in Early..Night) (
  sum (p in Staff) (on[p, d, k]) >= demand[d, k] /\
  sum (p in Staff where info[p].senior) (on[p, d, k]) >= 1
);
constraint forall (p in Staff, d in 2..days) (
  on[p, d - 1, Night] + on[p, d, Early] + on[p, d, Late] <= 1 /\
  on[p, d - 1, Late] + on[p, d, Early] <= 1
);
constraint forall (p in Staff, d in 6..days) (sum (k in d - 5..d) (on[p, k, Off]) >= 1);

array [Staff] of var 0..max (p in Staff) (info[p].minShifts): shortfall;
constraint forall (p in Staff) (
  let { var int: shifts = sum (d in Days, k in Early..Night) (on[p, d, k]) } in
  shifts <= info[p].maxShifts /\ shifts + shortfall[p] >= info[p].minShifts
);

array [Staff, Inner] of var 0..1: lone_shift;
array [Staff, Inner] of var 0..1: lone_rest;
constraint forall (p in Staff, d in Inner) (
  lone_shift[p, d] >= on[p, d - 1, Off] - on[p, d, Off] + on[p, d + 1, Off] - 1 /\
  lone_rest[p, d] >= on[p, d, Off] - on[p, d - 1, Off] - on[p, d + 1, Off]
);

array [Staff, Weeks] of var 0..1: split_weekend;
array [Staff, Weeks] of var 0..1: busy_weekend;
array [Staff] of var 0..card(Weeks): extra_weekends;
constraint forall (p in Staff, w in Weeks) (
  let { var bool: saturday = on[p, 7 * w - 1, Off]; var bool: sunday = on[p, 7 * w, Off] } in
  split_weekend[p, w] >= saturday - sunday /\ split_weekend[p, w] >= sunday - saturday /\
  busy_weekend[p, w] >= 1 - saturday /\ busy_weekend[p, w] >= 1 - sunday
);
constraint forall (p in Staff) (sum (w in Weeks) (busy_weekend[p, w]) <= 2 + extra_weekends[p]);

var 0..days: most_nights;
var 0..days: fewest_nights;
constraint forall (p in Staff) (
  let { var int: taken = sum (d in Days) (on[p, d, Night]) } in
  if info[p].nights then fewest_nights <= taken /\ taken <= most_nights else taken = 0 endif
);

solve minimize
    sum (r in requests) (r.weight * (1 - on[r.who, r.day, r.shift]))
  + 10 * sum(shortfall) + 3 * sum(lone_shift) + 2 * sum(lone_rest)
  + 4 * sum(split_weekend) + 5 * sum(extra_weekends) + 10 * (most_nights - fewest_nights);
