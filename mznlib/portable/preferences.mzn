% Each function is the level of a preference. One about an absent variable has the full level.

include "fzn_lazuli_level_table.mzn";
include "lazuli_levels.mzn";
include "lazuli_optional.mzn";

/** The entry of \a levels for the value of \a x. */
function var int: value_preference(var opt $$E: x, array [int] of int: levels) =
  assert(
    lazuli_are_levels(levels),
    "value_preference: `levels` has an entry outside 0..\(full_level())",
    lazuli_entry_or_full("value_preference", x, levels)
  );

/** The entry of \a levels for the values of \a x and \a y. */
function var int: constraint_preference(var opt $$E: x, var opt $$F: y, array [int, int] of int: levels) =
  assert(
    lazuli_are_levels(levels),
    "constraint_preference: `levels` has an entry outside 0..\(full_level())",
    lazuli_level_at(
      lazuli_position("constraint_preference", x, index_set_1of2(levels)),
      lazuli_position("constraint_preference", y, index_set_2of2(levels)),
      card(index_set_2of2(levels)),
      array1d(levels)
    )
  );

/** The level of the member that \a choice names, in \a member_levels, scaled by its entry in
  \a levels and rounded down. */
function var int: composite_preference(
  var opt $$V: choice,
  array [int] of int: levels,
  array [int] of var int: member_levels
) =
  let {
    constraint assert(
      index_set(member_levels) = index_set(levels),
      "composite_preference: `member_levels` needs the index set of `levels`"
    );
    constraint assert(
      lazuli_are_levels(levels),
      "composite_preference: `levels` has an entry outside 0..\(full_level())"
    );
  } in lazuli_entry_or_full(
    "composite_preference",
    choice,
    array1d(index_set(levels), [
      array1d(levels)[m] * array1d(member_levels)[m] div full_level() | m in 1..length(levels)
    ])
  );

/** \a level if the \a condition is true, and the full level if it is false or absent. */
function var int: conditional_preference(var opt bool: condition, var int: level) =
  if condition default false then level else full_level() endif;

test lazuli_are_levels(array [$X] of int: levels) =
  length(levels) = 0 \/ (min(levels) >= 0 /\ max(levels) <= full_level());

% Counts from 1, and is 0 for an absent variable.
function var int: lazuli_position(string: name, var opt int: x, set of int: indices) =
  if lazuli_is_absent(x) then
    0
  else
    let {
      constraint assert(
        indices != {} /\ lazuli_stays_within(x, indices),
        name ++ ": `levels` needs an entry for each value of the variable"
      );
      constraint lazuli_is_within(x, indices);
    } in (x default (min(indices) - 1)) - (min(indices) - 1)
  endif;

function var int: lazuli_entry_or_full(string: name, var opt int: x, array [int] of var int: entries) =
  array1d(0..length(entries), [full_level()] ++ array1d(entries))[
    lazuli_position(name, x, index_set(entries))
  ];

function var int: lazuli_level_at(var int: row, var int: column, int: width, array [int] of int: levels)
  :: promise_total =
  let {
    var min(levels)..full_level(): level;
    constraint fzn_lazuli_level_table(row, column, width, levels, full_level(), level);
  } in level;
