% The travelling salesman, with the cities numbered from 0. The circuit is on the predecessors, and
% the cost looks up their inverse.
include "globals.mzn";

int: n;
array [1..n] of float: x;
array [1..n] of float: y;

set of int: City = 0..n - 1;
function int: apart(int: c, int: d) =
  let { float: dx = x[c] - x[d]; float: dy = y[c] - y[d] } in round(sqrt(dx * dx + dy * dy));
array [City, City] of int: miles = array2d(City, City, [apart(c, d) | c, d in 1..n]);

array [City] of var City: before;
array [City] of var City: after;
array [City] of var 0..max(miles): leg;

constraint circuit(before) /\ inverse(before, after);
constraint forall (c in City) (leg[c] >= miles[c, after[c]]);

solve minimize sum(leg);
