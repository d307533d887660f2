% A random project: tasks with precedences on four cumulative resources. Least makespan.
include "cumulative.mzn";
include "draw.mzn";

int: n;
set of int: TASK = 1..n;
array [TASK] of int: duration = [1 + draw(task, 0, 10) | task in TASK];
int: horizon = sum(duration);

array [TASK] of var 0..horizon: start;
var 0..horizon: makespan;

constraint forall (task in 10..n, link in 1..2) (
  let { int: before = task - 1 - draw(task, link, min(task - 1, 40)) } in
  start[before] + duration[before] <= start[task]
);
constraint forall (resource in 1..4) (
  cumulative(start, duration, [max(0, draw(task, 2 + resource, 14) - 3) | task in TASK], 24)
);
constraint forall (task in TASK) (start[task] + duration[task] <= makespan);

solve :: int_search(start, smallest, indomain_min) minimize makespan;
