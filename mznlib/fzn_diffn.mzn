include "lazuli_natives.mzn";

predicate fzn_diffn(
  array [int] of var int: x,
  array [int] of var int: y,
  array [int] of var int: widths,
  array [int] of var int: heights
) =
  lazuli_no_overlap(x, y, widths, heights, true);
