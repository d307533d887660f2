//! Bounds on the value of a formula, from those of its inputs.

use super::formula::{Formula, Node, Outer, Sum, clamped, operate};
use crate::model::{IntSet, Operation};

/// The values that a node can have while no penalty of the nodes before it is positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ALL: Self = Self::new(IntSet::NO_LOWER, IntSet::NO_UPPER);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    /// An empty domain gets the range of 0 alone.
    pub fn of(domain: &IntSet) -> Self {
        let (low, high) = domain.bounds().unwrap_or_default();
        Self { low, high }
    }

    pub fn width(self) -> u64 {
        self.high.abs_diff(self.low)
    }

    /// The value in it that is nearest to this one.
    pub fn clamp(self, value: i64) -> i64 {
        value.max(self.low).min(self.high)
    }

    fn around(values: impl IntoIterator<Item = i64>) -> Self {
        let single = values.into_iter().map(|it| Self::new(it, it));
        single.reduce(Self::join).unwrap_or(Self::new(0, 0))
    }

    fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Ends beyond 64 bits become those that stand for no bound.
    fn saturated(low: i128, high: i128) -> Self {
        let end = |it: i128| it.clamp(IntSet::NO_LOWER.into(), IntSet::NO_UPPER.into()) as i64;
        Self::new(end(low), end(high))
    }
}

impl Sum {
    /// `ranges` are by node.
    pub fn inner_range(&self, ranges: &[Range]) -> Range {
        let (mut low, mut high) = (i128::from(self.constant), i128::from(self.constant));
        for &(weight, node) in &self.terms {
            let range = ranges[node.index()];
            let [a, b] = [range.low, range.high].map(|end| i128::from(weight) * i128::from(end));
            (low, high) = (low.saturating_add(a.min(b)), high.saturating_add(a.max(b)));
        }
        Range::saturated(low, high)
    }
}

impl Outer {
    fn range(&self, inner: Range) -> Range {
        let ends = Range::around([inner.low, inner.high].map(|it| self.apply(it)));
        match self {
            Self::Identity | Self::IsAtMostZero | Self::Positive => ends,
            Self::Steps(_) | Self::Rank(_) => ends,
            Self::IsZero | Self::IsNotZero => {
                ends.join(Range::around([self.apply(inner.clamp(0))]))
            }
            Self::Outside(_) => Range::new(self.apply(inner.clamp(0)), ends.high),
            Self::Distance(set) if set.covers(inner.low, inner.high) => Range::new(0, 0),
            Self::Distance(_) => Range::new(0, IntSet::NO_UPPER),
            Self::By(operation, right) => of_operation(*operation, inner, Range::around([*right])),
            Self::Table(entries) => {
                let [first, last] = [inner.low, inner.high].map(|it| clamped(it, entries.len()));
                Range::around(entries[first..=last].iter().copied())
            }
        }
    }
}

fn of_operation(operation: Operation, left: Range, right: Range) -> Range {
    let magnitude = |it: Range| it.low.saturating_abs().max(it.high.saturating_abs());
    let corners = [left.low, left.high].map(|a| [right.low, right.high].map(|b| (a, b)));
    let corners = corners.as_flattened().iter();
    match operation {
        Operation::Times => {
            let products = corners.map(|&(a, b)| i128::from(a) * i128::from(b));
            Range::saturated(products.clone().min().unwrap_or(0), products.max().unwrap_or(0))
        }
        Operation::Divide if right.low > 0 => {
            Range::around(corners.map(|&(a, b)| operate(operation, a, b)))
        }
        Operation::Divide => Range::new(-magnitude(left), magnitude(left)),
        Operation::Remainder => {
            let most = (magnitude(right) - 1).max(0);
            Range::new(left.low.clamp(-most, 0), left.high.clamp(0, most))
        }
        Operation::Power => Range::ALL,
    }
}

impl Formula {
    /// `ranges` are by node. An array has the range of its entries, and a tally that
    /// of its counts.
    pub fn range(&self, ranges: &[Range]) -> Range {
        let range = |node: Node| ranges[node.index()];
        let inputs = self.inputs().map(range);
        match self {
            Self::Decision => Range::ALL,
            Self::Sum(sum) => sum.outer.range(sum.inner_range(ranges)),
            Self::Arithmetic(operation, [left, right]) => {
                of_operation(*operation, range(*left), range(*right))
            }
            Self::Extremum { is_maximum, .. } => {
                let extreme = if *is_maximum { i64::max } else { i64::min };
                let both =
                    |a: Range, b: Range| Range::new(extreme(a.low, b.low), extreme(a.high, b.high));
                inputs.reduce(both).unwrap_or(Range::ALL)
            }
            Self::Array(_) => inputs.reduce(Range::join).unwrap_or(Range::ALL),
            Self::Lookup { array: shared, .. } | Self::Count { tally: shared, .. } => {
                range(*shared)
            }
            Self::Tally(terms) => Range::new(0, terms.iter().map(|term| term.0).sum()),
            Self::Measure(..) => Range::new(0, IntSet::NO_UPPER),
        }
    }
}
