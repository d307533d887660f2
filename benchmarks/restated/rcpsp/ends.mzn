% The project by its tasks' ends. Each task starts after the last end of its predecessors, and the
% objective is the last end of all.
include "cumulative.mzn";

int: n_tasks;
int: n_resources;
array [1..n_resources] of int: capacity;
array [1..n_tasks] of int: duration;
array [1..n_tasks, 1..n_resources] of int: usage;
array [1..n_tasks] of set of int: successors;

set of int: Task = 1..n_tasks;
array [Task] of var 0..sum(duration): finish;
array [Task] of var int: begin = [finish[t] - duration[t] | t in Task];

constraint forall (t in Task) (begin[t] >= max([0] ++ [finish[p] | p in Task where t in successors[p]]));
constraint forall (r in 1..n_resources) (cumulative(begin, duration, usage[.., r], capacity[r]));

solve minimize max(finish);
