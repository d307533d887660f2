include "lazuli_natives.mzn";

predicate fzn_roots(array [int] of var int: xs, var set of int: s, var set of int: t) =
  lazuli_roots(
    [xs[i] | i in index_set(xs)], [i in s | i in index_set(xs)],
    [v | v in ub(t)], [v in t | v in ub(t)]
  );
