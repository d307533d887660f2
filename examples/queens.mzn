% Place n queens on an n by n board so that no two attack each other.
%
%   minizinc --solver lazuli examples/queens.mzn

include "all_different.mzn";

int: n = 8;
set of int: LINE = 1..n;

% The column of the queen in each row.
array [LINE] of var LINE: column;

constraint all_different(column);
constraint all_different([column[row] + row | row in LINE]);
constraint all_different([column[row] - row | row in LINE]);

solve :: int_search(column, first_fail, indomain_min) satisfy;

output [
  join(" ", [if fix(column[row]) = square then "Q" else "." endif | square in LINE]) ++ "\n"
  | row in LINE
];
