include "lazuli_natives.mzn";

predicate fzn_all_different_int(array [int] of var int: xs) =
  lazuli_all_different(xs, {});
