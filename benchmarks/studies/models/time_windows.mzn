% Vehicles leave a depot, which is the last place, and reach each customer within its window.
include "circuit.mzn";

int: vehicles;
int: width;
array [int] of int: opens;
array [int, int] of int: travel;

int: customers = length(opens);
% Each vehicle has a stop at the depot, so that all routes are one tour.
set of int: STOP = 1..customers + vehicles;
function int: place(STOP: stop) = min(stop, customers + 1);

array [STOP] of var STOP: next;
array [STOP] of var 0..max(opens) + width: arrival;
constraint circuit(next);
constraint forall (i in 1..customers) (arrival[i] in opens[i]..opens[i] + width);
constraint forall (i in STOP where i > customers) (arrival[i] = 0);
constraint forall (i in STOP, j in 1..customers where i != j) (
  next[i] = j -> arrival[i] + travel[place(i), j] <= arrival[j]
);

solve :: int_search(next, first_fail, indomain_min)
  minimize sum (i in STOP) ([travel[place(i), place(j)] | j in STOP][next[i]]);
