//! The only part of the relaxation that infers anything: exact propagation of one inequality.
//!
//! An inequality that prunes is kept until backtracking, to explain what it did.

use std::cell::RefCell;
use std::rc::Rc;

use super::bounds::Bounds;
use super::combination::Combination;
use crate::engine::{
    Atom, Cell, Conflict, Int, Past, Priority, Propagator, State, Subscriptions, saturate,
};
use crate::propagators::{SumReasons, Term};

/// A term that has risen from the root by less than this, in units of the objective or of the
/// strongest row, is rounding noise. It is left out of reasons.
const NOISE: f64 = 1e-7;

/// `Σ terms ≤ bound`, which follows from the rows and the root bounds.
pub struct Consequence {
    terms: Vec<Term>,
    bound: i128,
    /// The upper bounds that it gives, each with its term's index. Without any, it is violated.
    limits: Vec<(usize, i64)>,
}

impl Consequence {
    /// `None` if the combination prunes nothing, the bounds of the `spared` column aside. Terms
    /// that neither are pruned nor have left the root give way to their root bounds.
    pub fn new(sum: &Combination, bounds: &Bounds, spared: Option<u32>) -> Option<Self> {
        let noise = (NOISE * sum.scale) as i128;
        let (mut slack, mut magnitude) = (sum.bound, sum.bound.checked_abs()?);
        let nonzeros = || sum.coefficients.iter().copied().enumerate().filter(|it| it.1 != 0);
        // A term's least value at the root, and now unless that is only noise.
        let lows = |column: usize, coefficient: i64| {
            let least = |(low, high): (i64, i64)| {
                i128::from(coefficient) * i128::from(if coefficient > 0 { low } else { high })
            };
            let (root, now) = (least(bounds.root[column]), least(bounds.now[column]));
            (root, if now.saturating_sub(root) > noise { now } else { root })
        };
        for (column, coefficient) in nonzeros() {
            let (low, high) = bounds.root[column];
            let reach = i128::from(coefficient).abs() * i128::from(low.abs().max(high.abs()));
            magnitude = magnitude.checked_add(reach).filter(|&it| it < Term::LARGEST_MAGNITUDE)?;
            slack -= lows(column, coefficient).1;
        }

        let mut consequence = Self { terms: Vec::new(), bound: sum.bound, limits: Vec::new() };
        for (column, coefficient) in nonzeros() {
            let ((root, now), (low, high)) = (lows(column, coefficient), bounds.now[column]);
            let highest =
                i128::from(coefficient) * i128::from(if coefficient > 0 { high } else { low });
            let is_pruned = slack >= 0 && highest - now > slack && Some(column as u32) != spared;
            if !is_pruned && now == root {
                consequence.bound -= root;
                continue;
            }
            // A negated literal counts from 0 again, which shifts the term by a constant.
            let int = Int::from(bounds.bases[column]);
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

/// Where the relaxation leaves an inequality for the propagator's next run.
pub type Inbox = Rc<RefCell<Option<Consequence>>>;

pub struct ConsequencePropagator {
    inbox: Inbox,
    /// Each with the payload of its first term. The payload after its last stands for its failure.
    kept: Vec<(u32, Consequence)>,
    /// How many of them belong to the current branch.
    depth: Cell,
    reasons: SumReasons,
}

impl ConsequencePropagator {
    pub fn new(inbox: Inbox, depth: Cell) -> Self {
        Self { inbox, kept: Vec::new(), depth, reasons: SumReasons::default() }
    }
}

impl Propagator for ConsequencePropagator {
    fn subscribe(&mut self, _: &mut Subscriptions) -> Priority {
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Some(consequence) = self.inbox.take() else { return Ok(()) };
        self.kept.truncate(state.get(self.depth) as usize);
        let first = self.kept.last().map_or(0, |(first, it)| first + it.terms.len() as u32 + 1);
        self.kept.push((first, consequence));
        // Nothing at the root is ever explained.
        if state.level() > 0 {
            state.set(self.depth, self.kept.len() as i64);
        }
        let (_, Consequence { terms, limits, .. }) = &self.kept[self.kept.len() - 1];
        state.spend(terms.len());
        if limits.is_empty() {
            return state.imply_lazily(Atom::FALSE, first + terms.len() as u32);
        }
        limits.iter().try_for_each(|&(index, limit)| {
            state.imply_lazily(!terms[index].base.at_least(limit + 1), first + index as u32)
        })
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (first, consequence) = &self.kept[self.kept.partition_point(|it| it.0 <= payload) - 1];
        let (terms, pruned) = (consequence.terms.iter().copied(), (payload - first) as usize);
        self.reasons.explain(terms, consequence.bound, (pruned, needed), past, reason);
    }
}
