% All of Lazuli's own predicates and annotations.

include "activity_rules.mzn";
include "fuzzy.mzn";
include "open_all_different.mzn";
include "open_global_cardinality.mzn";
include "pareto_front.mzn";
include "preferences.mzn";
include "proper_forest.mzn";
include "range.mzn";
include "range_card.mzn";
include "replanning.mzn";
include "resource_forest.mzn";
include "roots.mzn";
include "soft_all_different.mzn";
include "soft_cumulative.mzn";
include "soft_global_cardinality.mzn";
include "soft_prec.mzn";
include "symmetries.mzn";
include "uses.mzn";
