include "lazuli_natives.mzn";

predicate fzn_bin_packing(
  int: capacity,
  array [int] of var int: bins,
  array [int] of int: weights
) =
  if length(bins) = 0 then true else
    lazuli_bin_capacities(
      weights, bins, lb_array(bins), [capacity | bin in lb_array(bins)..ub_array(bins)]
    )
  endif;
