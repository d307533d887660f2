% Routing with time windows, with successors and predecessors that look each other up. Each stop
% has a vehicle, and times for its arrival and its service. A sum gives each vehicle's load.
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

array [Node] of var Node: next;
array [Node] of var Node: previous;
array [Node] of var 1..k: vehicle;
array [Node] of var 0..10 * due[0]: arrival;
array [Node] of var 0..10 * due[0]: served;

constraint circuit(next) /\ circuit(previous);
constraint forall (i in Node) (previous[next[i]] = i /\ next[previous[i]] = i);
constraint forall (v in 1..k) (
  vehicle[n + v] = v /\ vehicle[n + k + v] = v /\ next[n + k + v] = n + v mod k + 1);
constraint forall (i in 1..n) (vehicle[next[i]] = vehicle[i] /\ vehicle[previous[i]] = vehicle[i]);
constraint forall (i in Node) (
  served[i] >= arrival[i] /\ served[i] in 10 * ready[at[i]]..10 * due[at[i]]);
constraint forall (i in 1..n + k) (
  arrival[next[i]] >= served[i] + 10 * service[at[i]] + miles[i, next[i]]);
constraint forall (v in 1..k) (sum (i in 1..n where vehicle[i] = v) (demand[i]) <= capacity);

solve :: int_search(next, first_fail, indomain_min) minimize sum (i in Node) (miles[i, next[i]]);
