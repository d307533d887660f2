//! When a worker builds its linear relaxation (LP), and at which nodes it solves it.
//!
//! An LP decides some models and only slows others, and we can't tell which in advance. So all its
//! work is paid from a credit (`effort`), which the rest of the search earns at a rate that follows
//! the LP's results (`worth`). A useless LP takes a few percent of the time, and may never be
//! built.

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

/// The LP starts with 150,000 ticks, which is enough for the root of a small model. Raising this
/// solves larger roots at once, and delays every model that has no use for them.
const FIRST_CREDIT: f64 = 150_000.0;
/// A linear model also gets 10 times the ticks of building its LP, so that the root is solved
/// before anything else is tried. With less, search starts before the root is finished.
const LINEAR_ADVANCE: f64 = 10.0;
/// Against a poor first solution, even a tight bound seems to close little of the gap. So the LP of a linear
/// model stays strong until it has had 20 times the work of its root, which is enough for some dives, or for
/// about 2 s.
const LINEAR_TRIAL: u64 = 20;
const LONGEST_LINEAR_TRIAL: u64 = 300_000_000;
/// From a rate of 2, which is two thirds of the time, the LP is **strong**: the other strategies
/// solve it too, and its own get most of the turns. Lowering this does that for weaker bounds.
const STRONG_RATE: f64 = 2.0;
/// A strong first level may finish the search by itself. So the second is tried only once the LP
/// has worked for 50 times as long as building that takes. Lowering this tries it sooner.
const TRIAL_DELAY: f64 = 50.0;
/// Resume solving the LP when its credit is above 25% of the debt limit. Lowering this gives more
/// and shorter spells, each of which first has to catch up with a search that has moved on.
const SPELL_SAVINGS: f64 = 0.25;
/// A solve returns after 3 million ticks, so that the worker can hear from the others and notice a
/// stop. The next goes on from the same basis. Raising this makes the worker slower to react.
const LONGEST_SOLVE: f64 = 3e6;
/// If the brancher doesn't need the LP's solution, a node stops after 20 pivots. The dual simplex
/// has a valid bound at any point, and later pivots seldom raise it. More make each node dearer.
const PIVOTS_FOR_BOUND: u64 = 20;
/// The LP prunes, propagation moves more bounds, and the LP can prune again. On wide domains that
/// could go on for ever, so we branch after 4 such solves at a node. The root gets 30, because what
/// it prunes lasts. Raising these prunes a little more, at a solve each.
const SOLVES_AT_NODE: u32 = 4;
const SOLVES_AT_ROOT: u32 = 30;

pub struct Lp {
    /// `None` if the LP is turned off, or the model has nothing to relax, or is too large.
    levels: Option<Levels>,
    setup: Setup,
    effort: Effort,
    worth: Worth,
    /// Whether the root has been solved since the incumbent or the level last changed.
    is_root_solved: bool,
    /// The ticks of building and of solves at the root.
    root_ticks: u64,
    /// The same when the root was first finished.
    first_root_ticks: Option<u64>,
    /// Whether a run with [`Demand::InSpells`] is solving the LP at present, or waiting for credit.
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
            has_shrunk: job.start.is_some(),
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
            first_root_ticks: None,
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

    pub fn relaxation_mut(&mut self) -> Option<&mut Relaxation> {
        self.levels.as_mut()?.current_mut()
    }

    pub fn counters(&self) -> Counters {
        self.levels.as_ref().map(Levels::counters).unwrap_or_default()
    }

    /// Whether the LP has credit, and enough of it to be built if it isn't yet.
    pub fn is_affordable(&self, now: u64) -> bool {
        self.levels.as_ref().is_some_and(|levels| self.effort.credit(now) > levels.price() as f64)
    }

    pub fn is_strong(&self) -> bool {
        self.exists() && self.effort.rate >= STRONG_RATE
    }

    /// The ticks that it may take for each tick of other work, if the model is linear and the LP strong.
    pub fn rate_if_leading(&self) -> Option<f64> {
        (self.setup.is_linear && self.is_strong()).then_some(self.effort.rate)
    }

    /// Whether the root has to be solved before any other node.
    pub fn needs_root(&self) -> bool {
        !self.is_root_solved
    }

    /// Whether a run with this demand should solve the LP at present.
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

    /// Gives back ticks that have led to a better solution, so that a successful LP can go on.
    pub fn refund(&mut self, ticks: u64) {
        self.effort.refund(ticks);
    }

    /// Judges the LP again by the `incumbent`'s cost, and changes to the level that promises most.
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

    /// Sets the rate to what the LP is worth now.
    fn review(&mut self, now: u64) {
        let trial = self.first_root_ticks.map_or(u64::MAX, |it| LINEAR_TRIAL * it);
        self.worth.is_on_trial = self.effort.spent < trial.min(LONGEST_LINEAR_TRIAL);
        self.effort.set_rate(self.worth.rate(now), now);
    }

    /// Solves the LP at a fixpoint, and says what the node should do next. While the LP [needs its
    /// root](Lp::needs_root), the engine must be at the root.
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

    /// Works on the root LP. If the LP of the current `Level` of rows doesn't exist yet, this call
    /// only builds it. Otherwise it solves it, for at most `budget` ticks.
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
        self.first_root_ticks.get_or_insert(self.root_ticks);
    }

    /// Runs `work` on the LP, and pays for its ticks from the credit. `None` if the LP isn't built.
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
