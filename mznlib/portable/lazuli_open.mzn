% What the open constraints share. Each variable has the number of its scope, or 0 for none.

include "fzn_lazuli_open_cardinality.mzn";
include "lazuli_quotas.mzn";

predicate lazuli_are_disjoint(string: name, set of int: indices, array [int] of var set of int: scopes) =
  assert(
    forall (scope in scopes) (ub(scope) subset indices),
    name ++ ": a scope may hold only indices of `xs`",
    forall (i in indices) (sum (scope in scopes) (i in scope) <= 1)
  );

% If the scopes overlap, the first one counts.
function array [int] of var int: lazuli_scope_numbers(set of int: indices, array [int] of var set of int: scopes) =
  [lazuli_first_true([i in scope | scope in scopes]) | i in indices];

function var int: lazuli_first_true(array [int] of var bool: bs) :: promise_total =
  if length(bs) = 1 then
    bool2int(bs[1])
  else
    let {
      var 0..length(bs): first;
      constraint first = 0 <-> not exists(bs);
      constraint forall (k in index_set(bs)) (first = k <-> bs[k] /\ forall (j in 1..k - 1) (not bs[j]));
    } in first
  endif;

predicate lazuli_open_quotas(
  array [int] of var int: xs,
  array [int] of var int: scope,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most
) =
  if length(least) = 0 then true else fzn_lazuli_open_cardinality(xs, scope, cover, least, most) endif;

predicate fzn_lazuli_open_cardinality_reif(
  array [int] of var int: xs,
  array [int] of var int: scope,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most,
  var bool: b
) =
  b <-> forall (k in 1..length(least) div length(cover), v in index_set(cover)) (
    let { int: quota = (k - 1) * length(cover) + v } in
    sum (i in index_set(xs)) (scope[i] = k /\ xs[i] = cover[v]) in least[quota]..most[quota]
  );
