include "lazuli_natives.mzn";

predicate fzn_lazuli_soft_cardinality(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most,
  var int: violation,
  bool: by_values
) =
  lazuli_soft_cardinality(xs, cover, least, most, violation, by_values);
