% The best worst level, in thousandths.

include "data.mzn";
include "fuzzy.mzn";

level_scale = 1000;
int: penalty;

solve maximize worst_level([
  fuzzy_apart(f[softctrx[c]], f[softctry[c]], softctrk[c] + 1, penalty) | c in 1..num_softconstraints
]);
