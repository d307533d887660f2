% Only strengthens the definition of the violation, which stands beside it.
predicate fzn_lazuli_soft_cardinality(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most,
  var int: violation,
  bool: by_values
) =
  true;
