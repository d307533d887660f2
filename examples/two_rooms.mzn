% More courses ask for a slot than two rooms have. Each room's timetable is an all-different over
% the courses that it gets, which aren't known in advance. Teach as many students as possible.
%
%   minizinc --solver lazuli examples/two_rooms.mzn

include "lazuli.mzn";

enum Course = {Algebra, Biology, Chemistry, Drama, English, French, Geology};
enum Room = {Hall, Lab};
array [Course] of set of int: possible = [{1, 2}, {1}, {1, 2}, {2}, {1, 2}, {2, 3}, {1}];
array [Course] of int: students = [30, 22, 18, 12, 28, 15, 9];

array [Course] of var 1..3: slot;
array [Room] of var set of Course: held;

constraint forall (c in Course) (slot[c] in possible[c]);
constraint held[Lab] subset {Biology, Chemistry, Geology, French};
constraint open_all_different(slot, held);
% The caretaker wants the hall used in the last slot.
constraint open_global_cardinality(slot, held[Hall], [3], [1], [1]);

var int: taught = sum (r in Room, c in held[r]) (students[c]);
solve maximize taught;

output ["\(r): \([c | s in 1..3, c in fix(held[r]) where fix(slot[c]) = s])\n" | r in Room] ++
  ["\(taught) students\n"];
