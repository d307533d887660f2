% The scale that fuzzy constraints and preferences share.

/** Levels run from 0, for unacceptable, up to this, for fully satisfied. It is 100 unless the model
  assigns it. */
opt int: level_scale;

/** The level of what is fully satisfied. */
function int: full_level() =
  let { int: full = if occurs(level_scale) then deopt(level_scale) else 100 endif } in
  assert(full in 1..1000000000, "`level_scale` has to be in 1..1000000000", full);

/** The least of the \a levels, or the full level if there are none. */
function var int: worst_level(array [$X] of var int: levels) = min([full_level()] ++ array1d(levels));
