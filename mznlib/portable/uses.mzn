include "range.mzn";

/** Every value that occurs in \a ys also occurs in \a xs. */
predicate uses(array [int] of var $$E: xs, array [int] of var $$F: ys) = lazuli_uses(xs, ys);

/** \a b is true exactly if \p uses holds. */
predicate uses_reif(array [int] of var $$E: xs, array [int] of var $$F: ys, var bool: b) =
  lazuli_uses_reif(xs, ys, b);

predicate lazuli_uses(array [int] of var int: xs, array [int] of var int: ys) =
  if length(ys) = 0 then
    true
  elseif length(xs) > 0 /\ forall (x in xs ++ ys) (has_bounds(x)) then
    let {
      var set of dom_array(xs): offered;
      var set of dom_array(ys): used;
    } in range(xs, index_set(xs), offered) /\ range(ys, index_set(ys), used) /\ used subset offered
  else
    lazuli_uses_reif(xs, ys, true)
  endif;

predicate lazuli_uses_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b) =
  b <-> forall (y in ys) (exists (x in xs) (x = y));
