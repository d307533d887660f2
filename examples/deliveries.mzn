% Three vans deliver to twelve shops, each within its opening hours. Drive as little as possible.
include "circuit.mzn";

int: shops = 12;
int: vans = 3;
int: capacity = 20;
int: unloading = 10;

% Each van has a place of its own at the depot. With those, all routes together are one tour.
set of int: Place = 1..shops + vans;
set of int: Shop = 1..shops;
set of int: Depot = shops + 1..shops + vans;

% Positions are in minutes of driving from the depot, and times in minutes since the vans left it.
array [Place] of int: east = [12, -8, 20, -15, 4, 25, -21, -3, 9, 15, -19, -12] ++ [0 | d in Depot];
array [Place] of int: north = [5, 14, -6, -4, 22, 9, 11, -18, -24, 18, -16, 25] ++ [0 | d in Depot];
array [Shop] of int: crates = [4, 1, 6, 3, 2, 5, 3, 8, 7, 1, 6, 5];
array [Shop] of int: opens = [0, 60, 0, 0, 30, 45, 30, 0, 30, 0, 90, 60];
array [Shop] of int: closes = [40, 180, 90, 30, 180, 120, 90, 60, 150, 180, 180, 100];
array [Place, Place] of int: drive =
  array2d(Place, Place, [abs(east[a] - east[b]) + abs(north[a] - north[b]) | a, b in Place]);

array [Place] of var Place: next;
% Both are on arrival at the place.
array [Place] of var 0..240: time;
array [Place] of var 0..capacity: delivered;

constraint circuit(next);
constraint forall (d in Depot) (time[next[d]] >= drive[d, next[d]]);
constraint forall (s in Shop) (
  time[s] in opens[s]..closes[s] /\
  time[next[s]] >= time[s] + unloading + drive[s, next[s]] /\
  delivered[next[s]] >= delivered[s] + crates[s]
);

var int: driving = sum (p in Place) (drive[p, next[p]]);
solve minimize driving;

function string: route(int: from) =
  let { int: to = fix(next[from]) } in if to in Depot then "\n" else " \(to)" ++ route(to) endif;

output ["Van \(d - shops):" ++ route(d) | d in Depot] ++ ["\(driving) minutes of driving\n"];
