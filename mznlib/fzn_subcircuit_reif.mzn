include "lazuli_cycles.mzn";

% The cycle through the first node that moves has to be as long as there are nodes that move.
predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b else
    let {
      set of int: Node = index_set(xs);
      var Node: start = min (i in Node) (if xs[i] != i then i else max(Node) endif);
    } in lazuli_is_cycle(xs, start, sum (i in Node) (xs[i] != i), b)
  endif;
