% Routing with time windows on predecessors. Service begins at the later of the arrival and the
% opening, and each stop has a variable for its departure.
include "circuit.mzn";

int: n_customers;
int: n_vehicles;
int: capacity;
array [0..n_customers] of int: x;
array [0..n_customers] of int: y;
array [0..n_customers] of int: demand;
array [0..n_customers] of int: ready;
array [0..n_customers] of int: due;
array [0..n_customers] of int: service;

int: n = n_customers;
int: k = n_vehicles;
set of int: Node = 1..n + 2 * k;
array [Node] of int: at = [if i > n then 0 else i endif | i in Node];
function int: apart(int: a, int: b) = floor(sqrt(100 * (pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2))));
array [Node, Node] of int: miles = array2d(Node, Node, [apart(a, b) | a, b in at]);

array [Node] of var Node: previous;
array [Node] of var 0..10 * due[0]: begins;
array [Node] of var int: leaves = [begins[i] + 10 * service[at[i]] | i in Node];
array [Node] of var 0..capacity: load;

constraint circuit(previous);
constraint forall (v in 1..k) (
  previous[n + v] = n + k + v mod k + 1 /\ load[n + v] = 0 /\ begins[n + v] = 10 * ready[0]);
constraint forall (i in Node diff (n + 1..n + k)) (
  begins[i] = max(10 * ready[at[i]], leaves[previous[i]] + miles[previous[i], i]) /\
  begins[i] <= 10 * due[at[i]] /\
  load[i] = load[previous[i]] + demand[at[i]]);

solve minimize sum (i in Node) (miles[previous[i], i]);
