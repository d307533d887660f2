% Routing with time windows, with one copy of the depot for each vehicle. Only customers have times
% and loads, and each pair of them has an implication.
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

set of int: Customer = 1..n_customers;
set of int: Node = 1..n_customers + n_vehicles;
array [Node] of int: at = [if i in Customer then i else 0 endif | i in Node];
function int: apart(int: a, int: b) = floor(sqrt(100 * (pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2))));
array [Node, Node] of int: miles = array2d(Node, Node, [apart(a, b) | a, b in at]);

array [Node] of var Node: next;
array [Customer] of var int: time;
array [Customer] of var int: load;

constraint circuit(next);
constraint forall (i in Customer) (
  time[i] in max(10 * ready[i], 10 * ready[0] + apart(0, i))..10 * due[i] /\
  load[i] in demand[i]..capacity /\
  (next[i] > n_customers -> time[i] + 10 * service[i] + apart(i, 0) <= 10 * due[0]));
constraint forall (i, j in Customer where i != j) (
  next[i] = j -> time[j] >= time[i] + 10 * service[i] + miles[i, j] /\ load[j] >= load[i] + demand[j]);

solve minimize sum (i in Node) (miles[i, next[i]]);
