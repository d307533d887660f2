% Capacitated routing with a vehicle for each stop, and the capacity as a bin packing. There are
% predecessors beside the successors, and the busiest vehicles come first.
include "globals.mzn";

int: n_customers;
int: n_vehicles;
int: capacity;
array [0..n_customers] of int: x;
array [0..n_customers] of int: y;
array [0..n_customers] of int: demand;

int: n = n_customers;
int: k = n_vehicles;
set of int: Node = 1..n + 2 * k;
function int: apart(int: a, int: b) = round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)));
array [Node, Node] of int: miles = array2d(Node, Node,
  [apart(if a > n then 0 else a endif, if b > n then 0 else b endif) | a, b in Node]);

array [Node] of var Node: next;
array [Node] of var Node: previous;
array [Node] of var 1..k: vehicle;
array [1..k] of var 0..capacity: carried;

constraint circuit(next) /\ inverse(next, previous);
constraint forall (v in 1..k) (
  vehicle[n + v] = v /\ vehicle[n + k + v] = v /\ next[n + k + v] = n + v mod k + 1);
constraint forall (i in 1..n + k) (vehicle[next[i]] = vehicle[i]);
constraint bin_packing_load(carried, [vehicle[i] | i in 1..n], [demand[i] | i in 1..n]);
constraint symmetry_breaking_constraint(decreasing(carried));

solve minimize sum (i in Node) (miles[previous[i], i]);
