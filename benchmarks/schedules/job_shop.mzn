% A random job shop with n jobs and n machines. Least makespan.
include "disjunctive.mzn";
include "draw.mzn";

int: n;
set of int: N = 1..n;
% By job and machine.
array [N, N] of int: duration = array2d(N, N, [1 + draw(job, machine, 99) | job, machine in N]);
int: horizon = sum(duration);

array [N, N] of var 0..horizon: start;
var 0..horizon: makespan;

constraint forall (job in N) (
  let {
    array [N] of N: route = sort_by([machine | machine in N], [draw(job, n + machine, 9973) | machine in N]);
  } in forall (step in N) (
    start[job, route[step]] + duration[job, route[step]]
      <= if step < n then start[job, route[step + 1]] else makespan endif
  )
);
constraint forall (machine in N) (disjunctive(start[.., machine], duration[.., machine]));

solve :: int_search(array1d(start), smallest, indomain_min) minimize makespan;
