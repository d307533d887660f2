include "portable/resource_forest.mzn";
