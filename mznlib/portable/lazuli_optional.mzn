% Checks of optional arguments.

test lazuli_is_absent(var opt int: x) = if is_fixed(occurs(x)) then not fix(occurs(x)) else false endif;

% Unlike `deopt`, it also takes a value that is known to be absent.
function var int: lazuli_value_or_0(var opt int: x) = if lazuli_is_absent(x) then 0 else deopt(x) endif;

% The compiler may widen an expression's values as far as 0, which stands for absent.
test lazuli_stays_within(var opt int: x, set of int: values) =
  if lazuli_is_absent(x) then
    true
  elseif is_fixed(occurs(x)) then
    has_bounds(deopt(x)) /\ dom(x) subset values
  else
    has_bounds(deopt(x)) /\ dom(x) subset min(values union {0})..max(values union {0})
  endif;

% What that test leaves open.
predicate lazuli_is_within(var opt int: x, set of int: values) =
  if lazuli_is_absent(x) then
    true
  elseif dom(x) subset values then
    true
  else
    absent(x) \/ deopt(x) in values
  endif;

function set of int: lazuli_values_within(var opt int: x, set of int: values) =
  if lazuli_is_absent(x) then {} else dom(x) intersect values endif;
