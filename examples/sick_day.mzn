% Ben is ill on Tuesday. Mend the week's roster with as few changes as possible, and among those with
% as few nights in a row as possible.
include "experimental.mzn";
include "replanning.mzn";

enum Nurse = {Ana, Ben, Cai, Dee};
enum Day = {Mon, Tue, Wed, Thu, Fri};
enum Shift = {Early, Late, Night, Off};
array [Nurse, Day] of Shift: old = [|
  Early, Early, Late,  Night, Off   |
  Late,  Late,  Night, Off,   Early |
  Night, Off,   Early, Early, Late  |
  Off,   Night, Off,   Late,  Night |];
array [Nurse, Day] of var Shift: shift;

constraint forall (d in Day, s in Early..Night) (count(shift[.., d], s) = 1);
constraint forall (n in Nurse) (count(shift[n, ..], Off) >= 1);
constraint shift[Ben, Tue] = Off;

var int: changes = changes_from(shift, old);
var int: double_nights =
  count (n in Nurse, d in Mon..Thu) (shift[n, d] = Night /\ shift[n, enum_next(Day, d)] = Night);
solve :: start_from(shift, old) :: goal_hierarchy([min_goal(changes)]) minimize double_nights;

output ["\(changes) changes, \(double_nights) double nights\n"];
