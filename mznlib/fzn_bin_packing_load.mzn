include "lazuli_natives.mzn";

predicate fzn_bin_packing_load(
  array [int] of var int: loads,
  array [int] of var int: bins,
  array [int] of int: weights
) =
  lazuli_bin_loads(weights, bins, lazuli_first(index_set(loads)), loads);
