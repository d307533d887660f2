include "lazuli_natives.mzn";

predicate fzn_cost_regular(
  array [int] of var int: xs,
  int: states,
  int: symbols,
  array [int, int] of int: transitions,
  int: start,
  set of int: accepting,
  array [int, int] of int: costs,
  var int: total
) =
  lazuli_cost_regular(
    xs, 1..symbols, array1d(transitions), start, accepting, array1d(costs), total
  );
