% Cable ten offices into three networks at the least cost. Every office needs at least one other in
% its network, to hold its backups.
%
%   minizinc --solver lazuli examples/backup_network.mzn

include "lazuli.mzn";

int: offices = 10;
array [int] of int: from = [1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 7, 7,  8,  9];
array [int] of int: to   = [2, 3, 3, 4, 5, 5, 6, 6, 7, 8, 8, 9, 10, 10];
array [int] of int: cost = [4, 7, 2, 9, 8, 3, 6, 1, 9, 7, 2, 5, 11, 12];

array [index_set(from)] of var bool: laid;
var int: total = sum (e in index_set(from)) (cost[e] * laid[e]);

constraint proper_forest(offices, from, to, laid, 3);
solve minimize total;

output ["\(from[e])-\(to[e]) " | e in index_set(from) where fix(laid[e])] ++ ["cost \(total)\n"];
