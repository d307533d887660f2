//! Noticing when the process nears its memory limit, so that workers give up what they can spare.

/// The first shortage is declared at 70% of the limit. Raising this keeps clauses and workers for
/// longer, but leaves less room to react.
const SHORT_PART: f64 = 0.7;
/// Freed memory may stay with the process, so the use needn't fall after a shortage. Another is
/// declared only once it has grown by 2% of the limit. Lowering this retires workers faster.
const STEP_PART: f64 = 0.02;

/// The process's resident bytes, or 0 where they aren't known.
pub fn memory_in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Counts the times that memory has run short.
pub struct Gauge {
    limit: Option<u64>,
    read: fn() -> u64,
    /// The next shortage is counted when this part of the limit is in use.
    mark: f64,
    pub(super) shortages: usize,
}

impl Gauge {
    /// The `limit` is in bytes, and `read` tells how many are in use.
    pub fn new(limit: Option<u64>, read: fn() -> u64) -> Self {
        Self { limit, read, mark: SHORT_PART, shortages: 0 }
    }

    pub(super) fn look(&mut self) {
        let part = self.limit.map_or(0.0, |limit| (self.read)() as f64 / limit as f64);
        if part >= self.mark {
            log::info!("{:.0}% of the memory limit is in use", 100.0 * part);
            (self.mark, self.shortages) = (part + STEP_PART, self.shortages + 1);
        }
    }
}
