include "value_precede_chain.mzn";
int: n;
array [1..n] of var 1..n: x;
constraint value_precede_chain([n + 1 - i | i in 1..n], x);
solve satisfy;
