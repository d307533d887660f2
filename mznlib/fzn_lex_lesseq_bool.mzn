include "lazuli_natives.mzn";

predicate fzn_lex_lesseq_bool(array [int] of var bool: xs, array [int] of var bool: ys) =
  lazuli_lexicographic([bool2int(b) | b in xs], [bool2int(b) | b in ys], false);
