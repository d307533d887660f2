% Nurse rostering, restated as an integer programmer would. There is a Boolean for each person,
% day and shift, in place of an integer for each person and day. Sums and clauses stand for
% regular and global_cardinality. The cover is an equation with two slack variables in place of
% max, so a roster has its true cost once one of each pair is zero.
int: n_days;
int: n_staff;
int: n_shifts;
set of int: Days = 1..n_days;
set of int: People = 1..n_staff;
set of int: Shifts = 1..n_shifts;
set of int: Weeks = 1..n_days div 7;

array [Shifts] of int: minutes;
array [Shifts] of set of int: cannot_follow;
array [People, Shifts] of int: max_shifts;
array [People] of int: min_minutes;
array [People] of int: max_minutes;
array [People] of int: min_run;
array [People] of int: max_run;
array [People] of int: min_rest;
array [People] of int: max_weekends;
array [People] of set of int: days_off;
array [int, 1..4] of int: on_request;  % a row is a person, a day, a shift and a penalty
array [int, 1..4] of int: off_request;
array [Days, Shifts] of int: required;
array [Days, Shifts] of int: under_weight;
array [Days, Shifts] of int: over_weight;

array [People, Days, Shifts] of var bool: x;
array [People, Days] of var bool: works;
array [People, Weeks] of var bool: weekend;
array [Days, Shifts] of var 0..max(required): under;
array [Days, Shifts] of var 0..n_staff: over;

constraint :: "skills" forall (p in People, s in Shifts where max_shifts[p, s] = 0, d in Days) (
  not x[p, d, s]
);
constraint :: "one shift a day" forall (p in People, d in Days) (
  sum (s in Shifts) (x[p, d, s]) = works[p, d]
);
constraint :: "holidays" forall (p in People, d in days_off[p]) (not works[p, d]);
constraint :: "shifts of a kind" forall (p in People, s in Shifts) (
  sum (d in Days) (x[p, d, s]) <= max_shifts[p, s]
);
constraint :: "hours" forall (p in People) (
  let { var int: total = sum (d in Days, s in Shifts) (minutes[s] * x[p, d, s]) } in
  min_minutes[p] <= total /\ total <= max_minutes[p]
);

% Shifts that rule out the same successors share a sum, which the first of them posts.
array [Shifts] of set of Shifts: alike =
  [{t | t in Shifts where cannot_follow[t] = cannot_follow[s]} | s in Shifts];
constraint :: "succession" forall (
  s in Shifts where s = min(alike[s]) /\ card(cannot_follow[s]) > 0, p in People, d in 2..n_days
) (
  sum (t in alike[s]) (x[p, d - 1, t]) + sum (t in cannot_follow[s]) (x[p, d, t]) <= 1
);
constraint :: "longest stint" forall (p in People, d in 1..n_days - max_run[p]) (
  sum (k in d..d + max_run[p]) (works[p, k]) <= max_run[p]
);

% These forbid each short stretch that has a day before it and a day after it.
constraint :: "shortest stint" forall (p in People, len in 1..min_run[p] - 1, d in 2..n_days - len) (
  works[p, d - 1] \/ exists (k in d..d + len - 1) (not works[p, k]) \/ works[p, d + len]
);
constraint :: "shortest break" forall (p in People, len in 1..min_rest[p] - 1, d in 2..n_days - len) (
  not works[p, d - 1] \/ exists (k in d..d + len - 1) (works[p, k]) \/ not works[p, d + len]
);

constraint :: "weekends" forall (p in People) (
  forall (w in Weeks, d in 7 * w - 1..7 * w) (works[p, d] -> weekend[p, w]) /\
  sum (w in Weeks) (weekend[p, w]) <= max_weekends[p]
);
constraint :: "cover" forall (d in Days, s in Shifts) (
  sum (p in People) (x[p, d, s]) + under[d, s] - over[d, s] = required[d, s]
);

function var bool: assigned(array [int, int] of int: wishes, int: row) =
  x[wishes[row, 1], wishes[row, 2], wishes[row, 3]];

solve minimize
    sum (d in Days, s in Shifts) (under_weight[d, s] * under[d, s] + over_weight[d, s] * over[d, s])
  + sum (r in index_set_1of2(on_request)) (on_request[r, 4] * (1 - assigned(on_request, r)))
  + sum (r in index_set_1of2(off_request)) (off_request[r, 4] * assigned(off_request, r));
