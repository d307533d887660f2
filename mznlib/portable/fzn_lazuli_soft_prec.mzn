% Without an order to fill in, each feature gets a position.

include "lazuli_soft_prec.mzn";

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
  lazuli_soft_prec_rules(
    hard_before, hard_after, soft_before, soft_after, weight, soft_weight, keep, soft_keep, value,
    before
  ) /\
  if length(before) > 0 then
    true
  else
    let { array [index_set(keep)] of var 1..length(keep): position } in
    forall (h in index_set(hard_before)) (
      keep[hard_before[h]] /\ keep[hard_after[h]] ->
        position[hard_before[h]] < position[hard_after[h]]
    ) /\
    forall (p in index_set(soft_keep)) (
      soft_keep[p] -> position[soft_before[p]] < position[soft_after[p]]
    )
  endif;
