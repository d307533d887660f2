predicate fzn_lazuli_level_table(
  var int: row,
  var int: column,
  int: width,
  array [int] of int: levels,
  int: full,
  var int: level
) =
  let { int: height = length(levels) div width } in
  level = array2d(0..height, 0..width, [
    if r = 0 \/ c = 0 then full else levels[(r - 1) * width + c] endif | r in 0..height, c in 0..width
  ])[row, column];
