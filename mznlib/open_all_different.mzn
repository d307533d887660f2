include "portable/open_all_different.mzn";
