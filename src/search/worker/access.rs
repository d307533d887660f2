//! What a strategy may see of its worker, and the little that it may change outside a run.

use std::sync::Arc;

use fastrand::Rng;

use super::Worker;
use super::last_values::LastValues;
use super::progress::Gains;
use super::solver::Solver;
use crate::engine::{Engine, Int, Snapshot, State};
use crate::model::VarId;
use crate::search::job::Job;
use crate::search::lp::Lp;
use crate::sharing::{Solution, Statistics, StrategyId, Technique};

/// What it takes to choose a run's assumptions. It can't start a run or reach the team.
pub struct Context<'a> {
    pub job: Job<'a>,
    /// For reading domains and counting ticks.
    pub state: &'a mut State,
    /// The engine's integer for each variable of the presolved model.
    pub ints: &'a [Int],
    pub lp: &'a Lp,
    pub rng: &'a mut Rng,
}

impl<'a> Worker<'a> {
    pub fn job(&self) -> Job<'a> {
        self.solver.job
    }

    /// Its number among the workers of all ranks.
    pub fn number(&self) -> usize {
        self.contact.link.number()
    }

    pub fn context(&mut self) -> Context<'_> {
        let Solver { job, engine, ints, relaxed, rng, .. } = &mut self.solver;
        Context { job: *job, state: &mut engine.state, ints, lp: &relaxed.lp, rng }
    }

    pub fn engine(&self) -> &Engine {
        &self.solver.engine
    }

    /// Returns to the root, for a strategy to add its own variables, propagators or facts.
    pub fn engine_at_root(&mut self) -> &mut Engine {
        self.solver.engine.backtrack(0);
        &mut self.solver.engine
    }

    /// The integer for a variable of the original model.
    pub fn int(&self, variable: VarId) -> Int {
        self.solver.int(variable)
    }

    /// What is minimised: the objective, or its negation.
    pub fn cost(&self) -> Option<Int> {
        self.solver.cost
    }

    /// Whether each solution of a satisfaction problem is wanted.
    pub fn lists_solutions(&self) -> bool {
        self.job().lists_solutions()
    }

    /// The best solution of any worker at this moment.
    pub fn incumbent(&self) -> Option<Arc<Solution>> {
        self.contact.link.bounds().0
    }

    pub fn has_incumbent(&self) -> bool {
        self.contact.has_better_than(None)
    }

    /// Whether the team has a better solution than the engine knows of. A restart takes it in.
    pub fn is_behind(&self) -> bool {
        self.contact.has_better_than(self.incumbent_cost())
    }

    /// The cost that the engine has to beat: the incumbent's, as of the last restart.
    pub fn incumbent_cost(&self) -> Option<i64> {
        self.solver.incumbent_cost
    }

    /// The values of the engine's variables in the incumbent, as of the last restart.
    pub fn guide(&self) -> Option<Arc<Snapshot>> {
        self.solver.branchers.guide.clone()
    }

    /// Whether there is a guide, or the next restart should bring one.
    pub fn has_guide(&self) -> bool {
        self.solver.branchers.guide.is_some() || self.is_behind()
    }

    /// The team's best few solutions. A lone worker has none.
    pub fn pool(&self) -> Option<Vec<Arc<Solution>>> {
        (self.contact.link.listeners() > 0).then(|| self.contact.link.pool())
    }

    /// Whether there are machines whose tasks a run can put in order.
    pub fn has_orders(&self) -> bool {
        self.solver.branchers.orders.applies()
    }

    pub fn lp(&self) -> &Lp {
        &self.solver.relaxed.lp
    }

    /// Whether a run that needs the LP may start.
    pub fn can_afford_lp(&self) -> bool {
        self.lp().is_affordable(self.ticks())
    }

    /// Gives the LP back the credit for ticks that have led to a better solution.
    pub fn refund_lp(&mut self, ticks: u64) {
        self.solver.relaxed.lp.refund(ticks);
    }

    pub fn last_values(&mut self) -> &mut LastValues {
        &mut self.solver.last_values
    }

    pub fn is_short_of_memory(&self) -> bool {
        self.contact.shortages > 0
    }

    /// All the work that it has done, on its engine or elsewhere.
    pub fn ticks(&self) -> u64 {
        self.engine().state.ticks()
    }

    /// Counts work that was done outside the engine.
    pub fn spend(&mut self, ticks: u64) {
        self.solver.engine.state.spend(ticks as usize);
    }

    pub fn count_moves(&mut self, moves: u64) {
        self.contact.progress.local_moves += moves;
    }

    /// Takes on the statistics of what was done before its engine was built.
    pub fn count_head_start(&mut self, work: Statistics) {
        self.count_moves(work.local_moves);
        let techniques = &mut self.contact.progress.techniques;
        *techniques = techniques.union(work.techniques);
    }

    /// How many ticks a strategy's turn lasts at present.
    pub fn turn_ticks(&self) -> u64 {
        self.solver.turn_ticks()
    }

    /// From now on, this strategy gets the credit for what is found.
    pub fn begin_turn(&mut self, strategy: StrategyId) {
        self.contact.progress.strategy = Some(strategy);
        self.contact.progress.gains = Gains::default();
    }

    /// What has been achieved since the turn began.
    pub fn gains(&self) -> Gains {
        self.contact.progress.gains
    }

    pub fn note_if(&mut self, has_acted: bool, technique: Technique) {
        self.contact.progress.techniques.insert_if(has_acted, technique);
    }

    /// Notes whether the strategy whose turn it is has had an effect.
    pub fn note_effect_if(&mut self, has_acted: bool) {
        if let Some(strategy) = self.contact.progress.strategy {
            self.note_if(has_acted, Technique::Strategy(strategy));
        }
    }
}
