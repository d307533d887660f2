% The least worst violation, in standard MiniZinc.

include "data.mzn";

solve minimize max (c in 1..num_softconstraints) (
  max(0, softctrk[c] + 1 - abs(f[softctrx[c]] - f[softctry[c]]))
);
