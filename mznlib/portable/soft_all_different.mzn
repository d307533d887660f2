include "soft_global_cardinality.mzn";

/** \a violation of the variables \a xs would have to change for all to be different. */
predicate soft_all_different(array [int] of var $$E: xs, var int: violation) =
  if lazuli_has_few_values(xs) then
    let { array [int] of int: cover = [value | value in dom_array(xs)] } in
    soft_global_cardinality(xs, cover, [0 | v in cover], [1 | v in cover], violation, VARIABLE_BASED)
  else
    violation = sum (i in index_set(xs)) (exists (j in index_set(xs) where j < i) (xs[j] = xs[i]))
  endif;
