% Capacitated routing with one copy of the depot for each vehicle, a vehicle for each stop, and a
% sum for each vehicle's load.
include "circuit.mzn";

int: n_customers;
int: n_vehicles;
int: capacity;
array [0..n_customers] of int: x;
array [0..n_customers] of int: y;
array [0..n_customers] of int: demand;

int: n = n_customers;
set of int: Truck = 1..n_vehicles;
set of int: Node = 1..n + n_vehicles;
function int: apart(int: a, int: b) = round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)));
array [Node, Node] of int: miles = array2d(Node, Node,
  [apart(if a > n then 0 else a endif, if b > n then 0 else b endif) | a, b in Node]);

array [Node] of var Node: next;
array [Node] of var Truck: truck;

constraint circuit(next);
constraint forall (t in Truck) (truck[n + t] = t);
constraint forall (i in Node) (next[i] <= n -> truck[next[i]] = truck[i]);
constraint forall (t in Truck) (sum (i in 1..n) (demand[i] * (truck[i] = t)) <= capacity);

var int: total = sum (i in Node) (miles[i, next[i]]);
solve minimize total;
