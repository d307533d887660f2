include "soft_cumulative.mzn";
int: n;
int: periods = n div 50;
array [1..n] of var 0..3 * n: start;
array [1..periods] of var 0..40: cost;
var 0..10 * periods: total;
constraint soft_cumulative(start, [1 + i * 7 mod 10 | i in 1..n], [1 + i * 3 mod 5 | i in 1..n], 12,
                           [150 * p | p in 0..periods], [7 + p mod 3 | p in 1..periods], cost, total, SUM_SUM);
solve :: int_search(start, input_order, indomain_min) satisfy;
