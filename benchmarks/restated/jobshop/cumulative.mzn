% The job shop with a start and an end for each operation, and a cumulative of capacity 1 for each
% machine. All operations are in each, and most use none of it.
include "cumulative.mzn";

int: n_jobs;
int: n_machines;
array [1..n_jobs, 1..n_machines] of int: machine;
array [1..n_jobs, 1..n_machines] of int: duration;

set of int: Job = 1..n_jobs;
set of int: Step = 1..n_machines;
array [Job, Step] of var 0..sum(duration): from;
array [Job, Step] of var 0..sum(duration): to;
var int: makespan = max (j in Job) (to[j, n_machines]);

constraint forall (j in Job, k in Step) (to[j, k] = from[j, k] + duration[j, k]);
constraint forall (j in Job, k in Step where k > 1) (from[j, k] >= to[j, k - 1]);
constraint forall (m in 1..n_machines) (
  cumulative(array1d(from), array1d(duration), [bool2int(it = m) | it in machine], 1));

solve :: int_search(array1d(from), smallest, indomain_min) minimize makespan;
