include "lazuli_open.mzn";

predicate fzn_lazuli_open_cardinality(
  array [int] of var int: xs,
  array [int] of var int: scope,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most
) =
  fzn_lazuli_open_cardinality_reif(xs, scope, cover, least, most, true);
