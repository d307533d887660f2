% The talks of meeting.mzn, with the room taken for granted and the wishes as assumptions. This
% needs MiniZinc 2.10.
%
%   minizinc --solver lazuli examples/meeting_assumed.mzn

include "disjunctive.mzn";
include "experimental/assume.mzn";

enum Talk = {Welcome, Budget, Design, Demo, Lunch};
array [Talk] of int: minutes = [15, 60, 45, 30, 60];
array [Talk] of var 0..300: start;

constraint disjunctive(start, minutes);
constraint forall (t in Talk where t != Welcome) (start[Welcome] < start[t]);

constraint assume([
  start[Design] < start[Demo],
  start[Budget] < start[Lunch],
  start[Demo] < start[Lunch],
  start[Lunch] <= start[Welcome] + 120,
  abs(start[Design] - start[Budget]) >= 70,
]);
