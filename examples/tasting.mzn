% Seven tasters try three wines each, and every two wines meet exactly one taster. There are
% 151,200 such plans, all of them one plan with the wines and the tasters renamed.
%
%   minizinc --solver lazuli -a --skip-symmetric examples/tasting.mzn

include "lazuli.mzn";

set of int: Wine = 1..7;
set of int: Taster = 1..7;

array [Wine, Taster] of var bool: tries;

constraint forall (t in Taster) (sum(tries[.., t]) = 3);
constraint forall (v, w in Wine where v < w) (sum (t in Taster) (tries[v, t] /\ tries[w, t]) = 1);

solve :: interchangeable_rows(tries) :: interchangeable_columns(tries) satisfy;

output [
  if fix(tries[w, t]) then "#" else "." endif ++ if t = 7 then "\n" else "" endif
  | w in Wine, t in Taster
];
