% Capacitated routing on predecessors, with one copy of the depot for each vehicle. Each vehicle
% leaves full, and its stock counts down.
include "circuit.mzn";

int: n_customers;
int: n_vehicles;
int: capacity;
array [0..n_customers] of int: x;
array [0..n_customers] of int: y;
array [0..n_customers] of int: demand;

set of int: Depot = 1..n_vehicles;
set of int: Shop = n_vehicles + 1..n_vehicles + n_customers;
set of int: Node = Depot union Shop;
function int: place(int: i) = max(0, i - n_vehicles);
function int: apart(int: a, int: b) = round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)));
array [Node, Node] of int: miles = array2d(Node, Node, [apart(place(a), place(b)) | a, b in Node]);

array [Node] of var Node: previous;
array [Shop] of var 0..capacity: stock;

constraint circuit(previous);
constraint forall (i in Shop) (
  stock[i] + demand[place(i)] =
    if previous[i] in Depot then capacity else stock[previous[i]] endif);

solve minimize sum (i in Node) (miles[previous[i], i]);
