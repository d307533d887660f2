% Older versions of MiniZinc call this an overload of `fzn_regular`.

include "lazuli_natives.mzn";

predicate fzn_regular_set(
  array [int] of var int: xs,
  int: states,
  set of int: symbols,
  array [int, int] of int: transitions,
  int: start,
  set of int: accepting
) =
  lazuli_regular(xs, symbols, array1d(transitions), start, accepting);

predicate fzn_regular(
  array [int] of var int: xs,
  int: states,
  set of int: symbols,
  array [int, int] of int: transitions,
  int: start,
  set of int: accepting
) =
  lazuli_regular(xs, symbols, array1d(transitions), start, accepting);
