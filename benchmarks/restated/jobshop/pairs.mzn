% The job shop without globals. The decisions are the operations' ends, and each two on one machine
% have a disjunction.
int: n_jobs;
int: n_machines;
array [1..n_jobs, 1..n_machines] of int: machine;
array [1..n_jobs, 1..n_machines] of int: duration;

set of int: Op = 1..n_jobs * n_machines;
array [Op] of int: on = array1d(machine);
array [Op] of int: takes = array1d(duration);
array [Op] of var 0..sum(takes): finish;

constraint forall (o in Op) (
  finish[o] - takes[o] >= if (o - 1) mod n_machines = 0 then 0 else finish[o - 1] endif);
constraint forall (a, b in Op where a < b /\ on[a] = on[b]) (
  finish[a] <= finish[b] - takes[b] \/ finish[b] <= finish[a] - takes[a]);

solve minimize max(finish);
