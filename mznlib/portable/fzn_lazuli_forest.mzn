% Each chosen edge points down from a root, and each other vertex has one edge pointing at it.

predicate fzn_lazuli_forest(
  int: n,
  array [int] of int: from,
  array [int] of int: to,
  set of int: resources,
  bool: proper,
  array [int] of var bool: chosen,
  var int: trees
) =
  let {
    set of int: edges = index_set(from);
    array [edges] of var bool: points_forward;
    array [edges] of var bool: points_back;
    array [1..n] of var bool: is_root;
    array [1..n] of var 0..n - 1: depth;
  } in
  forall (e in edges) (
    chosen[e] = points_forward[e] + points_back[e] /\
    (points_forward[e] -> depth[to[e]] = depth[from[e]] + 1) /\
    (points_back[e] -> depth[from[e]] = depth[to[e]] + 1)
  ) /\
  forall (v in 1..n) (
    is_root[v] + sum (e in edges where to[e] = v) (points_forward[e]) +
      sum (e in edges where from[e] = v) (points_back[e]) = 1 /\
    is_root[v] = (depth[v] = 0) /\
    if proper then
      exists (e in edges where v in {from[e], to[e]}) (chosen[e])
    else
      v in resources \/ not is_root[v]
    endif
  ) /\
  trees = sum(is_root) /\ sum(chosen) = n - trees;
