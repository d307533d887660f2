% The flexible job shop without globals. Two operations of different jobs that choose the same
% machine have a disjunction.
int: n_jobs;
int: n_machines;
int: n_ops;
int: n_alts;
array [1..n_jobs] of set of int: ops;
array [1..n_ops] of set of int: alts;
array [1..n_alts] of int: alt_machine;
array [1..n_alts] of int: alt_duration;

set of int: Op = 1..n_ops;
array [Op] of int: job = [j | j in 1..n_jobs, o in ops[j]];
array [Op] of set of int: machines = [{alt_machine[a] | a in alts[o]} | o in Op];
array [Op] of var 1..n_machines: on;
array [Op] of var 0..sum(alt_duration): begin;
array [Op] of var 0..sum(alt_duration): finish;

constraint forall (o in Op) (on[o] in machines[o]);
constraint forall (o in Op, a in alts[o]) (on[o] = alt_machine[a] -> finish[o] = begin[o] + alt_duration[a]);
constraint forall (o in 2..n_ops where job[o - 1] = job[o]) (finish[o - 1] <= begin[o]);
constraint forall (a, b in Op where job[a] < job[b] /\ card(machines[a] intersect machines[b]) > 0) (
  on[a] = on[b] -> finish[a] <= begin[b] \/ finish[b] <= begin[a]);

solve minimize max(finish);
