% The flexible job shop with an integer for each operation's machine, and a rectangle for each
% operation in the plane of times and machines.
include "diffn.mzn";

int: n_jobs;
int: n_machines;
int: n_ops;
int: n_alts;
array [1..n_jobs] of set of int: ops;
array [1..n_ops] of set of int: alts;
array [1..n_alts] of int: alt_machine;
array [1..n_alts] of int: alt_duration;

set of int: Op = 1..n_ops;
array [Op, 1..n_machines] of int: takes = array2d(Op, 1..n_machines,
  [sum (a in alts[o] where alt_machine[a] = m) (alt_duration[a]) | o in Op, m in 1..n_machines]);
array [Op] of var 1..n_machines: on;
array [Op] of var 0..sum(alt_duration): begin;
array [Op] of var int: length = [takes[o, on[o]] | o in Op];

constraint forall (o in Op) (on[o] in {alt_machine[a] | a in alts[o]});
constraint forall (job in ops, o in job where o + 1 in job) (begin[o + 1] >= begin[o] + length[o]);
constraint diffn(begin, on, length, [1 | o in Op]);

solve minimize max (job in ops) (begin[max(job)] + length[max(job)]);
