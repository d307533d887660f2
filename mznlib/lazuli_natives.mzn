% The constraints that the solver takes natively. Only this library calls them: models use the
% standard globals. FlatZinc arrays count from 1, so `first` gives an array's own first index.

function int: lazuli_first(set of int: indices) = if indices = {} then 1 else min(indices) endif;

% Counting.
predicate lazuli_all_different(array [int] of var int: xs, set of int: except);
predicate lazuli_inverse(
  array [int] of var int: f,
  int: f_first,
  array [int] of var int: g,
  int: g_first
);
predicate lazuli_cardinality(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of var int: counts,
  bool: closed
);
predicate lazuli_cardinality_between(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most,
  bool: closed
);
predicate lazuli_count_equal(array [int] of var int: xs, var int: value, var int: limit);
predicate lazuli_count_not_equal(array [int] of var int: xs, var int: value, var int: limit);
predicate lazuli_count_at_most(array [int] of var int: xs, var int: value, var int: limit);
predicate lazuli_count_less(array [int] of var int: xs, var int: value, var int: limit);
predicate lazuli_count_at_least(array [int] of var int: xs, var int: value, var int: limit);
predicate lazuli_count_greater(array [int] of var int: xs, var int: value, var int: limit);
predicate lazuli_among(array [int] of var int: xs, set of int: values, var int: n);
predicate lazuli_distinct_values(array [int] of var int: xs, var int: n);

% Scheduling.
predicate lazuli_cumulative(
  array [int] of var int: starts,
  array [int] of var int: durations,
  array [int] of var bool: present,
  array [int] of var int: usages,
  var int: capacity
);
predicate lazuli_disjunctive(
  array [int] of var int: starts,
  array [int] of var int: durations,
  array [int] of var bool: present,
  bool: strict
);
predicate lazuli_alternative(
  array [int] of var int: starts,
  array [int] of var int: durations,
  array [int] of var bool: present,
  var int: main_start,
  var int: main_duration,
  var bool: main_present
);
predicate lazuli_span(
  array [int] of var int: starts,
  array [int] of var int: durations,
  array [int] of var bool: present,
  var int: main_start,
  var int: main_duration,
  var bool: main_present
);
predicate lazuli_no_overlap(
  array [int] of var int: x,
  array [int] of var int: y,
  array [int] of var int: widths,
  array [int] of var int: heights,
  bool: strict
);

% Graphs.
predicate lazuli_circuit(array [int] of var int: successors, int: first);
predicate lazuli_subcircuit(array [int] of var int: successors, int: first);
predicate lazuli_acyclic(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: es,
  array [int] of var bool: ns,
  int: first
);
predicate lazuli_reachable(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: es,
  array [int] of var bool: ns,
  int: first,
  bool: directed,
  var int: root
);
predicate lazuli_tree(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: es,
  array [int] of var bool: ns,
  int: first,
  bool: directed,
  var int: root
);
predicate lazuli_path(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: es,
  array [int] of var bool: ns,
  int: first,
  bool: directed,
  var int: root,
  var int: sink
);

% Tables, automata and diagrams. Matrices come row by row.
predicate lazuli_table(array [int] of var int: xs, array [int] of int: rows);
predicate lazuli_table_reif(
  array [int] of var int: xs,
  array [int] of int: rows,
  var bool: b
);
predicate lazuli_regular(
  array [int] of var int: xs,
  set of int: symbols,
  array [int] of int: transitions,
  int: start,
  set of int: accepting
);
predicate lazuli_cost_regular(
  array [int] of var int: xs,
  set of int: symbols,
  array [int] of int: transitions,
  int: start,
  set of int: accepting,
  array [int] of int: costs,
  var int: total
);
predicate lazuli_regular_nfa(
  array [int] of var int: xs,
  set of int: symbols,
  array [int] of set of int: transitions,
  int: start,
  set of int: accepting
);
predicate lazuli_cost_diagram(
  array [int] of var int: xs,
  array [int] of int: from,
  array [int] of set of int: labels,
  array [int] of int: to,
  array [int] of int: costs,
  var int: total
);
predicate lazuli_diagram(
  array [int] of var int: xs,
  array [int] of int: from,
  array [int] of set of int: labels,
  array [int] of int: to
);

% Order, and places in an array.
predicate lazuli_lexicographic(
  array [int] of var int: xs,
  array [int] of var int: ys,
  bool: strict
);
predicate lazuli_precede_chain(array [int] of int: chain, array [int] of var int: xs);
predicate lazuli_sequential_chain(array [int] of var int: xs);
predicate lazuli_extremum(array [int] of var int: xs, int: first, var int: index, bool: maximum);

% Forests. There is one mark for each node, which is 1 for a resource.
predicate lazuli_forest(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: chosen,
  array [int] of int: marks,
  bool: proper,
  var int: trees
);

% Mappings. Each set comes as a Boolean for each index or value that it may hold.
predicate lazuli_range(
  array [int] of var int: xs,
  array [int] of var bool: has_index,
  array [int] of int: values,
  array [int] of var bool: has_value
);
predicate lazuli_roots(
  array [int] of var int: xs,
  array [int] of var bool: has_index,
  array [int] of int: values,
  array [int] of var bool: has_value
);

% Soft constraints. Features count from 1, and `before` is empty or comes row by row.
predicate lazuli_soft_prec(
  array [int] of int: hard_before,
  array [int] of int: hard_after,
  array [int] of int: soft_before,
  array [int] of int: soft_after,
  array [int] of int: weight,
  array [int] of int: soft_weight,
  array [int] of var bool: keep,
  array [int] of var bool: soft_keep,
  var int: value,
  array [int] of var bool: before
);
predicate lazuli_soft_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: usage,
  int: capacity,
  array [int] of int: boundaries,
  array [int] of int: ideal,
  array [int] of var int: cost,
  var int: total,
  bool: sums_periods,
  bool: sums_times
);

% Quotas. The violation is an upper bound. A scope's number is 0 for none, and the limits have a
% row for each of the others.
predicate lazuli_soft_cardinality(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most,
  var int: violation,
  bool: by_values
);
predicate lazuli_open_cardinality(
  array [int] of var int: xs,
  array [int] of var int: scope,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most
);

% Conditional problems. Variables, rows and columns count from 1; a row or column of 0 is inactive.
predicate lazuli_activity(
  array [int] of var bool: active,
  array [int] of set of int: sources,
  array [int] of var bool: condition,
  array [int] of int: target
);
predicate lazuli_level_table(
  var int: row,
  var int: column,
  int: width,
  array [int] of int: levels,
  int: full,
  var int: level
);
