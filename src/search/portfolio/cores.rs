//! The strategy `cores`: core-guided search on a weighted sum (Gange, Berg, Demirović and Stuckey,
//! *Core-Guided and Core-Boosted Search for CP*).
//!
//! We assume that every term is at its lower bound. A refutation gives a core: terms of which at
//! least one must be higher. So their total is above the sum of their lower bounds. We add an
//! integer for that total, and move the weight that the terms have in common onto it. For example,
//! with Booleans `3x + 5y` and the core `{x, y}`, the sum becomes `3t + 2y` with `t = x + y ≥ 1`.
//! The sum always equals the cost, and each core raises its lower bound.

use std::cmp::Reverse;

use super::subsolver::{Started, Subsolver};
use crate::engine::{Atom, Expression, Int};
use crate::lower::{self, WeightedSum};
use crate::search::worker::{Context, Outcome, Run, Worker};
use crate::sharing::Stop;

/// Time limit for core minimisation, and again for core exhaustion: 4 times `ticks_per_turn`.
/// Raising this gives better cores, but fewer.
const TURNS_PER_REFINEMENT: u64 = 4;
/// Conflict limit for each run of core minimisation or exhaustion: a quarter of `restart_scale`. A
/// larger divisor gives up sooner on each.
const REFINEMENT_DIVISOR: u64 = 4;
/// Once all terms are assumed, each run that finds no core adds an eighth to the budget of
/// conflicts. A larger divisor makes it grow more slowly.
const BUDGET_GROWTH_DIVISOR: u64 = 8;

struct Summand {
    weight: i64,
    int: Int,
    /// A new total isn't assumed until the other terms yield no more cores. That keeps the first
    /// cores disjoint, and those are the easy ones to find.
    is_waiting: bool,
}

pub(super) struct Cores {
    cost: Int,
    summands: Vec<Summand>,
    constant: i64,
    /// Only terms of at least this weight are assumed. Cores among heavy terms raise the bound
    /// most, so they come first.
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

    /// Raises the cost's lower bound to that of the sum, and caps each term at what the gap to the
    /// incumbent still allows.
    fn harden(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.restart()?;
        let lows: Vec<i64> =
            self.summands.iter().map(|it| worker.engine().state.lower(it.int)).collect();
        let least = self.summands.iter().zip(&lows).map(|(summand, low)| summand.weight * low);
        let dual_bound = self.constant + least.sum::<i64>();
        let state = &worker.engine().state;
        state.trace(|tracer| {
            let terms = self.summands.iter().map(|it| (-i128::from(it.weight), it.int));
            tracer.claim(Expression::new(
                terms.chain([(1, self.cost)]),
                -i128::from(self.constant),
                state,
            ));
        });
        worker.deduce(self.cost.at_least(dual_bound))?;
        let slack = worker.engine().state.upper(self.cost).saturating_sub(dual_bound);
        for (summand, low) in self.summands.iter().zip(lows) {
            worker.deduce(summand.int.at_most(low.saturating_add(slack / summand.weight)))?;
        }
        worker.spend(4 * self.summands.len() as u64);
        Ok(())
    }

    /// After a run without a core: assumes the waiting totals, or else lighter terms. If all are
    /// assumed already, it raises the budget.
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

    /// Rewrites the sum for a core, given as indices of summands with the values that were assumed
    /// for them. Returns the integer whose lower bound rose.
    fn reformulate(&mut self, core: &[(usize, i64)], worker: &mut Worker) -> Result<Int, Stop> {
        worker.restart()?;
        let ints: Vec<Int> = core.iter().map(|it| self.summands[it.0].int).collect();
        let state = &worker.engine().state;
        let rise = |(&int, &(_, low)): (&Int, _)| Some(state.value_from(int, low + 1)? - low);
        let Some(least_rise) = ints.iter().zip(core).filter_map(rise).min() else {
            return worker.derive_if_traced(Atom::FALSE).and(Err(Stop::Exhausted));
        };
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
        worker.derive_if_traced(total.at_least(least))?;
        worker.deduce(total.at_least(least))?;
        Ok(total)
    }
}

/// Core exhaustion: raises an integer's lower bound in doubling steps, for as long as short runs
/// refute the values below.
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
