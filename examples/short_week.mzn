% Six people can't staff every shift as it should be. Miss the quotas by as little as possible, and
% then let as few as possible repeat a shift on the days that they work.
%
%   minizinc --solver lazuli examples/short_week.mzn

include "lazuli.mzn";

enum Person = {Ana, Ben, Cho, Dev, Eli, Fay};
enum Day = {Mon, Tue, Wed};
enum Shift = {Early, Late, Night, Off};
array [Person, Day] of var Shift: shift;

constraint forall (p in Person) (exists (d in Day) (shift[p, d] = Off));
constraint forall (p in {Ana, Ben, Cho, Dev, Eli}, d in Day) (shift[p, d] != Night);

array [Day] of var int: missed;
constraint forall (d in Day) (
  soft_global_cardinality(shift[.., d], [Early, Late, Night], [3, 1, 1], [3, 2, 1], missed[d], VALUE_BASED)
);
array [Person] of var int: repeats;
constraint forall (p in Person) (soft_all_different(shift[p, ..], repeats[p]));

solve :: goal_hierarchy([min_goal(sum(missed)), min_goal(sum(repeats))]) satisfy;

array [Shift] of string: mark = ["E", "L", "N", "."];
output [concat([mark[fix(shift[p, d])] | d in Day]) ++ " \(p)\n" | p in Person] ++
  ["missed \(sum(missed)), repeats \(sum(repeats))\n"];
