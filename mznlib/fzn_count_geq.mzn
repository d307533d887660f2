% MiniZinc's name compares the limit with the count, and ours the count with the limit.

include "lazuli_natives.mzn";

predicate fzn_count_geq(array [int] of var int: xs, var int: value, var int: limit) =
  lazuli_count_at_most(xs, value, limit);
