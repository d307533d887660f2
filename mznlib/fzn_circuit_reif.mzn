include "lazuli_cycles.mzn";

% A lone node would be its own successor, which no circuit allows.
predicate fzn_circuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  elseif length(xs) = 1 then not b
  else lazuli_is_cycle(xs, min(index_set(xs)), length(xs), b)
  endif;
