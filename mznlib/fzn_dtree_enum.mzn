include "lazuli_natives.mzn";

predicate fzn_dtree(
  array [int] of int: from,
  array [int] of int: to,
  var int: root,
  array [int] of var bool: ns,
  array [int] of var bool: es
) =
  lazuli_tree(from, to, es, ns, lazuli_first(index_set(ns)), true, root);
