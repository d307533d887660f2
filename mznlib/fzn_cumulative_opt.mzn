include "lazuli_natives.mzn";

predicate fzn_cumulative_opt(
  array [int] of var opt int: starts,
  array [int] of var int: durations,
  array [int] of var int: usages,
  var int: capacity
) =
  lazuli_cumulative(
    [deopt(s) | s in starts], durations, [occurs(s) | s in starts], usages, capacity
  );
