% The flexible job shop with a 0/1 variable for each way to run an operation, which is its usage of a
% cumulative of capacity 1. Each operation has an end.
include "cumulative.mzn";

int: n_jobs;
int: n_machines;
int: n_ops;
int: n_alts;
array [1..n_jobs] of set of int: ops;
array [1..n_ops] of set of int: alts;
array [1..n_alts] of int: alt_machine;
array [1..n_alts] of int: alt_duration;

set of int: Op = 1..n_ops;
set of int: Alt = 1..n_alts;
array [Alt] of Op: op_of = [o | o in Op, a in alts[o]];
array [Alt] of var 0..1: uses;
array [Op] of var 0..sum(alt_duration): begin;
array [Op] of var 0..sum(alt_duration): finish;
var 0..sum(alt_duration): makespan;

constraint forall (o in Op) (
  sum (a in alts[o]) (uses[a]) = 1 /\ makespan >= finish[o] /\
  finish[o] = begin[o] + sum (a in alts[o]) (alt_duration[a] * uses[a]));
constraint forall (job in ops, o in job where o + 1 in job) (finish[o] <= begin[o + 1]);
constraint forall (m in 1..n_machines) (
  let { array [int] of Alt: here = [a | a in Alt where alt_machine[a] = m] } in
  cumulative([begin[op_of[a]] | a in here], [alt_duration[a] | a in here], [uses[a] | a in here], 1));

solve minimize makespan;
