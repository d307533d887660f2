//! Exact propagation of one combined inequality, which gives the cost's bound, reduced-cost fixings
//! and conflicts alike.

use super::combination::Combination;
use crate::engine::{Atom, Conflict, Int, Past, State, saturate};
use crate::propagators::{SumReasons, Term};
use crate::relaxation::outlet::Inference;
use crate::relaxation::root::Root;

/// A column whose bound has raised its term by less than 10^-7 since the root is taken at its root
/// bound, which keeps it out of reasons. Its coefficient is most likely what rounding left of a
/// zero. The unit is that of a row with the multiplier 1. Raising this gives shorter reasons and
/// weaker inferences.
const NOISE: f64 = 1e-7;

/// `Σ terms ≤ bound`, which follows from the rows and the root bounds.
pub(super) struct Consequence {
    terms: Vec<Term>,
    bound: i128,
    /// The upper bounds that it implies, each with its term's index. If there are none, the
    /// inequality is violated, and this is a conflict.
    limits: Vec<(usize, i64)>,
}

impl Consequence {
    /// Propagates `sum` within the `present` bounds, but never prunes the `spared` column, which is
    /// the cost's below the root. Returns `None` if there is no conflict and nothing to prune. A
    /// term that isn't pruned, and still has its root bound, is replaced by that constant, so that
    /// explanations needn't scan it.
    pub fn new(
        sum: &Combination,
        root: &Root,
        present: &[(i64, i64)],
        spared: Option<u32>,
    ) -> Option<Self> {
        let noise = (NOISE * sum.scale) as i128;
        let (mut slack, mut magnitude) = (sum.bound, sum.bound.checked_abs()?);
        let nonzeros = || sum.coefficients.iter().copied().enumerate().filter(|it| it.1 != 0);
        // A term's least value at the root, and its least value now. A rise within the noise is
        // ignored.
        let lows = |column: usize, coefficient: i64| {
            let least = |(low, high): (i64, i64)| {
                i128::from(coefficient) * i128::from(if coefficient > 0 { low } else { high })
            };
            let (at_root, now) = (least(root.bounds[column]), least(present[column]));
            (at_root, if now.saturating_sub(at_root) > noise { now } else { at_root })
        };
        for (column, coefficient) in nonzeros() {
            let (low, high) = root.bounds[column];
            let reach = i128::from(coefficient).abs() * i128::from(low.abs().max(high.abs()));
            magnitude = magnitude.checked_add(reach).filter(|&it| it < Term::LARGEST_MAGNITUDE)?;
            slack -= lows(column, coefficient).1;
        }

        let mut consequence = Self { terms: Vec::new(), bound: sum.bound, limits: Vec::new() };
        for (column, coefficient) in nonzeros() {
            let ((at_root, now), (low, high)) = (lows(column, coefficient), present[column]);
            let highest =
                i128::from(coefficient) * i128::from(if coefficient > 0 { high } else { low });
            let is_pruned = slack >= 0 && highest - now > slack && Some(column as u32) != spared;
            if !is_pruned && now == at_root {
                consequence.bound -= at_root;
                continue;
            }
            // A negated literal counts from 0 again, which shifts the term by a constant.
            let int = Int::from(root.bases[column]);
            let (int, coefficient) = if coefficient > 0 {
                (int, coefficient)
            } else {
                (-int, coefficient.checked_neg()?)
            };
            let shift = i128::from(coefficient) * i128::from(int.offset);
            consequence.bound -= shift;
            if is_pruned {
                let limit = (now - shift + slack).div_euclid(coefficient.into());
                consequence.limits.push((consequence.terms.len(), saturate(limit)));
            }
            consequence.terms.push(Term { coefficient, base: int.base });
        }
        (slack < 0 || !consequence.limits.is_empty()).then_some(consequence)
    }
}

impl Inference for Consequence {
    fn apply(&self, first: u32, state: &mut State) -> Result<(), Conflict> {
        let Self { terms, limits, .. } = self;
        state.spend(terms.len());
        if limits.is_empty() {
            return state.imply_lazily(Atom::FALSE, first + terms.len() as u32);
        }
        limits.iter().try_for_each(|&(index, limit)| {
            state.imply_lazily(!terms[index].base.at_least(limit + 1), first + index as u32)
        })
    }

    /// One for each term, and a last one for the conflict.
    fn payloads(&self) -> u32 {
        self.terms.len() as u32 + 1
    }

    fn explain(
        &self,
        index: usize,
        needed: Atom,
        past: Past,
        sums: &mut SumReasons,
        reason: &mut Vec<Atom>,
    ) {
        sums.explain(self.terms.iter().copied(), self.bound, (index, needed), past, reason);
    }
}
