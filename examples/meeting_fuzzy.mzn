% The talks of meeting.mzn, with two wishes that may bend. Each minute of delay to lunch costs two
% points out of 100, and each minute less between budget and design costs three.
%
%   minizinc --solver lazuli --objective-search eager examples/meeting_fuzzy.mzn

include "disjunctive.mzn";
include "lazuli.mzn";

enum Talk = {Welcome, Budget, Design, Demo, Lunch};
array [Talk] of int: minutes = [15, 60, 45, 30, 60];
array [Talk] of var 0..300: start;

constraint disjunctive(start, minutes);
constraint start[Welcome] = 0;
constraint start[Design] < start[Demo] /\ start[Demo] < start[Lunch] /\ start[Budget] < start[Lunch];

var int: level = worst_level([
  fuzzy_leq(start[Lunch], 120, 2),
  fuzzy_apart(start[Design], start[Budget], 70, 3),
]);
solve maximize level;

% A mark for each five minutes.
output [
  concat([if m - fix(start[t]) in 0..minutes[t] - 1 then "#" else "." endif | m in 0..215 where m mod 5 = 0]) ++
  " \(t)\n" | t in Talk
] ++ ["level \(level)\n"];
