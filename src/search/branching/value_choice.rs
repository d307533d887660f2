//! MiniZinc's value choices.

use fastrand::Rng;

use super::variable_choice::SetCandidate;
use crate::engine::{Atom, Int, State};
use crate::model::ValueChoice;

/// The first branch on an integer that isn't fixed.
pub(super) fn decide_int(int: Int, choice: ValueChoice, state: &State, rng: &mut Rng) -> Atom {
    let (low, high) = state.bounds(int);
    let lower_half = int.at_most(floor_mean(low, high));
    let median = || nth_value(int, |count| (count - 1) / 2, state);
    match choice {
        // If the value has a literal, the model reasons on values, and nogoods on `x = v` are more
        // useful than those on a bound.
        ValueChoice::Min if state.has_literal(int.equals(low)) => int.equals(low),
        ValueChoice::Max if state.has_literal(int.equals(high)) => int.equals(high),
        ValueChoice::Min => int.at_most(low),
        ValueChoice::Max => int.at_least(high),
        ValueChoice::ExcludeMin => !int.at_most(low),
        ValueChoice::ExcludeMax => !int.at_least(high),
        ValueChoice::Middle => int.equals(middle_value(int, state)),
        ValueChoice::Median => int.equals(median()),
        ValueChoice::ExcludeMedian => int.differs_from(median()),
        ValueChoice::Random | ValueChoice::ExcludeRandom => {
            let value = nth_value(int, |count| rng.u64(..count), state);
            int.equals(value).negated_if(choice == ValueChoice::ExcludeRandom)
        }
        ValueChoice::Split => lower_half,
        ValueChoice::ReverseSplit => !lower_half,
        ValueChoice::SplitRandom => lower_half.negated_if(rng.bool()),
        ValueChoice::Interval if int.scale > 1 => int.at_most(low),
        ValueChoice::Interval => match state.ranges(int)[..] {
            [(_, end), (start, _), ..] if end + 1 < start => int.at_most(end),
            _ => lower_half,
        },
    }
}

/// The first branch on a set: `indomain` choices put an element in, and `outdomain` ones leave it
/// out.
pub(super) fn decide_set(
    set: &SetCandidate,
    choice: ValueChoice,
    state: &State,
    rng: &mut Rng,
) -> Atom {
    use ValueChoice::*;
    let undecided: Vec<(i64, Int)> = set.undecided(state).collect();
    let last = undecided.len() - 1;
    let position = match choice {
        Min | ExcludeMin | Split | Interval => 0,
        Max | ExcludeMax | ReverseSplit => last,
        Median | ExcludeMedian => last / 2,
        Random | ExcludeRandom | SplitRandom => rng.usize(..=last),
        Middle => {
            let distance =
                |&it: &usize| off_centre(undecided[it].0, undecided[0].0, undecided[last].0);
            (0..=last).min_by_key(distance).unwrap_or(0)
        }
    };
    let excludes = matches!(choice, ExcludeMin | ExcludeMax | ExcludeMedian | ExcludeRandom);
    undecided[position].1.at_least(1).negated_if(excludes)
}

fn floor_mean(low: i64, high: i64) -> i64 {
    low + (high.abs_diff(low) / 2) as i64
}

/// Twice the distance of `value` from the mean of `low` and `high`.
fn off_centre(value: i64, low: i64, high: i64) -> u64 {
    value.abs_diff(low).abs_diff(value.abs_diff(high))
}

/// The value closest to the mean of the bounds; of two, the smaller.
fn middle_value(int: Int, state: &State) -> i64 {
    let (low, high) = state.bounds(int);
    let mean = floor_mean(low, high);
    let below = state.value_from(-int, -mean).map_or(low, |negated| -negated);
    let above = state.value_from(int, mean + 1).unwrap_or(high);
    if off_centre(below, low, high) <= off_centre(above, low, high) { below } else { above }
}

/// The value at some position in the domain. `place` is given the number of values, and returns a
/// position from zero. Shunned values are left out, unless no others are left.
fn nth_value(int: Int, place: impl FnOnce(u64) -> u64, state: &State) -> i64 {
    match state.likely_values(int).as_deref() {
        Some([]) => return state.lower(int),
        Some(values) => return values[place(values.len() as u64) as usize],
        None => {}
    }
    let (step, mut nth) = (int.scale.unsigned_abs(), place(state.size(int)));
    for (from, to) in state.ranges(int) {
        let count = to.abs_diff(from) / step + 1;
        if nth < count {
            return from.saturating_add_unsigned(nth * step);
        }
        nth -= count;
    }
    state.upper(int)
}
