% The exam timetable, restated. A sum for each slot and room stands for all_different. The
% penalties are slack variables that are bounded from below only, in place of max, abs and a
% reified equation, so a timetable has its true cost once they are as low as they can be.
int: n;
int: days;
array [1..n] of int: size;
array [int] of int: seats;
array [int] of record(int: a, int: b, int: students): clash;

set of int: Exams = 1..n;
set of int: Slots = 0..3 * days - 1;
set of int: Rooms = index_set(seats);
set of int: Pairs = index_set(clash);

array [Exams] of var Slots: slot;
array [Exams] of var Rooms: room;
array [Exams] of var 0..days - 1: day;
array [Pairs] of var 0..3: closeness;  % by how much the two are less than four slots apart
array [Pairs] of var 0..1: same_day;

constraint forall (e in Exams) (3 * day[e] <= slot[e] /\ slot[e] <= 3 * day[e] + 2);
constraint forall (e in Exams, r in Rooms where seats[r] < size[e]) (room[e] != r);
constraint forall (t in Slots, r in Rooms) (
  sum (e in Exams where seats[r] >= size[e]) (slot[e] = t /\ room[e] = r) <= 1
);

% Since closeness stops at 3, the two exams of a pair never share a slot.
constraint forall (p in Pairs) (
  let { int: e = clash[p].a; int: f = clash[p].b } in
  (slot[e] - slot[f] + closeness[p] >= 4 \/ slot[f] - slot[e] + closeness[p] >= 4) /\
  same_day[p] >= (day[e] = day[f])
);

solve minimize sum (p in Pairs) (clash[p].students * (closeness[p] + 5 * same_day[p]));
