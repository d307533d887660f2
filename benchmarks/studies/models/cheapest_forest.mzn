include "lazuli.mzn";

int: n;
int: trees;
array [int] of int: from;
array [int] of int: to;
array [int] of int: cost;

array [index_set(from)] of var bool: chosen;

constraint proper_forest(n, from, to, chosen, trees);
solve minimize sum (e in index_set(from)) (cost[e] * chosen[e]);
