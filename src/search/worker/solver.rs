//! An engine with everything that steers it: the branchers, the LP and the completion of floats.
//!
//! A solver knows nothing of other threads. A worker is a solver with a contact to them, and a
//! scout is one without. Neither lets anything outside this folder touch it.

use std::rc::Rc;

use fastrand::Rng;

use super::assumptions::Assumed;
use super::branchers::Branchers;
use super::enumeration::Enumeration;
use super::last_values::LastValues;
use super::progress::Progress;
use super::relaxed::RelaxedNodes;
use super::steps::ObjectiveSteps;
use crate::engine::{Conflict, Engine, Int};
use crate::lower::{self, Failure, Lowered, Settings};
use crate::model::{Goal, Number, SearchStep, VarId};
use crate::nonlinear::Completion;
use crate::propagators::Real;
use crate::relaxation::{Room, System};
use crate::search::branching::{AnnotatedSearch, FreeSearch, OrderSearch};
use crate::search::job::Job;
use crate::search::lp::Lp;
use crate::search::options::LpMode;
use crate::sharing::{SolveError, Statistics, Stop, Technique};
use crate::symmetry::Images;

/// A turn lasts at least 1/256 of all the work so far. Every change of strategy disturbs the
/// activities, so a long search should change less often. Raising this makes turns shorter.
const TURNS_PER_HISTORY: u64 = 256;

pub(super) struct Solver<'a> {
    pub job: Job<'a>,
    pub engine: Engine,
    /// The engine's integer for each variable of the presolved model.
    pub ints: Vec<Int>,
    /// What is minimised: the objective, or its negation.
    pub cost: Option<Int>,
    /// The cost of the solution that the engine has been told to beat.
    pub incumbent_cost: Option<i64>,
    pub rng: Rng,
    pub assumed: Assumed,
    pub branchers: Branchers,
    pub relaxed: RelaxedNodes,
    /// Finds the values of the continuous floats, if there are any.
    pub completion: Option<Box<Completion>>,
    /// Maps nogoods through the symmetries, if the model has any.
    pub images: Option<Images<'a>>,
    /// The subtree that is being listed, if all solutions are wanted.
    pub enumeration: Option<Enumeration>,
    pub last_values: LastValues,
}

/// Posts the job's model on a new engine.
pub fn lower_job(job: Job) -> Result<Lowered, Stop> {
    let room = match job.options.lp {
        LpMode::Auto | LpMode::Always => Room::USUAL,
        LpMode::Off => Room::default(),
        LpMode::Full => Room::UNLIMITED,
    };
    let settings = Settings { forward_cost: job.options.forward_cost, room, ..job.tuning.lowering };
    lower::lower_with(&job.presolved.model, job.structure, job.plan, settings).map_err(|failure| {
        match failure {
            Failure::Infeasible => Stop::Exhausted,
            Failure::TooLarge(what) => Stop::Failed(SolveError::TooLarge(what)),
        }
    })
}

impl<'a> Solver<'a> {
    /// A new solver follows the annotation. Mapping nogoods and listing solutions start switched
    /// off.
    pub fn new(job: Job<'a>, lowered: Lowered, seed: u64) -> Self {
        let Job { model, presolved, tuning, .. } = job;
        let Lowered { mut engine, ints, order, outline, precedences, system, .. } = lowered;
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
        let system = model.has_floats().then(|| Rc::new(with_goal(system, job, &originals, cost)));
        let costs = presolved.cost.terms.iter().map(|&(weight, it)| (weight, ints[it.index()]));
        Self {
            branchers: Branchers::new(
                ObjectiveSteps::new(cost, job.has_bounded_cost()),
                AnnotatedSearch::new(model, &originals, &mut engine, seed),
                OrderSearch::new(precedences),
                FreeSearch::new(&order, cost, costs, &tuning, &mut engine),
            ),
            completion: system.as_ref().map(|it| Box::new(Completion::new(it, &mut engine))),
            relaxed: RelaxedNodes::new(Lp::new(job, outline, system, &ints, cost, &engine.state)),
            assumed: Assumed::new(&mut engine),
            rng: Rng::with_seed(seed).fork(),
            job,
            engine,
            ints,
            cost,
            incumbent_cost: None,
            images: None,
            enumeration: None,
            last_values: LastValues::default(),
        }
    }

    /// The integer for a variable of the original model.
    pub fn int(&self, variable: VarId) -> Int {
        self.ints[self.job.presolved.representative(variable).index()]
    }

    /// The incumbent's cost as a number. For a float, `incumbent_cost` is only an ordinal.
    pub fn real_incumbent_cost(&self) -> Option<f64> {
        Some(Number::new(self.incumbent_cost?, self.job.model.has_float_objective()).real())
    }

    /// How many ticks a strategy's turn lasts at present.
    pub fn turn_ticks(&self) -> u64 {
        self.job.tuning.ticks_per_turn.max(self.engine.state.ticks() / TURNS_PER_HISTORY)
    }

    /// Returns to the root, with no assumption in force.
    pub fn go_to_root(&mut self) {
        self.engine.backtrack(0);
        self.assumed.reset(&mut self.engine);
    }

    /// Propagates to a fixpoint, the symmetric images of the latest nogoods included.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.engine.propagate()?;
        while let Some(images) = &mut self.images
            && images.post(&mut self.engine)?
        {
            self.engine.propagate()?;
        }
        Ok(())
    }

    pub fn statistics(&self, progress: &Progress) -> Statistics {
        let (counters, state) = (self.engine.counters, &self.engine.state);
        let mapping = self.images.as_ref().map(|images| images.counters).unwrap_or_default();
        let mut techniques = progress.techniques;
        techniques.insert_if(mapping.images_propagated > 0, Technique::Images);
        techniques.insert_if(counters.creep_cuts > 0, Technique::CreepCuts);
        techniques.insert_if(counters.vivified > 0, Technique::Vivification);
        techniques.insert_if(self.branchers.free.has_deferred(), Technique::Deferral);
        let lp = self.relaxed.lp.counters();
        techniques.insert_if(lp.prunings > 0, Technique::Relaxation);
        techniques.insert_if(lp.cuts > 0, Technique::Cuts);
        let is_mixed = self.job.model.has_floats();
        techniques.insert_if(is_mixed && lp.prunings > 0, Technique::MixedRelaxation);
        techniques.insert_if(is_mixed && lp.cuts > 0, Technique::MixedCuts);
        // The engine holds a float as an integer, by its ordinals.
        let floats = self.job.presolved.model.floats.variables.len();
        Statistics {
            lp_pivots: lp.pivots + self.completion.as_ref().map_or(0, |it| it.pivots()),
            lp_cuts: lp.cuts,
            decisions: counters.decisions,
            conflicts: counters.conflicts,
            restarts: progress.restarts,
            local_moves: progress.local_moves,
            propagations: counters.propagations,
            nogoods: counters.nogoods,
            backjumps: counters.backjumps,
            peak_depth: counters.peak_depth,
            int_variables: state.integer_count().saturating_sub(floats) as u64,
            float_variables: floats as u64,
            set_variables: self.job.model.sets.len() as u64,
            bool_variables: state.boolean_count() as u64 - 1,
            propagators: self.engine.propagator_count() as u64,
            nogoods_mapped: mapping.nogoods_mapped,
            images_propagated: mapping.images_propagated,
            rounds: state.ticks() / self.job.tuning.ticks_per_round,
            strategy: progress.strategy,
            techniques,
            ..Statistics::default()
        }
    }
}

/// Tells the system of floats what is wanted of it. `ints` are by variable of the original model.
fn with_goal(system: System, Job { model, .. }: Job, ints: &[Int], cost: Option<Int>) -> System {
    // Only a satisfaction problem keeps to the annotation's splits of floats. With an objective,
    // the best floats for the integers at hand beat any that a split allows.
    let steps = model.search.steps.iter().filter(|_| model.goal == Goal::Satisfy);
    let searched = steps.flat_map(|step| match step {
        SearchStep::WarmStart(hints) => hints.iter().map(|hint| hint.0).collect(),
        _ => model.branched_variables(step),
    });
    System {
        cost: cost.map(|int| Real { int, is_float: model.has_float_objective() }),
        searched: searched.filter(|&it| model.is_float(it)).map(|it| ints[it.index()]).collect(),
        tolerance: model.floats.precision.tolerance,
        ..system
    }
}
