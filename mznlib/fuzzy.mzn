include "portable/fuzzy.mzn";
