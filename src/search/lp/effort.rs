//! The LP's account of ticks, which keeps its work in proportion to the rest of the search.

/// Stopping a dive halfway wastes it, so work that has begun may run into debt. The limit is half
/// of what all other work so far would earn at the present rate. It grows with the search, so a
/// dive that was cut short gets through in the end. Raising this cuts fewer dives short, and leaves
/// longer pauses while the debt is paid off.
const OVERDRAFT_PART: f64 = 0.5;
/// The limit is at least 50,000 ticks, since early in a search hardly anything has been earned.
/// Raising this lets the LP delay an easy model for longer.
const LEAST_OVERDRAFT: f64 = 50_000.0;

/// Credit, in ticks, is earned by all other work and spent by the relaxation's.
pub(super) struct Effort {
    /// The credit that one tick of other work earns. It is infinite if the LP has no limit.
    pub rate: f64,
    /// All ticks that the LP has taken.
    pub spent: u64,
    credit: f64,
    /// The engine's clock when `credit` was last brought up to date.
    counted: u64,
}

impl Effort {
    pub fn new(rate: f64, credit: f64, now: u64) -> Self {
        Self { rate, spent: 0, credit, counted: now }
    }

    /// The ticks that the LP has saved. It is negative while there is a debt.
    pub fn credit(&self, now: u64) -> f64 {
        if self.rate.is_infinite() {
            return f64::INFINITY;
        }
        self.credit + self.rate * (now - self.counted) as f64
    }

    /// The debt limit, in ticks.
    pub fn overdraft(&self, now: u64) -> f64 {
        (OVERDRAFT_PART * self.rate * (now - self.spent).max(1) as f64).max(LEAST_OVERDRAFT)
    }

    /// Counts the ticks from `started` to `now` as the relaxation's, and those before as other work.
    pub fn pay(&mut self, started: u64, now: u64) {
        (self.credit, self.counted) = (self.credit(started) - (now - started) as f64, now);
        self.spent += now - started;
    }

    pub fn refund(&mut self, ticks: u64) {
        self.credit += ticks as f64;
    }

    /// Has no effect if the LP has no limit. If the rate falls by more than half, savings are
    /// capped at the debt limit. They were earned by a promise that the LP hasn't kept.
    pub fn set_rate(&mut self, rate: f64, now: u64) {
        if self.rate.is_finite() {
            self.pay(now, now);
            if rate < std::mem::replace(&mut self.rate, rate) / 2.0 {
                self.credit = self.credit.min(self.overdraft(now));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_other_work_earns_credit() {
        let mut effort = Effort::new(0.5, 10.0, 100);
        effort.pay(140, 200);
        assert_eq!([200, 300].map(|now| effort.credit(now)), [-30.0, 20.0]);
        effort.set_rate(2.0, 300);
        assert_eq!(effort.credit(310), 40.0);
    }
}
