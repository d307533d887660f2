//! A set of integers, held as ranges so that its size never follows its width.

use smallvec::SmallVec;

/// Sorted inclusive ranges with gaps between them.
///
/// A range that reaches [`IntSet::NO_LOWER`] or [`IntSet::NO_UPPER`] has no bound on that side.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IntSet(SmallVec<[(i64, i64); 1]>);

impl IntSet {
    pub const NO_LOWER: i64 = -i64::MAX;
    pub const NO_UPPER: i64 = i64::MAX;

    pub fn unbounded() -> Self {
        Self::range(Self::NO_LOWER, Self::NO_UPPER)
    }

    pub fn boolean() -> Self {
        Self::range(0, 1)
    }

    pub fn single(value: i64) -> Self {
        Self::range(value, value)
    }

    /// Empty if `low > high`.
    pub fn range(low: i64, high: i64) -> Self {
        Self::from_ranges([(low, high)])
    }

    /// The union of ranges in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: SmallVec<[(i64, i64); 1]> = ranges
            .into_iter()
            .map(|(low, high)| (low.max(Self::NO_LOWER), high))
            .filter(|(low, high)| low <= high)
            .collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        ranges.shrink_to_fit();
        Self(ranges)
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = i64> + Clone + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn size(&self) -> u64 {
        self.0.iter().map(|&(low, high)| high.abs_diff(low) + 1).sum()
    }

    /// The least and the greatest value, unless the set is empty.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// The greatest absolute value.
    pub fn magnitude(&self) -> Option<u64> {
        self.bounds().map(|(low, high)| low.unsigned_abs().max(high.unsigned_abs()))
    }

    /// The largest magnitude among the ends of its ranges, other than those that stand for no bound.
    pub fn largest_end(&self) -> i128 {
        let ends = self.ranges().iter().flat_map(|&(low, high)| [low, high]).map(i64::unsigned_abs);
        let only_lowest = self.contains(Self::NO_LOWER) && !self.contains(Self::NO_LOWER + 1);
        let only_highest = self.contains(Self::NO_UPPER) && !self.contains(Self::NO_UPPER - 1);
        // A range with nothing but such an end lies beyond all values of variables, so it counts.
        let counts = |&end: &u64| only_lowest || only_highest || end != Self::NO_UPPER as u64;
        ends.filter(counts).max().unwrap_or(0).into()
    }

    /// The value of a set that has exactly one.
    pub fn fixed(&self) -> Option<i64> {
        self.bounds().and_then(|(low, high)| (low == high).then_some(low))
    }

    pub fn contains(&self, value: i64) -> bool {
        let index = self.0.partition_point(|&(_, high)| high < value);
        self.0.get(index).is_some_and(|&(low, _)| low <= value)
    }

    /// Whether it has all values from `low` to `high`.
    pub fn covers(&self, low: i64, high: i64) -> bool {
        let index = self.0.partition_point(|range| range.1 < low);
        self.0.get(index).is_some_and(|range| range.0 <= low && high <= range.1)
    }

    /// The member that is nearest to a value. Of two, it is the lower.
    pub fn nearest(&self, value: i64) -> Option<i64> {
        let index = self.0.partition_point(|&(_, high)| high < value);
        let below = index.checked_sub(1).map(|it| self.0[it].1);
        let above = self.0.get(index).map(|&(low, _)| low.max(value));
        below.into_iter().chain(above).min_by_key(|it| it.abs_diff(value))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = SmallVec::new();
        let (mut mine, mut theirs) = (self.ranges(), other.ranges());
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (mine, theirs) {
            let (low, high) = (a.0.max(b.0), a.1.min(b.1));
            if low <= high {
                common.push((low, high));
            }
            if a.1 < b.1 {
                mine = after_a;
            } else {
                theirs = after_b;
            }
        }
        Self(common)
    }

    pub fn complement(&self) -> Self {
        let mut gaps = SmallVec::new();
        let mut next = Some(Self::NO_LOWER);
        for &(low, high) in &self.0 {
            gaps.extend(next.filter(|&start| start < low).map(|start| (start, low - 1)));
            next = high.checked_add(1);
        }
        gaps.extend(next.map(|start| (start, Self::NO_UPPER)));
        Self(gaps)
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_membership() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut draw = || (-6..=6).filter(|_| rng.bool()).collect::<Vec<i64>>();
            let (a, b) = (draw(), draw());
            let set = IntSet::from_iter(a.iter().rev().copied());
            let common = set.intersection(&b.iter().copied().collect());
            assert_eq!(set.values().collect::<Vec<_>>(), a);
            assert_eq!(set.size(), a.len() as u64);
            assert_eq!(set.complement().complement(), set);
            for value in -8..=8 {
                assert_eq!(common.contains(value), a.contains(&value) && b.contains(&value));
                assert_eq!(set.complement().contains(value), !a.contains(&value));
                assert_eq!(
                    set.nearest(value),
                    a.iter().copied().min_by_key(|it| it.abs_diff(value))
                );
                assert_eq!(
                    set.covers(value, value + 2),
                    (value..=value + 2).all(|it| a.contains(&it))
                );
            }
        }
    }

    #[test]
    fn the_unbounded_set_has_a_size_and_no_complement() {
        assert_eq!(IntSet::unbounded().size(), u64::MAX);
        assert!(IntSet::unbounded().complement().is_empty());
    }
}
