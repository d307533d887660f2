include "lazuli_natives.mzn";

predicate fzn_range(array [int] of var int: xs, var set of int: s, var set of int: t) =
  lazuli_range(
    [xs[i] | i in ub(s)], [i in s | i in ub(s)],
    [v | v in ub(t)], [v in t | v in ub(t)]
  );
