% Goes before a model that is compiled to be explained. The solver reads each `lazuli_note_` call as
% a fact about the model, and not as a constraint.

annotation lazuli_texts(string: name, string: type_name, string: labels, string: first_names);

predicate lazuli_note_copy(var int: copy, var int: original);
predicate lazuli_note_copy_bool(var bool: copy, var bool: original);
predicate lazuli_note_copy_float(var float: copy, var float: original);
predicate lazuli_note_names(array [int] of var int: xs);
predicate lazuli_note_names_bool(array [int] of var bool: xs);
predicate lazuli_note_names_float(array [int] of var float: xs);
predicate lazuli_note_values(int: number, array [int] of int: values);

function ann: lazuli_lists(string: name, string: type_name, array [int] of string: labels, array [int] of string: first_names) =
  lazuli_texts(name, type_name, join(";;", labels), join(";;", first_names));

predicate lazuli_name(array [int] of var int: xs, string: name, string: type_name, array [int] of string: indices) =
  lazuli_note_names(xs) :: lazuli_lists(name, type_name, indices, [show(x) | x in xs]);
predicate lazuli_name(array [int] of var bool: xs, string: name, string: type_name, array [int] of string: indices) =
  lazuli_note_names_bool(xs) :: lazuli_lists(name, type_name, indices, [show(x) | x in xs]);
predicate lazuli_name(array [int] of var float: xs, string: name, string: type_name, array [int] of string: indices) =
  lazuli_note_names_float(xs) :: lazuli_lists(name, type_name, indices, [show(x) | x in xs]);

% The item's number keeps the compiler from sharing a copy between items.
function var int: lazuli_int_copy(var int: x, int: item) :: promise_total =
  if is_fixed(x) then x
  elseif has_bounds(x) then let { var dom(x): c; constraint lazuli_note_copy(c, x) } in c
  else let { var int: c; constraint lazuli_note_copy(c, x) } in c
  endif;
function var bool: lazuli_bool_copy(var bool: x, int: item) :: promise_total =
  if is_fixed(x) then x else let { var bool: c; constraint lazuli_note_copy_bool(c, x) } in c endif;
function var float: lazuli_float_copy(var float: x, int: item) :: promise_total =
  if is_fixed(x) then x
  elseif has_bounds(x) then let { var lb(x)..ub(x): c; constraint lazuli_note_copy_float(c, x) } in c
  else let { var float: c; constraint lazuli_note_copy_float(c, x) } in c
  endif;

function var opt int: lazuli_optional_copy(var opt int: x, int: item) :: promise_total =
  if is_fixed(x) \/ not has_bounds(deopt(x)) then x else
    let {
      var opt dom(x): c;
      constraint lazuli_note_copy_bool(occurs(c), occurs(x)) /\ lazuli_note_copy(deopt(c), deopt(x));
    } in c
  endif;

% An array with more than `most` entries stays as it is.
function var $$E: lazuli_copy(var $$E: x, int: item, int: most) = lazuli_int_copy(x, item);
function var bool: lazuli_copy(var bool: x, int: item, int: most) = lazuli_bool_copy(x, item);
function var float: lazuli_copy(var float: x, int: item, int: most) = lazuli_float_copy(x, item);
function array [$X] of var $$E: lazuli_copy(array [$X] of var $$E: xs, int: item, int: most) =
  if length(xs) > most then xs else arrayXd(xs, [lazuli_copy(x, item, most) | x in xs]) endif;
function array [$X] of var bool: lazuli_copy(array [$X] of var bool: xs, int: item, int: most) =
  if length(xs) > most then xs else arrayXd(xs, [lazuli_bool_copy(x, item) | x in xs]) endif;
function array [$X] of var float: lazuli_copy(array [$X] of var float: xs, int: item, int: most) =
  if length(xs) > most then xs else arrayXd(xs, [lazuli_float_copy(x, item) | x in xs]) endif;

% Of optional variables, only the integers are copied.
function var opt $$E: lazuli_copy(var opt $$E: x, int: item, int: most) = lazuli_optional_copy(x, item);
function var opt bool: lazuli_copy(var opt bool: x, int: item, int: most) = x;
function var opt float: lazuli_copy(var opt float: x, int: item, int: most) = x;
function array [$X] of var opt $$E: lazuli_copy(array [$X] of var opt $$E: xs, int: item, int: most) =
  if length(xs) > most then xs else arrayXd(xs, [lazuli_copy(x, item, most) | x in xs]) endif;
function array [$X] of var opt bool: lazuli_copy(array [$X] of var opt bool: xs, int: item, int: most) = xs;
function array [$X] of var opt float: lazuli_copy(array [$X] of var opt float: xs, int: item, int: most) = xs;
