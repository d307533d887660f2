//! Long chains of equations `total[i] = total[i - 1] + step[i]`.
//!
//! On exact bounds, fixing one step moves all later totals, so one dive fills the trail with n²/2
//! events. Here the rows between totals lag: they let a bound fall behind by a part of its domain,
//! and so move it only log n times. A few checkpoints stay exact, by a sum of all the steps from
//! each to the next, so that a limit on the last total still acts at once.

use hashbrown::HashMap;

use super::Lowering;
use super::sum::Sum;
use crate::engine::{Base, Int, IntVar, Lit};
use crate::graph::UnionFind;
use crate::model::{Comparison, Condition, Constraint};
use crate::propagators::{LinearAtMost, Term};

/// A dive along a shorter chain takes under 15 MB, and is left its exact bounds.
const FEWEST_LINKS: u64 = 512;
/// A total has so many times the range of its step. Where it is narrower, as a stock between tight
/// limits is, a push dies out after a few links anyway.
const LEAST_RANGE_IN_STEPS: u64 = 16;
/// Fixing a step costs an event for each checkpoint. With fewer, failures are noticed later.
const CHECKPOINTS: usize = 16;

/// An equation with two totals.
struct Link {
    sum: Sum,
    /// As they occur in the sum.
    totals: [IntVar; 2],
    /// How far the other terms can vary together.
    step: u64,
}

impl Lowering<'_> {
    /// Before any constraint: notes the totals of the long chains, and posts their checkpoints.
    pub(super) fn find_running_totals(&mut self) {
        let links = self.model.constraints.iter().filter_map(|it| self.link(it)).collect();
        for chain in chains(links) {
            if !self.settings.encodings.is_large(chain.len() as u64, FEWEST_LINKS) {
                continue;
            }
            let totals = chain.iter().flat_map(|link| link.totals);
            self.running_totals.extend(totals.map(IntVar::integer));
            for stretch in chain.chunks(chain.len().div_ceil(CHECKPOINTS).max(2)) {
                let Some(sum) = self.added_up(stretch) else { continue };
                for half in [sum.negated(), sum] {
                    let state = &self.engine.state;
                    let linear = LinearAtMost::new(Lit::TRUE, &half.terms, half.bound, state);
                    self.engine.post(linear);
                }
            }
        }
    }

    /// Whether a sum would carry pushes from one running total to another.
    pub(super) fn joins_running_totals(&self, sum: &Sum) -> bool {
        let is_total = |term: &&Term| matches!(term.base, Base::Var(var) if self.running_totals.contains(&var.integer()));
        !self.running_totals.is_empty() && sum.terms.iter().filter(is_total).count() >= 2
    }

    fn link(&self, constraint: &Constraint) -> Option<Link> {
        let Constraint::Holds(Condition::Linear(linear)) = constraint else { return None };
        if linear.comparison != Comparison::Equal || linear.terms.len() < 3 {
            return None;
        }
        let (mut sum, state) = (self.linear_sum(linear).ok()?, &self.engine.state);
        let range = |term: &Term| u64::try_from(term.upper(state) - term.lower(state));
        let range = |term: &Term| range(term).unwrap_or(u64::MAX);
        sum.terms.sort_by_key(range);
        let (steps @ [_, ..], &[narrower, wider]) = sum.terms.split_last_chunk()? else {
            return None;
        };
        let step = steps.iter().map(range).fold(0, u64::saturating_add);
        let least = step.saturating_mul(LEAST_RANGE_IN_STEPS);
        let total = |term: Term| match term {
            Term { coefficient: 1, base: Base::Var(var) } => Some(var),
            _ => None,
        };
        let totals = [total(narrower)?, total(wider)?];
        self.settings.encodings.is_large(range(&narrower), least).then_some(Link {
            sum,
            totals,
            step,
        })
    }

    /// The sum of successive links, in which the inner totals cancel. `None` if it overflows.
    fn added_up(&self, links: &[Link]) -> Option<Sum> {
        let (mut terms, mut bound, mut sign) = (Vec::new(), 0_i128, 1);
        for (index, link) in links.iter().enumerate() {
            if index > 0 && links[index - 1].totals.iter().any(|it| link.totals.contains(it)) {
                sign = -sign;
            }
            terms.extend(
                link.sum.terms.iter().map(|it| (sign * it.coefficient, Int::from(it.base))),
            );
            bound = bound.checked_add(i128::from(sign) * link.sum.bound)?;
        }
        self.sum(terms, bound.try_into().ok()?).ok()
    }
}

/// Lays the links end to end. Where a total has more than two, those with the least steps are its
/// own, and the others span several.
fn chains(mut links: Vec<Link>) -> Vec<Vec<Link>> {
    links.sort_by_key(|link| link.step);
    let ends = |link: &Link| link.totals.map(IntVar::integer);
    let mut connected = UnionFind::new(links.iter().flat_map(ends).max().map_or(0, |it| it + 1));
    // By total: the numbers of its links.
    let mut at: HashMap<usize, Vec<usize>> = HashMap::new();
    links.retain({
        let (at, mut kept) = (&mut at, 0);
        move |link| {
            let [first, second] = ends(link);
            let is_end = |total| at.get(&total).is_none_or(|links| links.len() < 2);
            let fits =
                is_end(first) && is_end(second) && connected.find(first) != connected.find(second);
            if fits {
                connected.join(first, second);
                ends(link).into_iter().for_each(|total| at.entry(total).or_default().push(kept));
                kept += 1;
            }
            fits
        }
    });
    let starts: Vec<usize> = links.iter().flat_map(ends).filter(|it| at[it].len() == 1).collect();
    let mut unused: Vec<Option<Link>> = links.into_iter().map(Some).collect();
    let follow = |mut total: usize| {
        let next = || {
            let link = at[&total].iter().find_map(|&number| unused[number].take())?;
            total = ends(&link).into_iter().find(|&it| it != total)?;
            Some(link)
        };
        Vec::from_iter(std::iter::from_fn(next))
    };
    starts.into_iter().map(follow).filter(|chain| chain.len() > 1).collect()
}
