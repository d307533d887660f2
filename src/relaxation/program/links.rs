//! The rows that tie an integer to those of its literals that have columns.
//!
//! The bound literals cut the domain into intervals. With `[x ≥ 3]` and `[x ≥ 7]`, the LP puts the
//! weight `[x ≥ 3] - [x ≥ 7]` on `3..=6`. The interval's value literals take their part of that
//! weight, and the rest lies somewhere between the least and the greatest of its other values. That
//! gives a lower and an upper bound on `x`, and these rows describe the convex hull.

use std::collections::BTreeMap;

use super::Builder;
use crate::engine::{Atom, Base, Int, Lit};

type Terms = Vec<(i64, Int)>;

impl Builder<'_> {
    /// By integer: its positive literals that have columns.
    pub fn literal_columns(&self) -> BTreeMap<usize, Vec<Lit>> {
        let mut literals = BTreeMap::<usize, Vec<Lit>>::new();
        for &base in &self.columns.bases {
            if let Base::Lit(lit) = base
                && let Some(var) = self.state.meaning(lit).var()
            {
                literals.entry(var.integer()).or_default().push(lit);
            }
        }
        literals
    }

    pub fn add_links(&mut self) {
        for lits in self.literal_columns().into_values() {
            let (mut thresholds, mut values) = (Vec::new(), Vec::new());
            for &lit in &lits {
                match self.state.meaning(lit) {
                    Atom::AtLeast(_, least) => thresholds.push((least, lit)),
                    Atom::Equal(_, value) => values.push((value, lit)),
                    _ => unreachable!("a positive literal is an equality or a lower bound"),
                }
            }
            thresholds.sort_unstable();
            values.sort_unstable();
            let var = self.state.meaning(lits[0]).var().expect("they are an integer's literals");
            // A lookup needs no links, because its literals are defined by its selectors.
            if !self.lookups.contains_key(&Base::Var(var)) {
                self.link(var.into(), &thresholds, &values);
            }
        }
    }

    /// Adds the rows for one integer. `thresholds` has its bound literals and `values` its value
    /// literals, both in ascending order.
    fn link(&mut self, int: Int, thresholds: &[(i64, Lit)], mut values: &[(i64, Lit)]) {
        let (low, high) = self.state.bounds(int);
        let starts = [(low, Lit::TRUE)].into_iter().chain(thresholds.iter().copied());
        let ends = thresholds.iter().copied().chain([(high + 1, Lit::FALSE)]);
        let [mut least, mut greatest] = [(); 2].map(|()| Terms::new());
        for ((start, reaches), (end, passes)) in starts.zip(ends) {
            let (inside, later) = values.split_at(values.partition_point(|it| it.0 < end));
            values = later;
            // The weight that is left for those values of the interval that have no column.
            let mut rest: Terms = vec![(1, reaches.into()), (-1, passes.into())];
            rest.extend(inside.iter().map(|&(_, lit)| (-1, lit.into())));
            let first = self.first_unnamed(int, start, inside.iter().map(|it| it.0));
            let last = self.first_unnamed(-int, 1 - end, inside.iter().rev().map(|it| -it.0));
            let extremes = first.filter(|&first| first < end).zip(last.map(|last| -last));
            self.add(rest.iter().copied(), Some(0), extremes.is_none().then_some(0));
            let (first, last) = extremes.unwrap_or_default();
            for (sum, extreme) in [(&mut least, first), (&mut greatest, last)] {
                sum.extend(inside.iter().map(|&(value, lit)| (value, lit.into())));
                sum.extend(rest.iter().map(|&(sign, it)| (sign * extreme, it)));
            }
        }
        if self.columns.number(int.base).is_some() {
            self.add(least.into_iter().chain([(-1, int)]), None, Some(0));
            self.add(greatest.into_iter().chain([(-1, int)]), Some(0), None);
        }
    }

    /// The least value of the domain from `start` on that isn't in `named`, which is ascending.
    fn first_unnamed(&self, int: Int, start: i64, named: impl Iterator<Item = i64>) -> Option<i64> {
        let mut value = self.state.value_from(int, start)?;
        for name in named {
            if name == value {
                value = self.state.value_from(int, value + 1)?;
            }
        }
        Some(value)
    }
}
