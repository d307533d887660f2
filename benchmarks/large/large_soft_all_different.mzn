include "soft_all_different.mzn";
int: n;
array [1..n] of var 1..n: x;
constraint soft_all_different(x, 10);
solve satisfy;
