include "soft_cumulative.mzn";

predicate fzn_lazuli_soft_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: usage,
  int: capacity,
  array [int] of int: boundaries,
  array [int] of int: ideal,
  array [int] of var int: cost,
  var int: total,
  bool: sums_periods,
  bool: sums_times
) =
  fzn_lazuli_soft_cumulative_reif(
    start, duration, usage, capacity, boundaries, ideal, cost, total, sums_periods, sums_times, true
  );
