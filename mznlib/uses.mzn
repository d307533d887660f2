include "portable/uses.mzn";
