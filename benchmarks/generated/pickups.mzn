% Pickups and deliveries with time windows. One vehicle takes each order from its first place to its
% second. Distances and times count in tenths.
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
array [int, 1..2] of int: orders;

int: n = n_customers;
int: k = n_vehicles;
set of int: Node = 1..n + 2 * k;
set of int: Order = index_set_1of2(orders);
array [Node] of int: at = [if i > n then 0 else i endif | i in Node];
array [Node, Node] of int: apart =
  array2d(Node, Node, [floor(sqrt(100 * (pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)))) | a, b in at]);
array [Node] of int: change =
  [sum (o in Order) (demand[orders[o, 1]] * ((orders[o, 1] = i) - (orders[o, 2] = i))) | i in Node];

array [Node] of var Node: next;
array [Node] of var 1..k: vehicle;
array [Node] of var 0..10 * due[0]: time;
array [Node] of var 0..capacity: load;

constraint circuit(next);
constraint forall (v in 1..k) (
  vehicle[n + v] = v /\ vehicle[n + k + v] = v /\ load[n + v] = 0 /\
  next[n + k + v] = n + v mod k + 1);
constraint forall (i in Node) (time[i] in 10 * ready[at[i]]..10 * due[at[i]]);
constraint forall (i in 1..n + k) (
  vehicle[next[i]] = vehicle[i] /\
  load[next[i]] = load[i] + change[i] /\
  time[next[i]] >= time[i] + 10 * service[at[i]] + apart[i, next[i]]);
constraint forall (o in Order) (
  vehicle[orders[o, 1]] = vehicle[orders[o, 2]] /\ time[orders[o, 1]] < time[orders[o, 2]]);

solve minimize sum (i in 1..n + k) (apart[i, next[i]]);
