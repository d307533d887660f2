include "portable/activity_rules.mzn";
