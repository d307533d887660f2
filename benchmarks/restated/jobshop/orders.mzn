% The job shop as an integer program: a 0/1 variable says which of two jobs is first on a machine.
int: n_jobs;
int: n_machines;
array [1..n_jobs, 1..n_machines] of int: machine;
array [1..n_jobs, 1..n_machines] of int: duration;

set of int: Job = 1..n_jobs;
set of int: Machine = 1..n_machines;
int: big = sum(duration);
array [Job, Machine] of int: takes = array2d(Job, Machine,
  [sum (k in Machine where machine[j, k] = m) (duration[j, k]) | j in Job, m in Machine]);
array [Job, Machine] of var 0..big: begin;
var 0..big: makespan;

constraint forall (j in Job, k in 2..n_machines) (
  begin[j, machine[j, k]] >= begin[j, machine[j, k - 1]] + duration[j, k - 1]);
constraint forall (j in Job, m in Machine) (makespan >= begin[j, m] + takes[j, m]);
constraint forall (m in Machine, a, b in Job where a < b) (
  let { var 0..1: is_first } in
  begin[a, m] + takes[a, m] <= begin[b, m] + big * (1 - is_first) /\
  begin[b, m] + takes[b, m] <= begin[a, m] + big * is_first);

solve minimize makespan;
