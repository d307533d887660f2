% A cycle that need not hold. Each variable here follows from the successors, so no solution repeats.

% Whether the walk from `start` is first back after `steps` steps, and all successors are nodes.
predicate lazuli_is_cycle(array [int] of var int: xs, var int: start, var int: steps, var bool: b) =
  let {
    set of int: Node = index_set(xs);
    % A successor that is no node leaves the walk where it is.
    array [Node] of var Node: next = array1d(Node, [if xs[i] in Node then xs[i] else i endif | i in Node]);
    array [0..length(xs)] of var Node: walk;
  } in
    walk[0] = start /\
    forall (k in 1..length(xs)) (walk[k] = next[walk[k - 1]]) /\
    (b <-> forall (i in Node) (xs[i] in Node) /\
      forall (k in 1..length(xs)) (k <= steps -> (walk[k] = start <-> k = steps)));
