% A random conditional and composite problem with preferences. The composite variables come first.

include "lazuli.mzn";

int: composites;
int: values;
% Composite c chooses among the `members` variables after `composites + (c - 1) * members`.
int: members;
array [int, int] of int: choice_levels;
% By variable that isn't composite.
array [int, int] of int: value_levels;
array [int] of int: initial;
% A rule's source activates its target by taking its value.
array [int] of int: source;
array [int] of int: value;
array [int] of int: target;
% A table for each pair of `left` and `right`.
array [int] of int: left;
array [int] of int: right;
array [int, int, int] of int: pair_levels;

set of int: Simple = composites + 1..composites + card(index_set_1of2(value_levels));
function set of int: members_of(int: c) = composites + (c - 1) * members + 1..composites + c * members;

array [int] of var opt int: x =
  [let { var opt members_of(c): choice } in choice | c in 1..composites] ++
  [let { var opt 1..values: simple } in simple | v in Simple];

constraint activity_rules(
  [occurs(v) | v in x], array2set(initial), [c | c in 1..composites], x[1..composites],
  [{s} | s in source], [x[source[r]] = value[r] | r in index_set(source)], target
);

array [Simple] of var int: own_level =
  array1d(Simple, [value_preference(x[v], value_levels[v - composites, ..]) | v in Simple]);

var int: level = worst_level(
  [
    composite_preference(
      x[c], array1d(members_of(c), choice_levels[c, ..]), array1d(members_of(c), own_level[members_of(c)])
    ) | c in 1..composites
  ] ++
  own_level ++
  [constraint_preference(x[left[t]], x[right[t]], pair_levels[t, .., ..]) | t in index_set(left)]
);
constraint level > 0;

solve maximize level;
