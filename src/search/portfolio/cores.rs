//! Core-guided search on a weighted sum (Gange, Berg, Demirović and Stuckey, *Core-Guided and
//! Core-Boosted Search for CP*).
//!
//! Every term is assumed to be at its least. Of the terms in a core, one has to be higher, so a
//! new integer for their total starts above their lower bounds, and takes over the weight that
//! they have in common. The sum always equals the cost, and its lower bound rises with each core.

use std::cmp::Reverse;

use super::subsolver::{Started, Subsolver};
use crate::engine::{Atom, Int};
use crate::lower::{self, WeightedSum};
use crate::search::worker::{Context, Outcome, Run, Worker};
use crate::sharing::Stop;

/// Shrinking a core and raising its total may each take so many turns' ticks.
const TURNS_PER_REFINEMENT: u64 = 4;
/// Each run for that gets one part in so many of a restart's conflicts.
const REFINEMENT_DIVISOR: u64 = 4;
/// Once all terms are assumed, a run that finds no core raises the budget of conflicts by one part
/// in so many.
const BUDGET_GROWTH_DIVISOR: u64 = 8;

struct Summand {
    weight: i64,
    int: Int,
    /// A total waits until the others have no more cores, so that the first cores are disjoint.
    is_waiting: bool,
}

pub(super) struct Cores {
    cost: Int,
    summands: Vec<Summand>,
    constant: i64,
    /// Lighter terms aren't assumed yet.
    stratum: i64,
    conflicts: u64,
}

impl Cores {
    /// `None` unless the cost is a sum of several terms.
    pub fn start(worker: &mut Worker) -> Started<'static> {
        let Context { job, state, ints, .. } = worker.context();
        let stated = &job.presolved.cost;
        let terms = stated.terms.iter().map(|&(weight, it)| (weight, ints[it.index()]));
        let WeightedSum { terms, constant } = WeightedSum::new(terms, stated.constant, state)?;
        let summand = |&(weight, int)| Summand { weight, int, is_waiting: false };
        (terms.len() > 1).then_some(Box::new(Self {
            cost: worker.cost()?,
            summands: terms.iter().map(summand).collect(),
            constant,
            stratum: terms.iter().map(|term| term.0).max()?,
            conflicts: worker.job().tuning.restart_scale,
        }))
    }

    /// Passes the sum's lower bound on to the cost, and the cost's upper bound on to the terms.
    fn harden(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.restart()?;
        let lows: Vec<i64> =
            self.summands.iter().map(|it| worker.engine().state.lower(it.int)).collect();
        let least = self.summands.iter().zip(&lows).map(|(summand, low)| summand.weight * low);
        let dual_bound = self.constant + least.sum::<i64>();
        worker.deduce(self.cost.at_least(dual_bound))?;
        let slack = worker.engine().state.upper(self.cost).saturating_sub(dual_bound);
        for (summand, low) in self.summands.iter().zip(lows) {
            worker.deduce(summand.int.at_most(low.saturating_add(slack / summand.weight)))?;
        }
        worker.spend(4 * self.summands.len() as u64);
        Ok(())
    }

    /// Assumes more, once the present assumptions yield no core.
    fn widen(&mut self) {
        if self.summands.iter().any(|it| it.is_waiting) {
            self.summands.iter_mut().for_each(|it| it.is_waiting = false);
            return;
        }
        let lighter = self.summands.iter().map(|it| it.weight).filter(|&it| it < self.stratum);
        match lighter.max() {
            Some(weight) => self.stratum = weight.div_euclid(2) + 1,
            None => self.conflicts += self.conflicts.div_ceil(BUDGET_GROWTH_DIVISOR),
        }
    }

    /// `core` has the summands of which one is above its value. Returns the integer that rose.
    fn reformulate(&mut self, core: &[(usize, i64)], worker: &mut Worker) -> Result<Int, Stop> {
        worker.restart()?;
        let ints: Vec<Int> = core.iter().map(|it| self.summands[it.0].int).collect();
        let state = &worker.engine().state;
        let rise = |(&int, &(_, low)): (&Int, _)| Some(state.value_from(int, low + 1)? - low);
        let least_rise = ints.iter().zip(core).filter_map(rise).min().ok_or(Stop::Exhausted)?;
        let least = core.iter().map(|it| it.1).sum::<i64>() + least_rise;
        let total = if let [only] = ints[..] {
            only
        } else {
            let total = lower::post_total(&ints, worker.engine_at_root());
            let weight = core.iter().map(|it| self.summands[it.0].weight).min().unwrap_or_default();
            core.iter().for_each(|it| self.summands[it.0].weight -= weight);
            self.summands.retain(|summand| summand.weight > 0);
            self.summands.push(Summand { weight, int: total, is_waiting: true });
            total
        };
        worker.deduce(total.at_least(least))?;
        Ok(total)
    }
}

/// Raises an integer's lower bound by steps that double, for as long as short runs refute them.
fn exhaust(int: Int, run: Run, deadline: u64, worker: &mut Worker) -> Result<(), Stop> {
    let mut step: i64 = 0;
    while worker.ticks() < deadline && worker.engine().state.fixed(int).is_none() {
        let assumptions = &[int.at_most(worker.engine().state.lower(int).saturating_add(step))];
        if worker.attempt(Run { assumptions, ..run })? != Outcome::Refuted(0) {
            break;
        }
        step = step.saturating_mul(2).saturating_add(1);
    }
    Ok(())
}

impl Subsolver for Cores {
    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        self.summands.sort_by_key(|summand| Reverse(summand.weight));
        let state = &worker.engine().state;
        let assumed: Vec<(usize, i64)> = (self.summands.iter().enumerate())
            .filter(|(_, it)| it.weight >= self.stratum && !it.is_waiting)
            .map(|(index, it)| (index, state.lower(it.int)))
            .collect();
        let assumptions: &[Atom] = &assumed
            .iter()
            .map(|&(index, low)| self.summands[index].int.at_most(low))
            .collect::<Vec<_>>();
        let run = Run::plain(assumptions, self.conflicts);
        let refuted = match worker.attempt(run)? {
            Outcome::Refuted(refuted) => refuted,
            Outcome::Overtaken => return Ok(()),
            Outcome::Solved | Outcome::OutOfConflicts => {
                self.widen();
                return self.harden(worker);
            }
        };
        let tuning = worker.job().tuning;
        let short = Run { conflicts: tuning.restart_scale.div_ceil(REFINEMENT_DIVISOR), ..run };
        let deadline =
            |worker: &Worker| worker.ticks() + TURNS_PER_REFINEMENT * tuning.ticks_per_turn;
        let core = worker.core(assumptions, refuted);
        let core = worker.shrink_core(core, short, deadline(worker))?;
        let core: Vec<_> = core.into_iter().map(|index| assumed[index]).collect();
        worker.note_effect_if(true);
        let total = self.reformulate(&core, worker)?;
        exhaust(total, short, deadline(worker), worker)?;
        self.harden(worker)
    }
}
