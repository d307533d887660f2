array [int] of int: cost;
% By element: the sets that have it.
array [int] of set of int: covering;

array [index_set(cost)] of var 0..1: take;

constraint forall (sets in covering) (sum (s in sets) (take[s]) = 1);
solve minimize sum (s in index_set(cost)) (cost[s] * take[s]);
