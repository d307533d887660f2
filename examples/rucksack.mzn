% What each further kilogram buys: all the best trade-offs between weight and comfort.
%
%   minizinc --solver lazuli examples/rucksack.mzn

include "lazuli.mzn";

enum Item = {Tent, Stove, Chair, Pillow, Book};
array [Item] of int: kilograms = [3, 2, 4, 1, 1];
array [Item] of int: pleasure = [9, 5, 3, 4, 1];
var set of Item: packed;

var int: weight = sum (item in packed) (kilograms[item]);
var int: comfort = sum (item in packed) (pleasure[item]);

solve :: pareto_front([min_goal(weight), max_goal(comfort)]) satisfy;

output [format(2, fix(weight)) ++ " kg " ++ concat(["#" | _ in 1..fix(comfort)]) ++ " \(packed)\n"];
