include "portable/range_card.mzn";
