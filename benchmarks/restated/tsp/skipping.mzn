% The travelling salesman as a tour that may skip cities, at a price that is never worth paying.
include "subcircuit.mzn";

int: n;
array [1..n] of float: x;
array [1..n] of float: y;

function int: apart(int: c, int: d) =
  let { float: dx = x[c] - x[d]; float: dy = y[c] - y[d] } in round(sqrt(dx * dx + dy * dy));
array [1..n, 1..n] of int: miles = array2d(1..n, 1..n, [apart(c, d) | c, d in 1..n]);
int: fine = 3 * max(miles);

array [1..n] of var 1..n: next;
array [1..n] of var bool: is_visited = [next[c] != c | c in 1..n];

constraint subcircuit(next) /\ is_visited[1];

solve minimize sum (c in 1..n) (miles[c, next[c]] + fine * (1 - is_visited[c]));
