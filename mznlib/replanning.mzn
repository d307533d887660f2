include "portable/replanning.mzn";
