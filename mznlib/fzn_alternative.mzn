% A model may rely on the standard file's include.
include "span.mzn";
include "lazuli_natives.mzn";
include "portable/lazuli_optional.mzn";

predicate fzn_alternative(
  var opt int: span_start,
  var int: span_duration,
  array [int] of var opt int: start,
  array [int] of var int: duration
) =
  lazuli_alternative(
    [lazuli_value_or_0(s) | s in start], duration, [occurs(s) | s in start],
    lazuli_value_or_0(span_start), span_duration, occurs(span_start)
  );
