include "lazuli_natives.mzn";

predicate fzn_circuit(array [int] of var int: successors) =
  lazuli_circuit(successors, lazuli_first(index_set(successors)));
