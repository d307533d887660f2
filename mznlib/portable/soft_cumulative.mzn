include "fzn_lazuli_soft_cumulative.mzn";

/** The second word makes a period's cost of its overloads, and the first the total of the costs. */
enum SoftCumulativeMode = {SUM_MAX, SUM_SUM, MAX_MAX, MAX_SUM};

/** The tasks lie within the periods that \a boundaries make, and never use more than \a capacity.
  The overload at a time is what they use beyond its period's \a ideal. \a mode says how the
  overloads make \a cost, and the costs \a total. */
predicate soft_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: usage,
  int: capacity,
  array [int] of int: boundaries,
  array [int] of int: ideal,
  array [int] of var int: cost,
  var int: total,
  SoftCumulativeMode: mode
) =
  let { array [int] of int: times = array1d(boundaries) } in
  assert(
    index_set(duration) = index_set(start),
    "soft_cumulative: `duration` needs the index set of `start`"
  ) /\
  assert(index_set(usage) = index_set(start), "soft_cumulative: `usage` needs the index set of `start`") /\
  assert(index_set(cost) = index_set(ideal), "soft_cumulative: `cost` needs the index set of `ideal`") /\
  assert(
    length(times) = length(ideal) + 1,
    "soft_cumulative: `boundaries` needs one entry more than `ideal`"
  ) /\
  assert(
    forall (i in 2..length(times)) (times[i - 1] < times[i]),
    "soft_cumulative: `boundaries` has to increase"
  ) /\
  assert(forall (d in duration) (lb(d) >= 0), "soft_cumulative: `duration` may be negative") /\
  assert(forall (u in usage) (lb(u) >= 0), "soft_cumulative: `usage` may be negative") /\
  assert(capacity >= 0, "soft_cumulative: `capacity` is negative") /\
  fzn_lazuli_soft_cumulative(
    array1d(start), array1d(duration), array1d(usage), capacity, times, array1d(ideal),
    array1d(cost), total, mode in {SUM_MAX, SUM_SUM}, mode in {SUM_SUM, MAX_SUM}
  );

% A height for each time.
predicate fzn_lazuli_soft_cumulative_reif(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: usage,
  int: capacity,
  array [int] of int: boundaries,
  array [int] of int: ideal,
  array [int] of var int: cost,
  var int: total,
  bool: sums_periods,
  bool: sums_times,
  var bool: b
) =
  let {
    set of int: tasks = index_set(start);
    int: first = boundaries[1];
    int: last = boundaries[length(boundaries)];
    array [first..last - 1] of var int: height = array1d(first..last - 1, [
      sum (i in tasks) (usage[i] * (start[i] <= t /\ t < start[i] + duration[i]))
      | t in first..last - 1
    ]);
  } in b <-> (
    forall (i in tasks) (first <= start[i] /\ start[i] + duration[i] <= last) /\
    forall (h in height) (h <= capacity) /\
    forall (p in index_set(ideal)) (
      let {
        array [int] of var int: overloads =
          [max(0, height[t] - ideal[p]) | t in boundaries[p]..boundaries[p + 1] - 1];
      } in cost[p] = if sums_times then sum(overloads) else max(overloads) endif
    ) /\
    total = if sums_periods then sum(cost) else max([0] ++ cost) endif
  );
