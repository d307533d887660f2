% Five orders each need cutting, drilling and painting. There are two saws, two drills and one
% paint booth, which has to be cleaned between colours. Be as little late as possible.
include "disjunctive_opt.mzn";

enum Machine = { OldSaw, NewSaw, OldDrill, NewDrill, Booth };
enum Step = { Cut, Drill, Paint };
enum Colour = { White, Red };
set of int: Order = 1..5;

array [Machine] of Step: does = [Cut, Cut, Drill, Drill, Paint];
array [Order, Machine] of int: minutes = [|
  50, 30, 40, 25, 20 |
  35, 20, 60, 45, 30 |
  70, 45, 20, 15, 25 |
  25, 15, 30, 20, 35 |
  60, 40, 50, 30, 15 |];
array [Order] of Colour: colour = [White, Red, White, Red, White];
array [Order] of int: due = [110, 150, 130, 90, 170];
int: cleaning = 15;
% The new saw gets a fresh blade.
int: service_start = 60;
int: service_minutes = 20;

set of int: Time = 0..400;
array [Order, Step] of var Time: start;
array [Order, Step] of var Time: finish;
% When the order is on the machine. It is absent if the other machine does that step.
array [Order, Machine] of var opt Time: on;

constraint forall (o in Order, s in Step) (
  sum (m in Machine where does[m] = s) (occurs(on[o, m])) = 1);
constraint forall (o in Order, m in Machine) (
  occurs(on[o, m]) ->
    deopt(on[o, m]) = start[o, does[m]] /\ finish[o, does[m]] = start[o, does[m]] + minutes[o, m]);
constraint forall (o in Order) (
  finish[o, Cut] <= start[o, Drill] /\ finish[o, Drill] <= start[o, Paint]);

constraint forall (m in Machine) (
  disjunctive([on[o, m] | o in Order] ++ [service_start | i in 1..1 where m = NewSaw],
              [minutes[o, m] | o in Order] ++ [service_minutes | i in 1..1 where m = NewSaw]));
constraint forall (a, b in Order where a < b /\ colour[a] != colour[b]) (
  finish[a, Paint] + cleaning <= start[b, Paint] \/ finish[b, Paint] + cleaning <= start[a, Paint]);

var int: lateness = sum (o in Order) (max(0, finish[o, Paint] - due[o]));
solve minimize lateness;

output [
  "Order \(o):" ++ concat([" \(m) at \(on[o, m])" | m in Machine where fix(occurs(on[o, m]))]) ++ "\n"
  | o in Order
] ++ ["\(lateness) minutes late\n"];
