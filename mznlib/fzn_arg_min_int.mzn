include "lazuli_natives.mzn";

predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: index) =
  lazuli_extremum(xs, lazuli_first(index_set(xs)), index, false);
