include "lazuli_natives.mzn";

predicate fzn_lazuli_open_cardinality(
  array [int] of var int: xs,
  array [int] of var int: scope,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most
) =
  lazuli_open_cardinality(xs, scope, cover, least, most);
