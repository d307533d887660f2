% The shortest ruler on which all distances between marks differ. The proof takes far longer than
% the good rulers do, so stop the search when you have seen enough.
%
%   minizinc --solver lazuli -i --time-limit 5000 examples/ruler.mzn

include "all_different.mzn";

int: n = 12;
array [1..n] of var 0..n * n: mark;

constraint mark[1] = 0;
constraint forall (i in 2..n) (mark[i - 1] < mark[i]);
constraint all_different([mark[j] - mark[i] | i, j in 1..n where i < j]);

solve minimize mark[n];

output [if place in array2set(fix(mark)) then "|" else "." endif | place in 0..fix(mark[n])] ++
  [" \(mark[n])\n"];
