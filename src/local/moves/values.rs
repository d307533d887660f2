//! New values for one decision.

use fastrand::Rng;

use crate::model::IntSet;

/// In a domain of at most 64 values, any is as likely as another. A larger one is probably a time or
/// an amount, so half of the draws stay near the present value.
pub const FEW_VALUES: u64 = 64;

/// A random value of the domain other than this one.
pub fn other_value(value: i64, domain: &IntSet, rng: &mut Rng) -> Option<i64> {
    let size = domain.size();
    if size > FEW_VALUES && rng.bool() {
        let step = random_step(size / 2, rng);
        let near = step_towards(
            value,
            value.saturating_add(if rng.bool() { step } else { -step }),
            domain,
        );
        if near.is_some() {
            return near;
        }
    }
    let mut rank = rng.u64(..(size - 1).max(1));
    for &(low, high) in domain.ranges() {
        if rank <= high.abs_diff(low) {
            // The last value takes the place of the present one.
            let drawn = low.wrapping_add_unsigned(rank);
            return if drawn == value {
                domain.bounds().map(|it| it.1).filter(|&it| it != value)
            } else {
                Some(drawn)
            };
        }
        rank -= high.abs_diff(low) + 1;
    }
    None
}

/// A step from 1 to about `longest`. Every order of magnitude is as likely as the next.
pub fn random_step(longest: u64, rng: &mut Rng) -> i64 {
    let bits = rng.u32(..=longest.max(1).ilog2().min(40));
    rng.i64(1..=1 << bits)
}

/// The value of the domain that is nearest to the goal, or else the next one in its direction.
pub fn step_towards(value: i64, goal: i64, domain: &IntSet) -> Option<i64> {
    domain.nearest(goal).filter(|&it| it != value).or_else(|| {
        let mut ends = domain.ranges().iter();
        match goal.cmp(&value) {
            std::cmp::Ordering::Greater => ends.map(|it| it.0).find(|&it| it > value),
            std::cmp::Ordering::Less => ends.rfind(|it| it.1 < value).map(|it| it.1),
            std::cmp::Ordering::Equal => None,
        }
    })
}
