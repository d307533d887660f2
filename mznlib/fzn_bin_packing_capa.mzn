include "lazuli_natives.mzn";

predicate fzn_bin_packing_capa(
  array [int] of int: capacities,
  array [int] of var int: bins,
  array [int] of int: weights
) =
  lazuli_bin_capacities(weights, bins, lazuli_first(index_set(capacities)), capacities);
