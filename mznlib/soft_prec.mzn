include "portable/soft_prec.mzn";
