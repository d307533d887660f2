% What proper_forest and resource_forest share.

include "fzn_lazuli_forest.mzn";

predicate lazuli_checked_forest(
  string: name,
  int: n,
  array [int] of int: from,
  array [int] of int: to,
  set of int: resources,
  bool: proper,
  array [int] of var bool: chosen,
  var int: trees
) =
  assert(n >= 0, name ++ ": `n` is negative") /\
  assert(index_set(to) = index_set(from), name ++ ": `to` needs the index set of `from`") /\
  assert(index_set(chosen) = index_set(from), name ++ ": `chosen` needs the index set of `from`") /\
  assert(forall (v in from) (v in 1..n), name ++ ": `from` has a vertex outside 1..\(n)") /\
  assert(forall (v in to) (v in 1..n), name ++ ": `to` has a vertex outside 1..\(n)") /\
  assert(resources subset 1..n, name ++ ": `resources` has a vertex that isn't in the graph") /\
  fzn_lazuli_forest(n, array1d(from), array1d(to), resources, proper, array1d(chosen), trees);

predicate lazuli_neighbour_forest(
  string: name,
  array [int] of var set of int: neighbours,
  set of int: resources,
  bool: proper,
  var int: trees
) =
  let {
    set of int: vertices = index_set(neighbours);
    int: shift = if vertices = {} then 0 else min(vertices) - 1 endif;
    array [int] of int: from = [u | u in vertices, v in ub(neighbours[u]) where u <= v];
    array [int] of int: to = [v | u in vertices, v in ub(neighbours[u]) where u <= v];
  } in assert(
    forall (u in vertices) (ub(neighbours[u]) subset vertices),
    name ++ ": `neighbours` may hold only its own indices",
    forall (u in vertices, v in ub(neighbours[u])) (v in neighbours[u] -> u in neighbours[v]) /\
    lazuli_checked_forest(
      name, card(vertices), [u - shift | u in from], [v - shift | v in to],
      {v - shift | v in resources}, proper,
      [to[e] in neighbours[from[e]] | e in index_set(from)], trees
    )
  );

% A reified constraint may have no free variables, so each vertex learns the least vertex of its
% component in n rounds.
predicate fzn_lazuli_forest_reif(
  int: n,
  array [int] of int: from,
  array [int] of int: to,
  set of int: resources,
  bool: proper,
  array [int] of var bool: chosen,
  var int: trees,
  var bool: b
) =
  let {
    array [1..n] of set of int: edges =
      [{e | e in index_set(from) where v in {from[e], to[e]}} | v in 1..n];
    array [0..n, 1..n] of var 1..n: least;
    constraint forall (v in 1..n) (least[0, v] = v);
    constraint forall (round in 1..n, v in 1..n) (
      least[round, v] = min(
        [least[round - 1, v]] ++
        [least[round - 1, from[e] + to[e] - v] + n * (1 - chosen[e]) | e in edges[v]]
      )
    );
  } in b <-> (
    trees = sum (v in 1..n) (least[n, v] = v) /\
    sum(chosen) = n - trees /\
    forall (v in 1..n) (
      if proper then
        exists (e in edges[v]) (chosen[e])
      else
        exists (r in resources) (least[n, r] = least[n, v])
      endif
    )
  );
