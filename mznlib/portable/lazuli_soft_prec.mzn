% What both forms of soft_prec share. `before` comes row by row, and is empty if there is none.

include "fzn_lazuli_soft_prec.mzn";

predicate lazuli_checked_soft_prec(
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
  let {
    set of int: features = index_set(keep);
    set of int: soft = index_set(soft_before);
    int: shift = if features = {} then 0 else min(features) - 1 endif;
  } in
  assert(index_set(weight) = features, "soft_prec: `weight` needs the index set of `keep`") /\
  assert(
    index_set(hard_after) = index_set(hard_before),
    "soft_prec: `hard_after` needs the index set of `hard_before`"
  ) /\
  assert(index_set(soft_after) = soft, "soft_prec: `soft_after` needs the index set of `soft_before`") /\
  assert(index_set(soft_weight) = soft, "soft_prec: `soft_weight` needs the index set of `soft_before`") /\
  assert(index_set(soft_keep) = soft, "soft_prec: `soft_keep` needs the index set of `soft_before`") /\
  assert(forall (f in hard_before) (f in features), "soft_prec: `hard_before` has an unknown feature") /\
  assert(forall (f in hard_after) (f in features), "soft_prec: `hard_after` has an unknown feature") /\
  assert(forall (f in soft_before) (f in features), "soft_prec: `soft_before` has an unknown feature") /\
  assert(forall (f in soft_after) (f in features), "soft_prec: `soft_after` has an unknown feature") /\
  assert(forall (w in weight) (w >= 0), "soft_prec: `weight` has a negative entry") /\
  assert(forall (w in soft_weight) (w >= 0), "soft_prec: `soft_weight` has a negative entry") /\
  fzn_lazuli_soft_prec(
    [f - shift | f in hard_before], [f - shift | f in hard_after],
    [f - shift | f in soft_before], [f - shift | f in soft_after],
    array1d(weight), array1d(soft_weight), array1d(keep), array1d(soft_keep), value, before
  );

% The whole meaning if there is an order, and else all but the absence of cycles.
predicate lazuli_soft_prec_rules(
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
  let { int: n = length(keep) } in
  value = sum (f in 1..n) (weight[f] * keep[f]) +
    sum (p in index_set(soft_keep)) (soft_weight[p] * soft_keep[p]) /\
  forall (p in index_set(soft_keep)) (soft_keep[p] -> keep[soft_before[p]] /\ keep[soft_after[p]]) /\
  if length(before) = 0 then
    true
  else
    let { array [1..n, 1..n] of var bool: order = array2d(1..n, 1..n, before) } in
    forall (a, b in 1..n) (order[a, b] -> a != b /\ keep[a] /\ keep[b]) /\
    forall (a, b, c in 1..n) (order[a, b] /\ order[b, c] -> order[a, c]) /\
    forall (p in index_set(soft_keep)) (soft_keep[p] = order[soft_before[p], soft_after[p]]) /\
    forall (h in index_set(hard_before)) (
      keep[hard_before[h]] /\ keep[hard_after[h]] -> order[hard_before[h], hard_after[h]]
    )
  endif;

% A reified constraint may have no free variables. So in each of n rounds, the features that no
% kept one is left to precede are taken away. Only a cycle can stay.
predicate fzn_lazuli_soft_prec_reif(
  array [int] of int: hard_before,
  array [int] of int: hard_after,
  array [int] of int: soft_before,
  array [int] of int: soft_after,
  array [int] of int: weight,
  array [int] of int: soft_weight,
  array [int] of var bool: keep,
  array [int] of var bool: soft_keep,
  var int: value,
  array [int] of var bool: before,
  var bool: b
) =
  let {
    int: n = length(keep);
    array [0..n, 1..n] of var bool: stays;
    constraint forall (f in 1..n) (stays[0, f] = keep[f]);
    constraint forall (round in 1..n, f in 1..n) (
      stays[round, f] = (
        keep[f] /\ (
          exists (h in index_set(hard_after) where hard_after[h] = f) (
            stays[round - 1, hard_before[h]]
          ) \/
          exists (p in index_set(soft_after) where soft_after[p] = f) (
            soft_keep[p] /\ stays[round - 1, soft_before[p]]
          )
        )
      )
    );
  } in b <-> (
    forall (f in 1..n) (not stays[n, f]) /\
    lazuli_soft_prec_rules(
      hard_before, hard_after, soft_before, soft_after, weight, soft_weight, keep, soft_keep, value,
      before
    )
  );
