include "portable/soft_all_different.mzn";
