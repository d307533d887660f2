% Each active variable ranks above the sources of one of its rules.
predicate fzn_lazuli_activity(
  array [int] of var bool: active,
  array [int] of set of int: sources,
  array [int] of var bool: condition,
  array [int] of int: target
) =
  let {
    array [index_set(active)] of var 0..length(active): rank;
    array [int] of var bool: fires =
      [condition[r] /\ forall (s in sources[r]) (active[s]) | r in index_set(target)];
  } in
  forall (r in index_set(target)) (fires[r] -> active[target[r]]) /\
  forall (v in index_set(active)) (
    active[v] -> exists (r in index_set(target) where target[r] = v) (
      fires[r] /\ forall (s in sources[r]) (rank[s] < rank[v])
    )
  );
