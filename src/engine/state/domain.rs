//! Reading the current domains.

use super::{State, Truth};
use crate::engine::{Atom, Base, Int, IntVar, Lit};

impl State {
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.truth[lit.index()] == Truth::True
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.truth[lit.index()] == Truth::False
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.truth[lit.index()] == Truth::Unknown
    }

    /// Whether the current domains make the atom true.
    #[inline]
    pub fn holds(&self, atom: Atom) -> bool {
        match atom {
            Atom::Lit(lit) => self.is_true(lit),
            Atom::AtLeast(var, value) => self.var_lower(var) >= value,
            Atom::Equal(var, value) => self.var_lower(var) == value && self.var_upper(var) == value,
            Atom::NotEqual(var, value) => !self.var_contains(var, value),
        }
    }

    #[inline]
    pub fn var_lower(&self, var: IntVar) -> i64 {
        self.lower[var.index()]
    }

    #[inline]
    pub fn var_upper(&self, var: IntVar) -> i64 {
        -self.var_lower(-var)
    }

    #[inline]
    pub fn lower(&self, int: Int) -> i64 {
        int.value_at(match int.base {
            Base::Var(var) => self.var_lower(var),
            Base::Lit(lit) => self.is_true(lit).into(),
        })
    }

    #[inline]
    pub fn upper(&self, int: Int) -> i64 {
        int.value_at(match int.base {
            Base::Var(var) => self.var_upper(var),
            Base::Lit(lit) => (!self.is_false(lit)).into(),
        })
    }

    #[inline]
    pub fn bounds(&self, int: Int) -> (i64, i64) {
        (self.lower(int), self.upper(int))
    }

    /// The value of an integer that has only one left.
    #[inline]
    pub fn fixed(&self, int: Int) -> Option<i64> {
        let (low, high) = self.bounds(int);
        (low == high).then_some(low)
    }

    pub fn contains(&self, int: Int, value: i64) -> bool {
        !self.holds(int.differs_from(value))
    }

    /// The values that are left, in ascending order.
    pub fn values(&self, int: Int) -> impl Iterator<Item = i64> + '_ {
        std::iter::successors(self.value_from(int, i64::MIN), move |&value| {
            self.value_from(int, value + 1)
        })
    }

    /// The least value that is left and is no less than `from`.
    pub fn value_from(&self, int: Int, from: i64) -> Option<i64> {
        let (low, high) = self.bounds(int);
        match (int.base, int.at_least(from.max(low))) {
            (Base::Var(var), Atom::AtLeast(_, mut value)) => loop {
                value = self.past_gap(var, value);
                if value > self.var_upper(var) {
                    return None;
                }
                if self.holds(!var.equals(value)) {
                    value += 1;
                } else {
                    return Some(int.value_at(value));
                }
            },
            _ => [low, high].into_iter().find(|&value| value >= from),
        }
    }

    /// How many values are left. Exact once propagation has reached its fixpoint.
    pub fn size(&self, int: Int) -> u64 {
        let var = match int.base {
            Base::Var(var) => IntVar::positive(var.integer()),
            Base::Lit(lit) => return 1 + u64::from(self.is_open(lit)),
        };
        let (low, high) = (self.var_lower(var), self.var_upper(var));
        let in_gaps: u64 = self.gaps_within(var).map(|(from, to)| to.abs_diff(from) + 1).sum();
        // Every equality literal outside the bounds is false, so the other false ones are holes.
        let encoding = &self.encodings[var.integer()];
        let inside = encoding.values.rank(high + 1) - encoding.values.rank(low);
        let outside = encoding.values.entries.len() - inside;
        let removed = (encoding.false_values as usize).saturating_sub(outside);
        (high.abs_diff(low) + 1 - in_gaps).saturating_sub(removed as u64)
    }

    /// The values that are left, as ascending inclusive ranges between the holes of the view's
    /// base. In a scaled view, a range also spans the numbers between the multiples.
    pub fn ranges(&self, int: Int) -> Vec<(i64, i64)> {
        let Base::Var(var) = int.base else {
            return self.values(int).map(|value| (value, value)).collect();
        };
        let sign = if var.is_twin() { -1 } else { 1 };
        let (low, high) = (self.var_lower(var), self.var_upper(var));
        let removed = self.encodings[var.integer()].values.entries.iter();
        let mut holes: Vec<_> = removed
            .filter(|&&(value, lit)| self.is_false(lit) && (low..=high).contains(&(sign * value)))
            .map(|&(value, _)| (sign * value, sign * value))
            .chain(self.gaps_within(var))
            .collect();
        holes.sort_unstable();
        let mut ranges = Vec::with_capacity(holes.len() + 1);
        let mut start = low;
        for (from, to) in holes.into_iter().chain([(high + 1, high)]) {
            if start < from {
                ranges.push((int.value_at(start), int.value_at(from - 1)));
            }
            start = to + 1;
        }
        ranges
    }

    /// `factor · int + addend` as a view, unless its values would pass [`Int::VIEW_LIMIT`].
    pub fn view(&self, int: Int, factor: i64, addend: i64) -> Option<Int> {
        if factor.unsigned_abs() == 1 && addend == 0 {
            return Some(if factor == 1 { int } else { -int });
        }
        let reach = match int.base {
            Base::Var(var) => self.root_lower(var).abs().max(self.root_lower(-var).abs()).max(1),
            Base::Lit(_) => 2,
        };
        let extent = (int.scale.checked_mul(reach)?.checked_add(int.offset.checked_abs()?)?)
            .checked_mul(factor.checked_abs()?)?
            .checked_add(addend.checked_abs()?)?;
        (extent <= Int::VIEW_LIMIT).then(|| match factor {
            0 => Int::constant(addend),
            _ => int.affine(factor, addend),
        })
    }

    /// The lower bound before any decision.
    #[inline]
    pub fn root_lower(&self, var: IntVar) -> i64 {
        self.sides[var.index()].root
    }

    fn var_contains(&self, var: IntVar, value: i64) -> bool {
        if value < self.var_lower(var) || value > self.var_upper(var) {
            return false;
        }
        match self.value_literal(var, value) {
            Some(lit) => !self.is_false(lit),
            None => self.gap_at(var, value).is_none(),
        }
    }

    /// The gaps that end at `value` or later, ascending.
    #[inline]
    fn gaps_from(&self, var: IntVar, value: i64) -> impl Iterator<Item = (i64, i64)> + '_ {
        let gaps = &self.sides[var.index()].gaps;
        gaps[gaps.partition_point(|gap| gap.1 < value)..].iter().copied()
    }

    fn gaps_within(&self, var: IntVar) -> impl Iterator<Item = (i64, i64)> + '_ {
        self.gaps_from(var, self.var_lower(var)).take_while(move |gap| gap.0 <= self.var_upper(var))
    }

    #[inline]
    pub(super) fn gap_at(&self, var: IntVar, value: i64) -> Option<(i64, i64)> {
        self.gaps_from(var, value).next().filter(|gap| gap.0 <= value)
    }

    /// The least value from `from` on that lies in a gap or has a literal.
    pub(super) fn next_possible_hole(&self, var: IntVar, from: i64) -> Option<i64> {
        let gap = self.gaps_from(var, from).next().map(|gap| gap.0.max(from));
        gap.into_iter().chain(self.encodings[var.integer()].values.next_value(var, from)).min()
    }

    /// The strongest lower bound that means the same as `value`.
    #[inline]
    pub(super) fn past_gap(&self, var: IntVar, value: i64) -> i64 {
        self.gap_at(var, value).map_or(value, |gap| gap.1 + 1)
    }

    /// The weakest lower bound that means the same as `value`.
    #[inline]
    pub(in crate::engine) fn before_gap(&self, var: IntVar, value: i64) -> i64 {
        self.gap_at(var, value - 1).map_or(value, |gap| gap.0)
    }
}
