include "value_precede_chain.mzn";

int: colours;
% By vertex. The vertices of a group are next to each other.
array [int] of int: group;
% The groups that are joined, each with itself if it is a clique.
array [int] of int: from;
array [int] of int: to;
bool: is_static;

set of int: Vertex = index_set(group);
array [Vertex] of var 1..colours: colour;

function set of int: members(int: g) = {v | v in Vertex where group[v] = g};
constraint forall (e in index_set(from), u in members(from[e]), v in members(to[e]) where u < v) (
  colour[u] != colour[v]
);

constraint is_static -> value_precede_chain([c | c in 1..colours], colour);
constraint is_static -> forall (v in Vertex where v > 1 /\ group[v - 1] = group[v]) (
  colour[v - 1] <= colour[v]
);

solve :: int_search(colour, first_fail, indomain_min) minimize max(colour);
