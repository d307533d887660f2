include "lazuli_natives.mzn";

predicate fzn_count_eq(array [int] of var int: xs, var int: value, var int: limit) =
  lazuli_count_equal(xs, value, limit);
