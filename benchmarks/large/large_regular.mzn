include "regular.mzn";
int: n;
array [1..n] of var 1..20: word;
% The word adds up to a multiple of 100, and no part of it at the start to 1 more than that.
array [1..100, 1..20] of int: next = array2d(
  1..100, 1..20,
  [if (s + v) mod 100 = 1 then 0 else (s + v) mod 100 + 1 endif | s in 0..99, v in 1..20]
);
constraint regular(word, 100, 20, next, 1, {1});
solve satisfy;
