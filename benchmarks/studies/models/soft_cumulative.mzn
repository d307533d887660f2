include "lazuli.mzn";

array [int] of int: duration;
array [int] of int: usage;
array [int] of int: ideal;
int: capacity;
SoftCumulativeMode: mode;

int: horizon = 8 * length(ideal);
array [index_set(duration)] of var 0..horizon: start;
array [index_set(ideal)] of var 0..8 * capacity: cost;
var 0..horizon * capacity: total;

constraint soft_cumulative(
  start, duration, usage, capacity, [8 * p | p in 0..length(ideal)], ideal, cost, total, mode
);
solve :: int_search(start, smallest, indomain_min) minimize total;
