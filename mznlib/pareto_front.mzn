include "portable/pareto_front.mzn";
