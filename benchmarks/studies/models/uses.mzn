include "lazuli.mzn";
include "table.mzn";

int: variables;
int: values;
array [1..2, int] of int: offering;
array [1..2, int] of int: using;
array [int] of int: left;
array [int] of int: right;
array [int, int, 1..2] of int: allowed;

array [1..variables] of var 1..values: x;

constraint forall (c in index_set(left)) (table([x[left[c]], x[right[c]]], allowed[c, .., ..]));
constraint forall (u in 1..2) (uses([x[i] | i in offering[u, ..]], [x[i] | i in using[u, ..]]));
solve :: int_search(x, first_fail, indomain_min) satisfy;
