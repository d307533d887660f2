include "portable/soft_cumulative.mzn";
