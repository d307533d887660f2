% A workshop has more jobs this week than its staff can do. Hire as few extra hands as possible, by
% the day. Their number may jump by more than one only once, and at most three days get any.
%
%   minizinc --solver lazuli examples/overtime.mzn

include "lazuli.mzn";

enum Day = {Mon, Tue, Wed, Thu, Fri, Sat};
array [int] of int: first_hour = [0, 8, 16, 24, 32, 40, 44];
array [Day] of int: staff = [4, 4, 4, 4, 4, 2];
int: benches = 7;

set of int: Job = 1..10;
array [Job] of int: hours = [8, 8, 7, 5, 8, 6, 6, 4, 5, 4];
array [Job] of int: hands = [4, 4, 3, 4, 2, 4, 3, 4, 3, 3];

array [Job] of var 0..44: start;
array [Day] of var 0..benches: hired;
var int: total;

constraint soft_cumulative(start, hours, hands, benches, first_hour, staff, hired, total, SUM_MAX);

% Smooth changes.
constraint sum (day in Day where day > Mon) (abs(hired[day] - hired[enum_prev(Day, day)]) > 1) <= 1;
% A fair distribution.
constraint sum (day in Day) (hired[day] > 0) <= 3;

solve minimize total;

output ["\(day) +\(hired[day]) " | day in Day] ++ ["\nstarts \(start)\n\(total) extra days\n"];
