include "lazuli_natives.mzn";

predicate fzn_disjunctive_strict(
  array [int] of var int: starts,
  array [int] of var int: durations
) =
  lazuli_disjunctive(starts, durations, [true | s in starts], true);
