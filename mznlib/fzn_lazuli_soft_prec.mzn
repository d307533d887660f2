include "lazuli_natives.mzn";

predicate fzn_lazuli_soft_prec(
  array [int] of int: hard_before,
  array [int] of int: hard_after,
  array [int] of int: soft_before,
  array [int] of int: soft_after,
  array [int] of int: weight,
  array [int] of int: soft_weight,
  array [int] of var bool: keep,
  array [int] of var bool: soft_keep,
  var int: value,
  array [int] of var bool: before
) =
  lazuli_soft_prec(
    hard_before, hard_after, soft_before, soft_after, weight, soft_weight, keep, soft_keep, value,
    before
  );
