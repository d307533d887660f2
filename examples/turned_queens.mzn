% The eight queens have 92 solutions, but only 12 if the board may be turned and mirrored.
%
%   minizinc --solver lazuli -a --skip-symmetric examples/turned_queens.mzn

include "lazuli.mzn";
include "all_different.mzn";

int: n = 8;
array [1..n] of var 1..n: column;

constraint all_different(column);
constraint all_different([column[r] + r | r in 1..n]);
constraint all_different([column[r] - r | r in 1..n]);

array [int] of var int: queen = [column[r] | r, c in 1..n];
array [int] of int: square = [c | r, c in 1..n];

solve
  :: assignment_symmetry(queen, square, [column[c] | r, c in 1..n], [n + 1 - r | r, c in 1..n])
  :: assignment_symmetry(queen, square, queen, [n + 1 - c | r, c in 1..n])
  satisfy;

output ["\(column)\n"];
