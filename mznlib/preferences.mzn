include "portable/preferences.mzn";
