% Exams that share a student need different days. Use as few days as possible.
%
%   minizinc --solver lazuli -v examples/exams.mzn

include "lazuli.mzn";
include "all_different.mzn";

enum Exam = {Algebra, Analysis, Geometry, Optics, Mechanics, Latin, Greek, Logic, Ethics, Music};
array [int] of set of Exam: courses = [
  {Algebra, Analysis, Geometry, Optics, Mechanics},
  {Optics, Mechanics, Music},
  {Music, Latin, Greek},
  {Latin, Greek, Logic, Ethics},
  {Logic, Ethics, Algebra, Analysis, Geometry},
];
set of int: Day = 1..8;

array [Exam] of var Day: day;

constraint forall (course in courses) (all_different([day[exam] | exam in course]));

% Lazuli would find these by itself, and more.
solve
  :: interchangeable_values(day, Day)
  :: interchangeable_variables([day[Algebra], day[Analysis], day[Geometry]])
  minimize max(day);

output ["\(exam) \(day[exam])\n" | exam in Exam] ++ ["\(max(day)) days\n"];
