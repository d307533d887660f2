include "fzn_lazuli_soft_cardinality.mzn";
include "global_cardinality.mzn";
include "lazuli_quotas.mzn";

/** The violation is the greater of the total overflow and the total underflow, or their sum. */
enum ViolationMeasure = {VARIABLE_BASED, VALUE_BASED};

/** Each value of the \a cover should occur in \a xs between its \a least and its \a most times.
  \a violation says by how much they don't. Other values are free. */
predicate soft_global_cardinality(
  array [int] of var $$E: xs,
  array [int] of $$E: cover,
  array [int] of int: least,
  array [int] of int: most,
  var int: violation,
  ViolationMeasure: measure
) =
  lazuli_check_parallel("soft_global_cardinality", cover, least, most) /\
  lazuli_check_quotas("soft_global_cardinality", cover, least, most) /\
  assert(
    measure = VALUE_BASED \/ sum(least) <= length(xs),
    "soft_global_cardinality: `least` asks for more variables than there are, which needs VALUE_BASED"
  ) /\
  violation = lazuli_violation(
    array1d(xs), array1d(cover), array1d(least), array1d(most), measure = VALUE_BASED
  );

function var int: lazuli_violation(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most,
  bool: by_values
) :: promise_total =
  let {
    array [int] of var int: count = lazuli_counts(xs, cover);
    var int: overflow = sum (i in index_set(cover)) (max(0, count[i] - most[i]));
    var int: underflow = sum (i in index_set(cover)) (max(0, least[i] - count[i]));
    var int: violation = if by_values then overflow + underflow else max(overflow, underflow) endif;
    constraint fzn_lazuli_soft_cardinality(xs, cover, least, most, violation, by_values);
  } in violation;

% Sums take a Boolean for each variable and value, which a solver's own global may avoid.
function array [int] of var int: lazuli_counts(array [int] of var int: xs, array [int] of int: cover)
  :: promise_total =
  if length(xs) * length(cover) <= 250000 then
    [sum (x in xs) (x = value) | value in cover]
  else
    let {
      array [index_set(cover)] of var 0..length(xs): count;
      constraint global_cardinality(xs, cover, count);
    } in count
  endif;
