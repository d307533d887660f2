% The builtins that came with MiniZinc 2.5.2.

include "lazuli_natives.mzn";
include "lazuli_no_floats.mzn";

predicate array_var_int_element2d_nonshifted(
  var int: row,
  var int: column,
  array [int, int] of var int: xs,
  var int: result
) =
  lazuli_matrix_element(
    array1d(xs), card(index_set_2of2(xs)), min(index_set_1of2(xs)), min(index_set_2of2(xs)),
    row, column, result
  );

predicate array_var_bool_element2d_nonshifted(
  var int: row,
  var int: column,
  array [int, int] of var bool: xs,
  var bool: result
) =
  array_var_int_element2d_nonshifted(
    row, column, arrayXd(xs, [bool2int(b) | b in xs]), bool2int(result)
  );

predicate array_var_set_element2d_nonshifted(
  var int: row,
  var int: column,
  array [int, int] of var set of int: xs,
  var set of int: result
) =
  let {
    var int: above = (row - min(index_set_1of2(xs))) * card(index_set_2of2(xs));
  } in array_var_set_element(above + column - min(index_set_2of2(xs)) + 1, array1d(xs), result);

predicate array_var_float_element2d_nonshifted(
  var int: row,
  var int: column,
  array [int, int] of var float: xs,
  var float: result
) =
  lazuli_no_floats();
