include "portable/open_global_cardinality.mzn";
