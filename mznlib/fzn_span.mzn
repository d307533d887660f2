% The standard definition computes with optional integers, each of which takes several constraints.
% Here an absent task stands in with a time that can't be the first start or the last end.

include "portable/lazuli_optional.mzn";

predicate fzn_span(
  var opt int: span_start,
  var int: span_duration,
  array [int] of var opt int: start,
  array [int] of var int: duration
) =
  let {
    array [int] of int: tasks = [i | i in index_set(start) where not lazuli_is_absent(start[i])];
    array [int] of var bool: present = [occurs(start[i]) | i in tasks];
    array [int] of var int: starts = [deopt(start[i]) | i in tasks];
    array [int] of var int: ends = [deopt(start[i]) + duration[i] | i in tasks];
  } in
  (occurs(span_start) <-> exists(present)) /\
  (occurs(span_start) \/ span_duration = 0) /\
  if length(tasks) > 0 /\ not lazuli_is_absent(span_start) then
    let {
      var int: first = min(lazuli_where_present(starts, present, true));
      var int: last = max(lazuli_where_present(ends, present, false));
    } in
    (occurs(span_start) -> deopt(span_start) = first) /\
    (occurs(span_start) -> deopt(span_start) + span_duration = last)
  endif;

% The times of the tasks that are present. The others get the latest of all times, or the earliest.
function array [int] of var int: lazuli_where_present(
  array [int] of var int: times,
  array [int] of var bool: present,
  bool: is_latest
) =
  let {
    var int: spare =
      if forall (t in times) (has_bounds(t)) then
        if is_latest then ub_array(times) else lb_array(times) endif
      else
        if is_latest then max(times) else min(times) endif
      endif;
  } in [[spare, times[i]][1 + present[i]] | i in index_set(times)];
