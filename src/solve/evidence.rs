//! The second search, which is traced so that its result can be proved.
//!
//! It runs on the model's encoding, on one thread, and starts from the first search's best solution. So it
//! doesn't matter how that was found.

use std::ops::ControlFlow;
use std::time::Instant;

use super::stages::{Contract, Prepared};
use crate::lower::{Failure, Settings};
use crate::model::{Assignment, Goal, Model};
use crate::proof::{self, Encoding, Evidence, Vocabulary};
use crate::relaxation::Room;
use crate::search::{
    ConstraintGraph, Family, LpMode, Options, Portfolio, Sbds, Strategy, Tuning, Worker,
};
use crate::sharing::{Link, Observer, Seating, SolveError, Statistics, Stop};

/// The strategies whose inferences the tracer can follow.
const TRACED_STRATEGIES: &[&str] =
    &["annotation", "stable", "bisection", "cores", "lp-branching", "lp-guided"];
const FAMILIES: &[Family] = &[Family::Annotation, Family::Activity, Family::Bounds, Family::Lp];

/// What the first search has come to.
pub struct Claim {
    pub solution: Option<Assignment>,
    /// Whether there is no better solution, or none at all.
    pub is_final: bool,
    pub statistics: Statistics,
    /// When to settle for the bound that has been reached.
    pub deadline: Option<Instant>,
}

/// Ends the search once it has reached the claim, and passes on any solution that is better.
struct Watch<'a> {
    claim: Claim,
    goal: Goal,
    /// The worst objective that the user accepts.
    limit: Option<i64>,
    observer: &'a mut dyn Observer,
    is_contradicted: bool,
}

impl Observer for Watch<'_> {
    fn solution(&mut self, values: &Assignment, _: &Statistics) -> ControlFlow<()> {
        if self.claim.solution.as_ref() == Some(values) {
            return ControlFlow::Continue(());
        }
        self.claim.solution = Some(values.clone());
        self.is_contradicted = self.claim.is_final;
        let is_refused =
            |(objective, limit)| !self.goal.values_as_good_as(limit).contains(values[objective]);
        if !self.goal.objective().zip(self.limit).is_some_and(is_refused) {
            self.observer.solution(values, &self.claim.statistics)?;
        }
        if self.is_contradicted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn progress(&mut self, own: &Statistics) -> ControlFlow<()> {
        let Claim { is_final, statistics, deadline, .. } = &self.claim;
        let cost = |it: &Statistics| it.objective_bound.map(|bound| self.goal.sign() * bound);
        if (!is_final && cost(own) >= cost(statistics))
            || deadline.is_some_and(|it| Instant::now() >= it)
        {
            return ControlFlow::Break(());
        }
        self.observer.progress(statistics)
    }
}

/// The evidence for as much of the claim as there is time for. `None` if that is nothing. The model is the
/// one that was encoded.
pub fn gather_evidence<'a>(
    (model, encoding): (&Model, &'a Encoding),
    claim: Claim,
    (options, tuning): (&Options, Tuning),
    observer: &mut dyn Observer,
) -> Result<Option<Evidence<'a>>, SolveError> {
    let limit = options.cut_levels.and_then(|it| it.limit);
    let mut watch = Watch { claim, goal: model.goal, limit, observer, is_contradicted: false };
    let (vocabulary, facts) = (Vocabulary::new(encoding.variables.clone()), Vec::new());
    let mut evidence =
        Evidence { encoding, vocabulary, facts, solution: None, cost_equations: Vec::new() };
    let needs_search = model.goal != Goal::Satisfy || watch.claim.solution.is_none();
    let is_exhausted = needs_search && search(model, &mut evidence, (options, tuning), &mut watch)?;
    if watch.is_contradicted {
        return Err(SolveError::FalseVerdict);
    }
    let solution = watch.claim.solution.map(|it| proof::complete(encoding, &it)).transpose();
    evidence.solution =
        solution.map_err(|it| too_large(it).unwrap_or(SolveError::FalseRefutation))?;
    Ok((is_exhausted || evidence.solution.is_some() || model.goal != Goal::Satisfy)
        .then_some(evidence))
}

fn too_large(failure: Failure) -> Option<SolveError> {
    if let Failure::TooLarge(what) = failure { Some(SolveError::TooLarge(what)) } else { None }
}

/// Returns whether the trace ends in a contradiction.
fn search(
    model: &Model,
    evidence: &mut Evidence,
    (asked, tuning): (&Options, Tuning),
    watch: &mut Watch,
) -> Result<bool, SolveError> {
    let names = Strategy::all().map(|it| it.1.name);
    let options = &Options {
        free_search: true,
        disabled: names
            .filter(|it| !TRACED_STRATEGIES.contains(it) || !asked.allows(it))
            .map(String::from)
            .collect(),
        lp: asked.lp,
        seed: asked.seed,
        memory_limit: asked.memory_limit,
        sbds: Sbds::Off,
        no_symmetry_detection: true,
        ..Options::default()
    };
    log::info!("proof: off, for want of a justification: {}", proof::untraced(model).join(", "));
    let room = match options.lp {
        LpMode::Off => Room::default(),
        LpMode::Full => Room::UNLIMITED,
        _ => Room::USUAL,
    };
    let (mut lowered, vocabulary, posted) = proof::post_traced(
        evidence.encoding,
        model.domains.len(),
        Settings { room, ..tuning.lowering },
    );
    evidence.vocabulary = vocabulary;
    if let Err(failure) = posted {
        lowered.engine.state.trace(|it| it.refute());
        evidence.facts = lowered.engine.take_trace();
        return too_large(failure).map_or(Ok(true), Err);
    }
    let as_written = Options { no_presolve: true, ..options.clone() };
    let prepared = Prepared::new(model, Contract::EverySolution, &as_written, tuning, watch)
        .expect("only presolve refutes a model");
    let prepared = prepared.with_cost();
    evidence.cost_equations.clone_from(&prepared.job(options).presolved.cost.equations);
    let (job, solution, graph) =
        (prepared.job(options), watch.claim.solution.clone(), ConstraintGraph::default());
    let shared = job.share(Seating::ALONE, watch);
    let mut worker = Worker::on(lowered, job, Link::new(&shared, 0));
    let mut run = || {
        solution.clone().map(|it| worker.propose(it)).transpose()?;
        worker.prepare()?;
        Portfolio::new(FAMILIES, &mut worker, &graph).search(&mut worker)
    };
    let Err(stop) = run();
    let engine = worker.engine_at_root();
    log::info!("proof: traced {} conflicts", engine.counters.conflicts);
    if matches!(stop, Stop::Exhausted) {
        engine.state.trace(|it| it.refute());
    }
    evidence.facts = engine.take_trace();
    match stop {
        Stop::Failed(error) => Err(error),
        _ => Ok(matches!(stop, Stop::Exhausted)),
    }
}
