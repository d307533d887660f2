include "lazuli_natives.mzn";

predicate fzn_dag(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: ns,
  array [int] of var bool: es
) =
  lazuli_acyclic(from, to, es, ns, lazuli_first(index_set(ns)));
