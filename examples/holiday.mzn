% Conditional lexicographic preferences, after Wallace and Wilson. The place matters most, then the
% season, then the lodging; and which value is best depends on the choices before it.
%
%   minizinc --solver lazuli examples/holiday.mzn

include "experimental.mzn";

enum Place = {Naples, Helsinki};
enum Season = {Spring, Summer};
enum Lodging = {Hotel, Tent};
var Place: place;
var Season: season;
var Lodging: lodging;

% A rank of 1 is the best, given the row's choice.
array [Place] of int: place_rank = [1, 2];
array [Place, Season] of int: season_rank = [| 1, 2 | 2, 1 |];
array [Season, Lodging] of int: lodging_rank = [| 1, 2 | 2, 1 |];

array [Place, Season] of int: fare = [| 700, 450 | 300, 400 |];
array [Lodging] of int: rent = [400, 100];
constraint fare[place, season] + rent[lodging] <= 750;

solve :: goal_hierarchy([
  min_goal(place_rank[place]),
  min_goal(season_rank[place, season]),
  min_goal(lodging_rank[season, lodging]),
]) satisfy;

output ["\(place), \(season), \(lodging)\n"];
