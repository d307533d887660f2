% The travelling salesman, restated. The decisions are the cities in their order of visit, under
% all_different, in place of successors under circuit. Each leg looks up the two cities at
% neighbouring places of the order.
include "all_different.mzn";

int: n;
array [1..n] of float: x;
array [1..n] of float: y;

function int: apart(int: c, int: d) =
  let { float: dx = x[c] - x[d]; float: dy = y[c] - y[d] } in round(sqrt(dx * dx + dy * dy));
array [1..n, 1..n] of int: miles = array2d(1..n, 1..n, [apart(c, d) | c, d in 1..n]);

array [1..n] of var 1..n: order;

constraint all_different(order);
constraint order[1] = 1;

solve minimize sum (k in 1..n - 1) (miles[order[k], order[k + 1]]) + miles[order[n], order[1]];

output ["order = \(order);\n"];
