include "lazuli_natives.mzn";

predicate fzn_regular(
  array [int] of var int: xs,
  int: states,
  int: symbols,
  array [int, int] of int: transitions,
  int: start,
  set of int: accepting
) =
  lazuli_regular(xs, 1..symbols, array1d(transitions), start, accepting);
