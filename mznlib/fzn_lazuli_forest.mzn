include "lazuli_natives.mzn";

predicate fzn_lazuli_forest(
  int: n,
  array [int] of int: from,
  array [int] of int: to,
  set of int: resources,
  bool: proper,
  array [int] of var bool: chosen,
  var int: trees
) =
  lazuli_forest(from, to, chosen, [bool2int(v in resources) | v in 1..n], proper, trees);
