include "portable/lazuli.mzn";
