//! The search loop: propagate, then learn or decide.

use std::ops::ControlFlow;
use std::time::Duration;

use super::annotation::AnnotatedSearch;
use super::enumeration::Enumeration;
use super::free::FreeSearch;
use super::objective::Objective;
use super::probing::probe_booleans;
use super::schedule::{Mode, Schedule};
use super::symmetries::Symmetries;
use super::{Observer, Options, SolveError, Statistics, Status, Tuning};
use crate::engine::{Atom, Base, Conflict, Engine, Int, Snapshot};
use crate::lower::{Failure, Lowered, Settings, lower};
use crate::model::{Assignment, Model, Pair};
use crate::presolve::Presolved;
use crate::symmetry::Images;

const TICKS_PER_REPORT: u64 = 500_000;

/// Nothing is left to search.
struct Exhausted;

impl From<Conflict> for Exhausted {
    fn from(_: Conflict) -> Self {
        Self
    }
}

pub(super) struct Searcher<'a> {
    /// The model as it was given, which every solution is checked against.
    model: &'a Model,
    presolved: &'a Presolved<'a>,
    engine: Engine,
    /// By variable of the presolved model.
    ints: Vec<Int>,
    probes: bool,
    annotation: AnnotatedSearch,
    free: FreeSearch,
    schedule: Schedule,
    objective: Option<Objective>,
    enumeration: Option<Enumeration>,
    images: Option<Images<'a>>,
    symmetry_time: Duration,
    last_solution: Option<Assignment>,
}

impl<'a> Searcher<'a> {
    /// `None` if lowering alone shows that there is no solution.
    pub fn new(
        model: &'a Model,
        presolved: &'a Presolved<'a>,
        symmetries: &'a Symmetries,
        options: &Options,
        tuning: Tuning,
    ) -> Result<Option<Self>, SolveError> {
        let settings = Settings { forward_cost: options.forward_cost, ..tuning.lowering };
        let Lowered { mut engine, ints } = match lower(&presolved.model, settings) {
            Ok(lowered) => lowered,
            Err(Failure::Infeasible) => return Ok(None),
            Err(Failure::TooLarge(what)) => return Err(SolveError::TooLarge(what)),
        };
        engine.reductions = tuning.reductions;
        engine.runs_before_creep_check = tuning.runs_before_creep_check;
        let originals: Vec<Int> =
            model.variables().map(|it| ints[presolved.representative(it).index()]).collect();
        let schedule = Schedule::new(&model.search, options.free_search, tuning.restart_scale);
        let objective = Objective::new(model.goal, &originals, schedule.is_free());
        let annotation = AnnotatedSearch::new(model, &originals, &mut engine, options.seed);
        let costs = presolved.cost_terms.iter().map(|&(weight, it)| (weight, ints[it.index()]));
        let free = FreeSearch::new(&ints, objective.as_ref().map(|it| it.cost), costs, &mut engine);
        let enumeration = (options.all_solutions && objective.is_none()).then(|| {
            let outputs = model.outputs.iter().map(|output| originals[output.index()]).collect();
            Enumeration::new(outputs, annotation.branched_ints(), &engine.state)
        });
        let Symmetries { group, time } = symmetries;
        let basis = options.sbds.0.filter(|_| !group.is_empty());
        let images = basis.map(|it| Images::new(group, it, &presolved.model, &ints, &engine.state));
        let (probes, last_solution) = (!options.no_presolve, None);
        Ok(Some(Self {
            model,
            presolved,
            engine,
            ints,
            probes,
            annotation,
            free,
            schedule,
            objective,
            enumeration,
            images,
            symmetry_time: *time,
            last_solution,
        }))
    }

    /// Returns how the search ended, and its last solution. No inference may cut off a witness.
    pub fn run(
        mut self,
        witnesses: Vec<Snapshot>,
        observer: &mut dyn Observer,
    ) -> Result<(Status, Option<Assignment>), SolveError> {
        self.engine.audit_against(witnesses);
        let status = self.report_solutions(observer);
        let mut statistics = self.statistics();
        if let (Ok(Status::Exhausted), Some(objective)) = (&status, self.model.goal.objective()) {
            statistics.objective_bound = self.last_solution.as_ref().map(|best| best[objective]);
        }
        let _ = observer.progress(&statistics);
        match self.engine.audit_finding() {
            Some(finding) => Err(SolveError::CutOff(finding.to_owned())),
            None => Ok((status?, self.last_solution)),
        }
    }

    /// Any solution that has the given values.
    pub fn complete(mut self, values: &[Pair]) -> Option<(Snapshot, Assignment)> {
        for &(variable, value) in values {
            let int = self.ints[self.presolved.representative(variable).index()];
            self.engine.require(int.equals(value)).ok()?;
        }
        while !self.step().ok()? {}
        Some((Snapshot::of(&self.engine.state), self.solution()))
    }

    fn report_solutions(&mut self, observer: &mut dyn Observer) -> Result<Status, SolveError> {
        let booleans = self.ints.iter().filter_map(|int| match int.base {
            Base::Lit(lit) => Some(lit),
            Base::Var(_) => None,
        });
        if self.probes && probe_booleans(&mut self.engine, booleans).is_err() {
            return Ok(Status::Exhausted);
        }
        let mut next_report = 0;
        while self.engine.audit_finding().is_none() {
            if self.engine.state.ticks() >= next_report {
                next_report = self.engine.state.ticks() + TICKS_PER_REPORT;
                if observer.progress(&self.statistics()).is_break() {
                    break;
                }
            }
            let Ok(is_solved) = self.step() else { return Ok(Status::Exhausted) };
            if is_solved {
                let wants_more = self.objective.is_some() || self.enumeration.is_some();
                if self.report_solution(observer)?.is_break() || !wants_more {
                    break;
                }
                if self.move_past_solution().is_err() {
                    return Ok(Status::Exhausted);
                }
            }
        }
        Ok(Status::Incomplete)
    }

    /// Handles one conflict or makes one decision. Returns whether every variable is fixed.
    fn step(&mut self) -> Result<bool, Exhausted> {
        if self.propagate().is_err() {
            self.engine.analyse()?;
            self.images.iter_mut().for_each(|images| images.note_nogood(&mut self.engine));
            self.engine.backjump();
            self.annotation.note_conflict(&self.engine);
            self.schedule.note_conflict();
            return Ok(false);
        }
        if self.schedule.is_restart_due() {
            self.engine.backtrack(0);
            self.schedule.restart(self.engine.state.ticks());
            self.objective.iter_mut().for_each(Objective::note_restart);
        }
        if let Some(enumeration) = &mut self.enumeration
            && enumeration.enter_subtree(&mut self.engine)?
        {
            return Ok(false);
        }
        let Some((decision, is_annotated)) = self.next_decision() else { return Ok(true) };
        if let Some(enumeration) = &mut self.enumeration {
            enumeration.note_decision(decision, is_annotated, &self.engine.state);
        }
        self.engine.decide(decision);
        Ok(false)
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        self.engine.propagate()?;
        while let Some(images) = &mut self.images
            && images.post(&mut self.engine)?
        {
            self.engine.propagate()?;
        }
        Ok(())
    }

    /// The atom to decide, and whether the annotation chose it.
    fn next_decision(&mut self) -> Option<(Atom, bool)> {
        let state = &mut self.engine.state;
        if let Some(probe) = self.objective.as_mut().and_then(|objective| objective.probe(state)) {
            return Some((probe, false));
        }
        if self.schedule.mode() == Mode::Annotation
            && let Some(decision) = self.annotation.next_decision(state)
        {
            return Some((decision, true));
        }
        let decision = self.free.next_decision(&mut self.engine)?;
        let assignment =
            self.images.as_ref().and_then(|it| it.assignment(decision, &self.engine.state));
        Some((assignment.unwrap_or(decision), false))
    }

    fn report_solution(
        &mut self,
        observer: &mut dyn Observer,
    ) -> Result<ControlFlow<()>, SolveError> {
        let state = &self.engine.state;
        if self.enumeration.as_mut().is_some_and(|enumeration| !enumeration.is_new(state)) {
            return Ok(ControlFlow::Continue(()));
        }
        let values = self.solution();
        self.model.check(&values)?;
        let flow = observer.solution(&values, &self.statistics());
        self.last_solution = Some(values);
        Ok(flow)
    }

    /// The values of the original model's variables, once all are fixed.
    fn solution(&self) -> Assignment {
        let values = self.ints.iter().map(|&int| self.engine.state.lower(int));
        self.presolved.restore(Assignment(values.collect()))
    }

    fn move_past_solution(&mut self) -> Result<(), Exhausted> {
        self.annotation.drop_warm_starts();
        if let Some(enumeration) = &mut self.enumeration {
            enumeration.leave_solution(&mut self.engine)?;
        }
        if let Some(objective) = &mut self.objective {
            if self.schedule.is_free() {
                self.free.guide_by(Snapshot::of(&self.engine.state));
            }
            self.schedule.note_solution();
            objective.demand_better(&mut self.engine)?;
        }
        Ok(())
    }

    fn statistics(&self) -> Statistics {
        let (counters, state) = (self.engine.counters, &self.engine.state);
        let mapping = self.images.as_ref().map(|images| images.counters).unwrap_or_default();
        Statistics {
            decisions: counters.decisions,
            conflicts: counters.conflicts,
            restarts: self.schedule.restarts(),
            propagations: counters.propagations,
            nogoods: counters.nogoods,
            backjumps: counters.backjumps,
            peak_depth: counters.peak_depth,
            int_variables: state.integer_count() as u64,
            bool_variables: state.boolean_count() as u64 - 1,
            propagators: self.engine.propagator_count() as u64,
            nogoods_mapped: mapping.nogoods_mapped,
            images_propagated: mapping.images_propagated,
            symmetry_time: self.symmetry_time,
            objective_bound: self.objective.as_ref().and_then(Objective::proven_bound),
        }
    }
}
