//! When a worker builds its linear relaxation, and at which nodes it solves it.
//!
//! All its work is paid for from a credit of `effort`, which grows at a rate that follows its
//! `worth`. So one that is of no use takes a few percent of the search, and may never be built.

mod advice;
mod effort;
mod levels;
mod setup;
mod worth;

use std::rc::Rc;

use fastrand::Rng;

pub use advice::{Advice, Demand};

use super::job::Job;
use super::options::LpMode;
use crate::engine::{Engine, Int, State};
use crate::relaxation::{Counters, Level, LpResult, Outline, Relaxation, System};
use effort::Effort;
use levels::Levels;
use setup::Setup;
use worth::Worth;

/// The first credit, in ticks, which is enough for the root of a small model.
const FIRST_CREDIT: f64 = 150_000.0;
/// A linear model gets so many times the price of building on top, to be solved before all else.
const LINEAR_ADVANCE: f64 = 10.0;
/// From this rate on, the relaxation is strong: all strategies use it, and its own get most time.
const STRONG_RATE: f64 = 2.0;
/// If the first root closes this part of the gap, it earns so many times its ticks. That pays for
/// the first dives, whose solutions show what the bound is really worth.
const PROMISING_PART: f64 = 0.6;
const ROOT_REWARD: u64 = 2;
/// A strong first level works for so many times the price of the second before that is tried.
const TRIAL_DELAY: f64 = 50.0;
/// A spell begins once this part of an overdraft has been saved.
const SPELL_SAVINGS: f64 = 0.25;
/// A solve returns after so many ticks, so that the worker stays in touch.
const LONGEST_SOLVE: f64 = 3e6;
/// A node that needs no solution stops after so many pivots. Later ones seldom raise the bound.
const PIVOTS_FOR_BOUND: u64 = 20;
/// Pruning and solving could take turns for ever on wide domains. They stop after so many turns.
const SOLVES_AT_NODE: u32 = 4;
const SOLVES_AT_ROOT: u32 = 30;

pub struct Lp {
    /// `None` if it is turned off, or the model has nothing to relax or too much.
    levels: Option<Levels>,
    setup: Setup,
    effort: Effort,
    worth: Worth,
    /// Whether the root has been solved since the incumbent or the level last changed.
    is_root_solved: bool,
    /// The ticks of building and of solves at the root, which serve all strategies.
    root_ticks: u64,
    has_root_reward: bool,
    is_in_spell: bool,
    /// The solves that have pruned since the last decision or conflict.
    prunings: u32,
}

impl Lp {
    /// `ints` are by variable of the presolved model.
    pub fn new(
        job: Job,
        outline: Outline,
        system: Option<Rc<System>>,
        ints: &[Int],
        cost: Option<Int>,
        state: &State,
    ) -> Self {
        let setup @ Setup { mode, is_linear, .. } = Setup::of(job);
        let worth = Worth {
            is_linear,
            has_float_cost: job.model.has_float_objective(),
            ..Worth::default()
        };
        let rate = if mode == LpMode::Full { f64::INFINITY } else { worth.rate(0) };
        // A linear model's clauses are rows like its others.
        let level = if mode == LpMode::Full || is_linear { Level::Second } else { Level::First };
        let objective = || cost.map(|cost| setup::objective(job, ints, cost));
        let has_rows = |it: &Rc<System>| mode != LpMode::Off && it.has_integers(state);
        let is_usable = outline.is_usable() || system.as_ref().is_some_and(has_rows);
        let levels = is_usable.then(|| Levels::new(outline, objective(), system, level));
        let price = levels.as_ref().filter(|_| is_linear).map_or(0, Levels::price);
        Self {
            effort: Effort::new(rate, FIRST_CREDIT + LINEAR_ADVANCE * price as f64, state.ticks()),
            levels,
            setup,
            worth,
            is_root_solved: false,
            root_ticks: 0,
            has_root_reward: false,
            is_in_spell: true,
            prunings: 0,
        }
    }

    pub fn exists(&self) -> bool {
        self.levels.is_some()
    }

    /// `None` until it is built.
    pub fn relaxation(&self) -> Option<&Relaxation> {
        self.levels.as_ref()?.current()
    }

    pub fn counters(&self) -> Counters {
        self.levels.as_ref().map(Levels::counters).unwrap_or_default()
    }

    pub fn root_ticks(&self) -> u64 {
        self.root_ticks
    }

    /// Whether there is credit for a run that needs it.
    pub fn is_affordable(&self, now: u64) -> bool {
        self.levels.as_ref().is_some_and(|levels| self.effort.credit(now) > levels.price() as f64)
    }

    pub fn is_strong(&self) -> bool {
        self.exists() && self.effort.rate >= STRONG_RATE
    }

    /// Whether the root has to be solved before any other node.
    pub fn needs_root(&self) -> bool {
        !self.is_root_solved
    }

    /// Whether a run with this demand solves it at present.
    #[inline]
    pub fn serves(&mut self, demand: Demand, now: u64) -> bool {
        match demand {
            _ if !self.exists() => false,
            Demand::None => false,
            Demand::IfStrong => self.is_strong() && self.is_affordable(now),
            Demand::InSpells => {
                let is_saved =
                    || self.effort.credit(now) > SPELL_SAVINGS * self.effort.overdraft(now);
                self.is_in_spell = (self.is_in_spell || is_saved()) && self.is_affordable(now);
                self.is_in_spell
            }
            Demand::Always => true,
        }
    }

    /// Gives back ticks that have led to a better solution.
    pub fn refund(&mut self, ticks: u64) {
        self.effort.refund(ticks);
    }

    /// Takes the `incumbent`'s cost, and changes to the level of rows that promises most.
    pub fn note_restart(&mut self, incumbent: Option<f64>, now: u64) {
        if !self.exists() {
            return;
        }
        self.is_root_solved &= std::mem::replace(&mut self.worth.incumbent, incumbent) == incumbent;
        self.prunings = 0;
        self.review(now);
        let spare =
            if self.is_strong() { self.effort.spent as f64 / TRIAL_DELAY } else { f64::INFINITY };
        self.is_root_solved &= !self.levels.as_mut().is_some_and(|it| it.choose(incumbent, spare));
    }

    pub fn note_decision(&mut self) {
        self.prunings = 0;
    }

    pub fn note_conflict(&mut self, was_in_use: bool, now: u64) {
        if was_in_use {
            self.worth.note_conflict(self.prunings > 0);
            self.review(now);
        }
        self.prunings = 0;
    }

    fn review(&mut self, now: u64) {
        self.effort.set_rate(self.worth.rate(now), now);
    }

    /// At a fixpoint, which is the root's for as long as it [needs that](Lp::needs_root).
    pub fn solve(&mut self, wants_solution: bool, engine: &mut Engine, rng: &mut Rng) -> Advice {
        let now = engine.state.ticks();
        let budget = self.effort.credit(now) + self.effort.overdraft(now);
        if budget <= 0.0 {
            return Advice::GiveUp;
        }
        let budget = budget.min(LONGEST_SOLVE) as u64;
        if engine.state.level() == 0 {
            let advice = self.solve_root(budget, engine, rng);
            self.root_ticks += engine.state.ticks() - now;
            return advice;
        }
        if self.prunings >= SOLVES_AT_NODE {
            return Advice::BranchOnSolution;
        }
        let pivots = if wants_solution { u64::MAX } else { PIVOTS_FOR_BOUND };
        let result =
            self.work(engine, |relaxation, engine| relaxation.solve(engine, budget, pivots));
        self.advise(result)
    }

    fn solve_root(&mut self, budget: u64, engine: &mut Engine, rng: &mut Rng) -> Advice {
        if let Some(levels) = self.levels.as_mut().filter(|levels| levels.current().is_none()) {
            let started = engine.state.ticks();
            if let Some(bound) = levels.untouched_bound(&engine.state) {
                self.worth.propagated_bound = bound as f64;
            }
            let relaxation = levels.build(engine);
            if self.setup.dual_noise > 0.0 {
                relaxation.perturb_duals(self.setup.dual_noise, rng.fork());
            }
            self.effort.pay(started, engine.state.ticks());
            return Advice::Propagate;
        }
        let result = match self.prunings < SOLVES_AT_ROOT {
            true => {
                self.work(engine, |relaxation, engine| relaxation.solve(engine, budget, u64::MAX))
            }
            false => Some(LpResult::Solved),
        };
        let bound = self.relaxation().and_then(|it| it.root_solution()).map(|it| it.cost);
        self.worth.root_bound = bound.into_iter().chain(self.worth.root_bound).reduce(f64::max);
        if matches!(result, Some(LpResult::Solved | LpResult::Failed)) {
            self.finish_root();
        }
        self.review(engine.state.ticks());
        if result == Some(LpResult::Interrupted) { Advice::Propagate } else { self.advise(result) }
    }

    fn advise(&mut self, result: Option<LpResult>) -> Advice {
        match result {
            Some(LpResult::Prunes) => {
                self.prunings += 1;
                Advice::Propagate
            }
            Some(LpResult::Solved) => Advice::BranchOnSolution,
            Some(LpResult::Interrupted | LpResult::Failed) | None => Advice::Branch,
        }
    }

    fn finish_root(&mut self) {
        let Some(levels) = &mut self.levels else { return };
        if let Some(relaxation) = levels.current().filter(|_| !levels.has_solved_root()) {
            log_root(relaxation, self.setup.objective_sign);
        }
        (self.is_root_solved, self.worth.is_explored) = (true, levels.note_root());
        let is_promising =
            self.worth.closed().map_or(self.setup.is_linear, |it| it > PROMISING_PART);
        if is_promising && !std::mem::replace(&mut self.has_root_reward, true) {
            self.effort.refund(ROOT_REWARD * self.root_ticks);
        }
    }

    /// Charges the relaxation for the ticks that `work` takes. `None` if it isn't built.
    pub fn work<T>(
        &mut self,
        engine: &mut Engine,
        work: impl FnOnce(&mut Relaxation, &mut Engine) -> T,
    ) -> Option<T> {
        let relaxation = self.levels.as_mut()?.current_mut()?;
        let started = engine.state.ticks();
        let result = work(relaxation, engine);
        self.effort.pay(started, engine.state.ticks());
        Some(result)
    }
}

fn log_root(relaxation: &Relaxation, objective_sign: Option<f64>) {
    let ((rows, columns), cuts) = (relaxation.size(), relaxation.counters().cuts);
    let bound = relaxation.root_solution().zip(objective_sign);
    let bound = bound.map(|(root, sign)| format!(", root bound {:.2}", sign * root.cost + 0.0));
    log::info!("LP: {rows} rows, {columns} columns, {cuts} cuts{}", bound.unwrap_or_default());
}
