% The project with a disjunction for each two tasks that can't run together, beside the cumulatives.
% The objective is the start of the last task, which is a dummy.
include "cumulative.mzn";

int: n_tasks;
int: n_resources;
array [1..n_resources] of int: capacity;
array [1..n_tasks] of int: duration;
array [1..n_tasks, 1..n_resources] of int: usage;
array [1..n_tasks] of set of int: successors;

set of int: Task = 1..n_tasks;
set of int: Resource = 1..n_resources;
array [Task] of var 0..sum(duration): s;

constraint forall (a in Task, b in successors[a]) (s[b] - s[a] >= duration[a]);
constraint forall (a, b in Task where a < b /\ exists (r in Resource) (usage[a, r] + usage[b, r] > capacity[r])) (
  s[a] + duration[a] <= s[b] \/ s[b] + duration[b] <= s[a]);
constraint forall (r in Resource) (cumulative(s, duration, [usage[t, r] | t in Task], capacity[r]));

solve :: int_search(s, smallest, indomain_min) minimize s[n_tasks];
