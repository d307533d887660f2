//! How many conflicts each run between two restarts may take.

use crate::model::Restarts;

/// How many conflicts the next run may take, after this number of `restarts`. It is never zero.
pub(super) fn conflict_limit(policy: Restarts, restarts: u64) -> u64 {
    let limit = match policy {
        Restarts::Never => u64::MAX,
        Restarts::Constant { scale } => scale,
        Restarts::Linear { scale } => scale.saturating_mul(restarts + 1),
        Restarts::Geometric { base, scale } => (scale as f64 * base.powf(restarts as f64)) as u64,
        Restarts::Luby { scale } => scale.saturating_mul(luby(restarts + 1)),
    };
    limit.max(1)
}

/// 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman, *Optimal Speedup of Las Vegas
/// Algorithms*).
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limits(policy: Restarts) -> Vec<u64> {
        (0..8).map(|restarts| conflict_limit(policy, restarts)).collect()
    }

    #[test]
    fn each_policy_gives_its_sequence() {
        assert_eq!(limits(Restarts::Luby { scale: 10 }), [10, 10, 20, 10, 10, 20, 40, 10]);
        assert_eq!(limits(Restarts::Linear { scale: 3 }), [3, 6, 9, 12, 15, 18, 21, 24]);
        assert_eq!(
            limits(Restarts::Geometric { base: 1.5, scale: 4 }),
            [4, 6, 9, 13, 20, 30, 45, 68]
        );
        assert_eq!(limits(Restarts::Constant { scale: 0 }), [1; 8]);
    }
}
