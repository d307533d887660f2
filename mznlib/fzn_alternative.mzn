% The standard definition goes through `span`, with a minimum and a maximum of optional integers.
% At most one task occurs, so it is enough to equate that one with the main task. Presolve and local
% search then see the same choice as in a model that spells it out.

% A model may rely on the standard file's include.
include "span.mzn";
include "portable/lazuli_optional.mzn";

predicate fzn_alternative(
  var opt int: span_start,
  var int: span_duration,
  array [int] of var opt int: start,
  array [int] of var int: duration
) =
  let {
    set of int: Task = index_set(start);
    array [Task] of var bool: present = array1d(Task, [occurs(s) | s in start]);
  } in
  sum(present) = occurs(span_start) /\
  forall (i in Task where not lazuli_is_absent(start[i]) /\ not lazuli_is_absent(span_start)) (
    present[i] -> deopt(start[i]) = deopt(span_start)
  ) /\
  if forall (d in duration) (is_fixed(d)) then
    span_duration = sum (i in Task) (lb(duration[i]) * present[i])
  else
    (occurs(span_start) \/ span_duration = 0) /\
    forall (i in Task) (present[i] -> span_duration = duration[i]) /\
    % This is implied, and bounds the duration before the choice is made.
    if forall (d in duration) (has_bounds(d)) then
      span_duration >= sum (i in Task) (lb(duration[i]) * present[i])
    endif
  endif;
