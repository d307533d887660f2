include "portable/soft_global_cardinality.mzn";
