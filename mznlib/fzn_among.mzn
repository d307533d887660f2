include "lazuli_natives.mzn";

predicate fzn_among(var int: n, array [int] of var int: xs, set of int: values) =
  lazuli_among(xs, values, n);
