% The parameters of the CELAR instances in MiniZinc's benchmark suite, and their hard constraints.

array [int] of int: costs;
int: num_categories;
array [1..num_categories] of set of int: categories;
int: min_freq;
int: max_freq;
int: num_variables;
array [1..num_variables] of 1..num_categories: domains;
int: num_hardconstraints;
array [1..num_hardconstraints] of int: hardctrx;
array [1..num_hardconstraints] of int: hardctry;
array [1..num_hardconstraints] of int: hardctrk;
int: num_softconstraints;
array [1..num_softconstraints] of int: softctrx;
array [1..num_softconstraints] of int: softctry;
array [1..num_softconstraints] of int: softctrk;
array [1..num_softconstraints] of int: softctrw;

array [1..num_variables] of var min_freq..max_freq: f;

constraint forall (link in 1..num_variables) (f[link] in categories[domains[link]]);
constraint forall (c in 1..num_hardconstraints) (abs(f[hardctrx[c]] - f[hardctry[c]]) = hardctrk[c]);
