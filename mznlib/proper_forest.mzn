include "portable/proper_forest.mzn";
