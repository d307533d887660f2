include "lazuli_natives.mzn";

predicate fzn_nvalue(var int: n, array [int] of var int: xs) =
  lazuli_distinct_values(xs, n);
