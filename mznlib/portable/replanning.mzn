% Staying near an old plan. It has the shape of the new one, and `<>` where it says nothing.

/** How many entries of \a xs differ from those of \a old. */
function var int: changes_from(array [$I] of var $$E: xs, array [$I] of opt $$E: old) =
  lazuli_changes(lazuli_same_shape(xs, old), array1d(xs), array1d(old));

/** How many entries of \a xs differ from those of \a old. */
function var int: changes_from(array [$I] of var bool: xs, array [$I] of opt bool: old) =
  lazuli_changes(lazuli_same_shape(xs, old), [bool2int(x) | x in xs], lazuli_numbers(array1d(old)));

/** On the solve item: starts the search from \a old, which needn't be a solution any more. */
function ann: start_from(array [$I] of var $$E: xs, array [$I] of opt $$E: old) =
  lazuli_start(lazuli_same_shape(xs, old), array1d(xs), array1d(old));

/** On the solve item: starts the search from \a old, which needn't be a solution any more. */
function ann: start_from(array [$I] of var bool: xs, array [$I] of opt bool: old) =
  let {
    array [int] of var bool: flat = array1d(xs);
    array [int] of opt bool: known = array1d(old);
    set of int: given = lazuli_given(lazuli_same_shape(xs, old), lazuli_numbers(known));
  } in warm_start([flat[i] | i in given], [deopt(known[i]) | i in given]);

test lazuli_same_shape(array [$I] of var $T: xs, array [$I] of opt $U: old) =
  index_sets_agree(xs, old);

function array [int] of opt int: lazuli_numbers(array [int] of opt bool: old) =
  [if occurs(it) then bool2int(deopt(it)) else <> endif | it in old];

function set of int: lazuli_given(bool: fits, array [int] of opt int: old) =
  assert(fits, "the old plan must have the same index sets as the new one",
    {i | i in index_set(old) where occurs(old[i])});

function var int: lazuli_changes(bool: fits, array [int] of var int: xs, array [int] of opt int: old) =
  sum (i in lazuli_given(fits, old)) (xs[i] != deopt(old[i]));

function ann: lazuli_start(bool: fits, array [int] of var int: xs, array [int] of opt int: old) =
  let { set of int: given = lazuli_given(fits, old) } in
  warm_start([xs[i] | i in given], [deopt(old[i]) | i in given]);
