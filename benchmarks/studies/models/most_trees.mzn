include "lazuli.mzn";

int: n;
array [int] of int: from;
array [int] of int: to;

array [index_set(from)] of var bool: chosen;
var 1..n div 2: trees;

constraint proper_forest(n, from, to, chosen, trees);
solve maximize trees;
