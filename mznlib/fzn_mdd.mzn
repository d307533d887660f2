include "lazuli_natives.mzn";

predicate fzn_mdd(
  array [int] of var int: xs,
  int: nodes,
  array [int] of int: levels,
  int: edges,
  array [int] of int: from,
  array [int] of set of int: labels,
  array [int] of int: to
) =
  lazuli_diagram(xs, from, labels, to);
