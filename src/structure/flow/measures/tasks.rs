//! How much tasks overlap, or overload a resource.

use smallvec::SmallVec;

use super::Measure;

/// Summed over the pairs of boxes that overlap: the shortest shift that would part the two.
///
/// Each box has `N` operands: whether it is present, and then its start and length on each axis.
pub struct Overlaps<const N: usize> {
    /// If not, a box with a length of 0 overlaps nothing.
    pub is_strict: bool,
}

impl<const N: usize> Overlaps<N> {
    fn counts(&self, item: &[i64; N]) -> bool {
        item[0] != 0 && (self.is_strict || (2..N).step_by(2).all(|length| item[length] != 0))
    }

    fn with_all(&self, a: &[i64; N], others: &[[i64; N]]) -> i64 {
        let shift = |b: &[i64; N]| {
            let past = |a: &[i64; N], b: &[i64; N], at: usize| {
                a[at].wrapping_add(a[at + 1]).wrapping_sub(b[at])
            };
            let shifts = (1..N).step_by(2).map(|at| past(a, b, at).min(past(b, a, at)));
            shifts.min().unwrap_or(0).max(0) * i64::from(self.counts(b))
        };
        if self.counts(a) { others.iter().map(shift).fold(0, i64::wrapping_add) } else { 0 }
    }
}

impl<const N: usize> Measure for Overlaps<N> {
    fn total(&self, operands: &[i64]) -> i64 {
        let items = operands.as_chunks::<N>().0;
        (0..items.len())
            .map(|it| self.with_all(&items[it], &items[..it]))
            .fold(0, i64::wrapping_add)
    }

    fn part(&self, operands: &[i64], position: usize) -> Option<i64> {
        let (items, own) = (operands.as_chunks::<N>().0, position / N);
        let [before, after] =
            [&items[..own], &items[own + 1..]].map(|it| self.with_all(&items[own], it));
        Some(before.wrapping_add(after))
    }

    fn work(&self, operands: &[i64]) -> usize {
        operands.len() / 5
    }
}

/// The area of the load above a capacity, or its peak.
///
/// Each task has four operands: its start, duration, usage and presence. The capacity comes last.
pub struct Overload {
    /// The times that count: from the first, up to the second.
    pub period: Option<(i64, i64)>,
    pub is_peak: bool,
}

impl Overload {
    pub const ANY_TIME: Self = Self { period: None, is_peak: false };

    /// Between two times, and without the task whose number is `absent`.
    fn within(&self, operands: &[i64], (from, to): (i64, i64), absent: Option<usize>) -> i64 {
        let (tasks, &[capacity]) = operands.as_chunks::<4>() else { unreachable!("it has one") };
        // Outside any period nothing can be done about a negative capacity, which has its own row.
        let capacity = if self.period.is_some() { capacity } else { capacity.max(0) };
        let (first, last) = self.period.unwrap_or((from, to));
        let (from, to) = (from.max(first), to.min(last));
        let mut changes: SmallVec<[(i64, i64); 64]> = SmallVec::new();
        for (number, &[start, duration, usage, present]) in tasks.iter().enumerate() {
            let (start, end) = (start.max(from), start.saturating_add(duration).min(to));
            if start < end && usage > 0 && present != 0 && Some(number) != absent {
                changes.extend([(start, usage), (end, -usage)]);
            }
        }
        changes.sort_unstable();
        let (mut total, mut excess, mut now) = (0_i64, capacity.wrapping_neg(), from);
        for (time, change) in changes.into_iter().chain([(to, 0)]) {
            if excess > 0 && time > now {
                let area = excess.wrapping_mul(time.wrapping_sub(now));
                total = if self.is_peak { total.max(excess) } else { total.wrapping_add(area) };
            }
            (excess, now) = (excess.wrapping_add(change), time);
        }
        total
    }
}

impl Measure for Overload {
    fn total(&self, operands: &[i64]) -> i64 {
        self.within(operands, (i64::MIN, i64::MAX), None)
    }

    fn part(&self, operands: &[i64], position: usize) -> Option<i64> {
        let task = position / 4;
        let &[start, duration, ..] =
            operands.as_chunks::<4>().0.get(task).filter(|_| !self.is_peak)?;
        let span = (start, start.saturating_add(duration));
        let with = self.within(operands, span, None);
        Some(if with == 0 { 0 } else { with.wrapping_sub(self.within(operands, span, Some(task))) })
    }

    fn work(&self, operands: &[i64]) -> usize {
        operands.len() / 4
    }
}
