include "experimental.mzn";

/** On a \p satisfy item: asks for one solution at each point of the Pareto front of the \a goals,
  which are those of \p goal_hierarchy. Other solvers ignore it. */
annotation pareto_front(array [int] of ann: goals);
