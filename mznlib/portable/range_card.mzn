include "range.mzn";

/** \a t is the set of values that \a xs takes at the indices in \a s. The two sets have
  \a s_size and \a t_size elements. */
predicate range_card(
  array [int] of var $$E: xs,
  var set of $$I: s,
  var int: s_size,
  var set of $$F: t,
  var int: t_size
) =
  lazuli_range_card(xs, s, s_size, t, t_size);

predicate lazuli_range_card(
  array [int] of var int: xs,
  var set of int: s,
  var int: s_size,
  var set of int: t,
  var int: t_size
) =
  assert(ub(s) subset index_set(xs), "range_card: `s` may hold only indices of `xs`") /\
  range(xs, s, t) /\ card(s) = s_size /\ card(t) = t_size /\ t_size <= s_size /\
  % The counts only prune more, and take a Boolean for each index and value.
  if card(ub(s)) * card(ub(t)) <= 250000 then
    let {
      array [int] of int: values = [v | v in ub(t)];
      array [int] of var int: counts = [sum (i in ub(s)) (i in s /\ xs[i] = v) | v in values];
    } in
    sum(counts) = s_size /\
    forall (k in index_set(values)) (
      (values[k] in t <-> counts[k] > 0) /\ counts[k] <= s_size - t_size + 1
    )
  else
    true
  endif;
