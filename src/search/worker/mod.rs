//! One worker's engine with its branching, and the runs that strategies ask of it.

mod assumptions;
mod completing;
mod core;
mod decision;
mod descent;
mod enumeration;
mod exchange;
mod last_values;
mod mode;
mod probing;
mod progress;
mod relaxing;
mod run;
mod scout;
mod steps;
mod synchronisation;

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

pub use progress::Gains;
pub use run::{Outcome, Run};
pub use scout::Scout;
pub use steps::STEPS;

use super::branching::{AnnotatedSearch, DiverseSearch, FreeSearch, RelaxedSearch};
use super::job::Job;
use super::lp::Lp;
use super::options::LpMode;
use crate::engine::{Base, Engine, Int};
use crate::lower::{self, Failure, Lowered, Settings};
use crate::model::{Goal, VarId};
use crate::nonlinear::Completion;
use crate::relaxation::Room;
use crate::sharing::{Link, Solution, SolveError, Statistics, Stop, Technique, Techniques};
use crate::symmetry::Images;
use assumptions::Assumed;
use enumeration::Enumeration;
use exchange::Exchange;
use last_values::LastValues;
use mode::{Branchers, Mode};
use progress::Progress;
use steps::ObjectiveSteps;

/// A turn lasts at least one part in so many of all the work so far. Each change of strategy upsets
/// the activities, so a long search should have fewer of them.
const TURNS_PER_HISTORY: u64 = 256;

pub struct Worker<'a> {
    pub job: Job<'a>,
    pub link: Link<'a>,
    pub engine: Engine,
    /// By variable of the presolved model.
    pub ints: Vec<Int>,
    /// What is minimised: the objective, or its negation.
    pub cost: Option<Int>,
    /// The best solution of any worker, as of the last restart.
    pub incumbent: Option<Arc<Solution>>,
    /// The linear relaxation, with the work that it may take.
    pub lp: Lp,
    pub progress: Progress,
    pub rng: Rng,
    pub last_values: LastValues,
    /// Finds the values of the continuous floats, if there are any.
    completion: Option<Box<Completion>>,
    mode: Mode,
    branchers: Branchers,
    assumed: Assumed,
    /// The subtree that is being listed, if all solutions are wanted.
    enumeration: Option<Enumeration>,
    /// Maps nogoods through the symmetries, if the model has any.
    images: Option<Images<'a>>,
    exchange: Exchange,
}

impl<'a> Worker<'a> {
    pub fn lower(job: Job) -> Result<Lowered, Stop> {
        let room = match job.options.lp {
            LpMode::Auto | LpMode::Always => Room::USUAL,
            LpMode::Off => Room::default(),
            LpMode::Full => Room::UNLIMITED,
        };
        let settings =
            Settings { forward_cost: job.options.forward_cost, room, ..job.tuning.lowering };
        lower::lower_with(job.store, &job.presolved.model, settings).map_err(
            |failure| match failure {
                Failure::Infeasible => Stop::Exhausted,
                Failure::TooLarge(what) => Stop::Failed(SolveError::TooLarge(what)),
            },
        )
    }

    pub fn new(job: Job<'a>, link: Link<'a>) -> Result<Self, Stop> {
        let Job { model, presolved, options, tuning, .. } = job;
        let Lowered { mut engine, ints, order, outline, system, lean } = Self::lower(job)?;
        let steps = presolved.steps.iter().copied().map(Technique::Presolve);
        let mut techniques: Techniques =
            steps.chain(lean.into_iter().map(Technique::Lean)).collect();
        techniques.insert_if(!system.rows.is_empty(), Technique::FloatRows);
        techniques.insert_if(!system.functions.is_empty(), Technique::FloatFunctions);
        engine.seal();
        engine.reductions = tuning.reductions;
        engine.runs_before_creep_check = tuning.runs_before_creep_check;
        engine.audit_against(job.witnesses.to_vec());
        let originals: Vec<Int> =
            model.variables().map(|it| ints[presolved.representative(it).index()]).collect();
        let cost = match model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(objective) => Some(originals[objective.index()]),
            Goal::Maximize(objective) => Some(-originals[objective.index()]),
        };
        let system = model
            .has_floats()
            .then(|| Rc::new(completing::with_goal(system, job, &originals, cost)));
        let seed = options.seed.wrapping_add((link.number() as u64) << 32);
        let costs = presolved.cost.terms.iter().map(|&(weight, it)| (weight, ints[it.index()]));
        let group = job.group;
        let basis = options.sbds.basis().filter(|_| !group.is_empty());
        Ok(Self {
            branchers: Branchers {
                steps: ObjectiveSteps::default(),
                annotation: AnnotatedSearch::new(model, &originals, &mut engine, seed),
                relaxed: RelaxedSearch::default(),
                free: FreeSearch::new(&order, cost, costs, &tuning, &mut engine),
            },
            images: basis
                .map(|it| Images::new(group, it, &presolved.definitions, &ints, &engine.state)),
            completion: system.as_ref().map(|it| Box::new(Completion::new(it, &mut engine))),
            lp: Lp::new(job, outline, system, &ints, cost, &engine.state),
            assumed: Assumed::new(&mut engine),
            exchange: Exchange::new(link.listeners(), &ints, &engine),
            rng: Rng::with_seed(seed).fork(),
            job,
            link,
            engine,
            ints,
            cost,
            incumbent: None,
            progress: Progress { techniques, ..Progress::default() },
            last_values: LastValues::default(),
            mode: Mode::Annotation,
            enumeration: None,
        })
    }

    /// Probes the Booleans, and waits for a subtree if all solutions are wanted.
    pub fn prepare(&mut self) -> Result<(), Stop> {
        let model = self.job.model;
        if !self.job.options.no_presolve {
            let booleans = self.ints.iter().filter_map(|int| match int.base {
                Base::Lit(lit) => Some(lit),
                Base::Var(_) => None,
            });
            probing::probe_booleans(&mut self.engine, booleans)?;
            self.progress
                .techniques
                .insert_if(self.engine.counters.nogoods > 0, Technique::Probing);
        }
        if !model.search.branches() {
            self.set_free();
        }
        if self.lists_solutions() && model.search.hooks.is_empty() {
            let outputs = model.outputs.iter().map(|&output| self.int(output)).collect();
            // Subtrees that differ only in hidden variables would repeat each other's solutions.
            let branched =
                self.branchers.annotation.branched_ints().filter(|_| self.link.workers() == 1);
            self.enumeration = Some(Enumeration::new(outputs, branched, &self.engine.state));
            self.take_subtree()?;
        }
        self.restart()
    }

    /// Ends the search, for the reason that this worker stopped or one that its audit gives.
    pub fn sign_off(&mut self, stop: Stop) {
        let stop = match self.engine.audit_finding() {
            Some(finding) => Stop::Failed(SolveError::CutOff(finding.to_owned())),
            None => stop,
        };
        self.link.sign_off(stop, self.engine.state.ticks(), self.statistics());
    }

    /// The work in a strategy's turn.
    pub fn turn_ticks(&self) -> u64 {
        self.job.tuning.ticks_per_turn.max(self.engine.state.ticks() / TURNS_PER_HISTORY)
    }

    pub fn number(&self) -> usize {
        self.link.number()
    }

    /// Whether each solution of a satisfaction problem is wanted.
    pub fn lists_solutions(&self) -> bool {
        self.job.options.all_solutions && self.cost.is_none()
    }

    /// Makes ready for a portfolio, whose diverse runs branch on the `decisions`. At the root.
    pub fn enter_portfolio(&mut self, decisions: &[Int]) {
        self.set_free();
        let diverse = DiverseSearch::new(decisions, &mut self.engine, self.rng.fork());
        self.mode = Mode::Portfolio(Box::new(diverse));
    }

    /// Lets the search depart from the annotation: towards the incumbent, and by longer steps.
    pub fn set_free(&mut self) {
        self.mode = Mode::Free;
        self.branchers.steps.is_allowed = self.job.options.allows(STEPS);
    }

    /// The integer for a variable of the original model.
    pub fn int(&self, variable: VarId) -> Int {
        self.ints[self.job.presolved.representative(variable).index()]
    }

    fn statistics(&self) -> Statistics {
        let (counters, state) = (self.engine.counters, &self.engine.state);
        let mapping = self.images.as_ref().map(|images| images.counters).unwrap_or_default();
        let mut techniques = self.progress.techniques;
        techniques.insert_if(mapping.images_propagated > 0, Technique::Images);
        techniques.insert_if(counters.creep_cuts > 0, Technique::CreepCuts);
        techniques.insert_if(self.branchers.free.has_deferred(), Technique::Deferral);
        let lp = self.lp.counters();
        techniques.insert_if(lp.prunings > 0, Technique::Relaxation);
        techniques.insert_if(lp.cuts > 0, Technique::Cuts);
        let is_mixed = self.job.model.has_floats();
        techniques.insert_if(is_mixed && lp.prunings > 0, Technique::MixedRelaxation);
        techniques.insert_if(is_mixed && lp.cuts > 0, Technique::MixedCuts);
        Statistics {
            lp_pivots: lp.pivots + self.completion.as_ref().map_or(0, |it| it.pivots()),
            lp_cuts: lp.cuts,
            decisions: counters.decisions,
            conflicts: counters.conflicts,
            restarts: self.progress.restarts,
            propagations: counters.propagations,
            nogoods: counters.nogoods,
            backjumps: counters.backjumps,
            peak_depth: counters.peak_depth,
            int_variables: state.integer_count() as u64,
            bool_variables: state.boolean_count() as u64 - 1,
            propagators: self.engine.propagator_count() as u64,
            nogoods_mapped: mapping.nogoods_mapped,
            images_propagated: mapping.images_propagated,
            rounds: state.ticks() / self.job.tuning.ticks_per_round,
            strategy: self.progress.strategy,
            techniques,
            ..Statistics::default()
        }
    }
}
