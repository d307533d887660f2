include "lazuli_natives.mzn";

predicate fzn_lazuli_activity(
  array [int] of var bool: active,
  array [int] of set of int: sources,
  array [int] of var bool: condition,
  array [int] of int: target
) =
  lazuli_activity(active, sources, condition, target);
