include "lazuli.mzn";

array [int] of int: hard_before;
array [int] of int: hard_after;
array [int] of int: soft_before;
array [int] of int: soft_after;
array [int] of int: weight;
array [int] of int: soft_weight;

array [index_set(weight)] of var bool: keep;
array [index_set(soft_weight)] of var bool: soft_keep;
var 0..sum(weight) + sum(soft_weight): value;

constraint soft_prec(
  hard_before, hard_after, soft_before, soft_after, weight, soft_weight, keep, soft_keep, value
);
solve maximize value;
