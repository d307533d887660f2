% All of Lazuli's own predicates and annotations.

include "proper_forest.mzn";
include "range.mzn";
include "range_card.mzn";
include "resource_forest.mzn";
include "roots.mzn";
include "soft_cumulative.mzn";
include "soft_prec.mzn";
include "symmetries.mzn";
include "uses.mzn";
