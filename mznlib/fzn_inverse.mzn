include "lazuli_natives.mzn";

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) =
  lazuli_inverse(f, lazuli_first(index_set(f)), g, lazuli_first(index_set(g)));
