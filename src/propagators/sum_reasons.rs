//! The terms of a sum, and the weakest of their bounds that explain what the sum infers.

use std::cmp::Reverse;

use crate::engine::{Atom, Base, Past, State, saturate};

/// The slack of a long sum is mostly spent on its first few bounds. So the latest 8 are sorted first, then the next
/// 64, and so on.
const FIRST_BATCH: usize = 8;

/// `coefficient · base`, with a positive coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub coefficient: i64,
    pub base: Base,
}

impl Term {
    /// Below this, no sum of terms and a bound overflows 128 bits.
    pub const LARGEST_MAGNITUDE: i128 = 1 << 125;

    pub fn lower(self, state: &State) -> i128 {
        i128::from(self.coefficient) * i128::from(state.lower(self.base.into()))
    }

    pub fn upper(self, state: &State) -> i128 {
        i128::from(self.coefficient) * i128::from(state.upper(self.base.into()))
    }
}

/// A term's lower bound in a reason.
#[derive(Clone, Copy)]
struct Contribution {
    term: Term,
    lower: i64,
    date: u32,
}

impl Contribution {
    /// Goes back to earlier bounds for as long as the `slack` pays for that.
    fn relax(&mut self, slack: &mut i128, past: Past) {
        while self.date != 0 {
            let (earlier, date) = past.lower_before(self.term.base, self.date);
            let cost = i128::from(self.term.coefficient) * i128::from(self.lower.abs_diff(earlier));
            if cost > *slack {
                break;
            }
            (*slack, self.lower, self.date) = (*slack - cost, earlier, date);
        }
    }
}

/// Scratch space for explaining.
#[derive(Default)]
pub struct SumReasons {
    contributions: Vec<Contribution>,
}

impl SumReasons {
    /// Adds lower bounds under which `Σ terms ≤ bound` gives the term at the index `pruned` the
    /// `needed` upper bound. If there is no such term, they break the inequality.
    #[inline]
    pub fn explain(
        &mut self,
        terms: impl ExactSizeIterator<Item = Term>,
        bound: i128,
        (pruned, needed): (usize, Atom),
        past: Past,
        reason: &mut Vec<Atom>,
    ) {
        // The slack: by how much the sum exceeds the bound, less the 1 by which it has to. The
        // reason can be weakened by that much.
        let mut slack = -bound - 1;
        self.contributions.clear();
        past.spend(terms.len() / 4);
        for (index, term) in terms.enumerate() {
            let (lower, date) = match (index == pruned, term.base, needed) {
                (false, base, _) => past.dated_lower(base),
                (true, Base::Var(_), Atom::AtLeast(_, negated_upper)) => (1 - negated_upper, 0),
                (true, ..) => (1, 0),
            };
            slack += i128::from(term.coefficient) * i128::from(lower);
            if date != 0 {
                self.contributions.push(Contribution { term, lower, date });
            }
        }
        debug_assert!(slack >= 0);
        if slack > 0 {
            slack = self.relax(slack, past);
        }
        for &Contribution { term, mut lower, date } in &self.contributions {
            if date == 0 {
                continue;
            }
            let coefficient = i128::from(term.coefficient);
            if slack >= coefficient {
                lower = saturate(i128::from(lower) - slack / coefficient);
                slack %= coefficient;
            }
            reason.push(term.base.at_least(lower));
        }
    }

    /// Spends `slack` on replacing the latest bounds by earlier ones, and returns what is left.
    fn relax(&mut self, mut slack: i128, past: Past) -> i128 {
        let mut affordable = 0;
        for index in 0..self.contributions.len() {
            if i128::from(self.contributions[index].term.coefficient) <= slack {
                self.contributions.swap(affordable, index);
                affordable += 1;
            }
        }
        let mut rest = &mut self.contributions[..affordable];
        let cheapest = rest.iter().map(|it| i128::from(it.term.coefficient)).min().unwrap_or(0);
        let (latest_first, mut count) = (|it: &Contribution| Reverse(it.date), FIRST_BATCH);
        while slack >= cheapest && !rest.is_empty() {
            if count < rest.len() {
                rest.select_nth_unstable_by_key(count, latest_first);
            }
            let batch;
            (batch, rest) = rest.split_at_mut(count.min(rest.len()));
            batch.sort_unstable_by_key(latest_first);
            batch.iter_mut().for_each(|it| it.relax(&mut slack, past));
            count *= FIRST_BATCH;
        }
        slack
    }
}
