include "lazuli_natives.mzn";

predicate fzn_disjunctive_opt(
  array [int] of var opt int: starts,
  array [int] of var int: durations
) =
  lazuli_disjunctive([deopt(s) | s in starts], durations, [occurs(s) | s in starts], false);
