include "lazuli_natives.mzn";

predicate fzn_lazuli_level_table(
  var int: row,
  var int: column,
  int: width,
  array [int] of int: levels,
  int: full,
  var int: level
) =
  lazuli_level_table(row, column, width, levels, full, level);
