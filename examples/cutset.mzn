% Modules import one another in circles. Take out as few as possible to leave none: a minimum cutset.
%
%   minizinc --solver lazuli examples/cutset.mzn

include "lazuli.mzn";

set of int: Module = 1..9;
array [int] of int: importer = [1, 2, 3, 3, 4, 5, 5, 6, 7, 8, 8, 9, 2];
array [int] of int: imported = [2, 3, 1, 4, 5, 3, 6, 7, 8, 6, 9, 5, 8];

array [Module] of var bool: keep;
var int: kept;

constraint soft_prec(importer, imported, [], [], [1 | m in Module], [], keep, [], kept);
solve maximize kept;

output ["take out \(card(Module) - kept): \([m | m in Module where not fix(keep[m])])\n"];
