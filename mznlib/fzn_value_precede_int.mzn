include "lazuli_natives.mzn";

predicate fzn_value_precede_int(int: earlier, int: later, array [int] of var int: xs) =
  lazuli_precede_chain([earlier, later], xs);
