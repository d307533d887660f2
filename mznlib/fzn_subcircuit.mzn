include "lazuli_natives.mzn";

predicate fzn_subcircuit(array [int] of var int: successors) =
  lazuli_subcircuit(successors, lazuli_first(index_set(successors)));
