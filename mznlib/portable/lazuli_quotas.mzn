% What the soft and the open constraints share.

test lazuli_check_quotas(string: name, array [int] of int: cover, array [$X] of int: least, array [$X] of int: most) =
  assert(card(array2set(cover)) = length(cover), name ++ ": `cover` repeats a value") /\
  assert(forall (l in least) (l >= 0), name ++ ": `least` has a negative entry") /\
  assert(
    forall (i in 1..length(least)) (array1d(least)[i] <= array1d(most)[i]),
    name ++ ": `least` has an entry above that of `most`"
  );

test lazuli_check_parallel(string: name, array [int] of int: cover, array [int] of int: least, array [int] of int: most) =
  assert(index_set(least) = index_set(cover), name ++ ": `least` needs the index set of `cover`") /\
  assert(index_set(most) = index_set(cover), name ++ ": `most` needs the index set of `cover`");

% Whether a quota for each of their values is affordable.
test lazuli_has_few_values(array [int] of var int: xs) =
  length(xs) > 0 /\ forall (x in xs) (has_bounds(x)) /\
  card(dom_array(xs)) <= max(2000, 2 * length(xs));
