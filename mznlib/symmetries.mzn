include "portable/symmetries.mzn";
