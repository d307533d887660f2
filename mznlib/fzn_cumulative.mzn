include "lazuli_natives.mzn";

predicate fzn_cumulative(
  array [int] of var int: starts,
  array [int] of var int: durations,
  array [int] of var int: usages,
  var int: capacity
) =
  lazuli_cumulative(starts, durations, [true | s in starts], usages, capacity);
