//! Large neighbourhood search: most decisions keep their values in the incumbent.
//!
//! They are kept by assumptions, so a neighbourhood costs no more than its propagation. Each kind
//! grows when it is refuted and shrinks when it runs out of conflicts.

mod budget;
mod chance;
mod decisions;
mod explorer;
mod graph;
mod induced;
mod plateau;
mod schedule;
mod size;
mod values;

use std::rc::Rc;
use std::sync::Arc;

pub(super) use decisions::Decisions;
pub use graph::ConstraintGraph;
pub(super) use induced::Induced;
pub(super) use plateau::Plateau;

use super::subsolver::Subsolver;
use crate::engine::{Atom, Snapshot};
use crate::search::branching::Brancher;
use crate::search::solver::{Outcome, Run, Solver};
use crate::sharing::{Solution, Stop, Strategy, Technique};
use budget::Budget;
use chance::draw;
use graph::costly_terms;
use schedule::Schedule;
use size::Size;

/// A neighbourhood that has a better solution is searched again, up to so many times.
const MOST_REPEATS: usize = 8;
/// A variant without success has this weight, and each success adds 1 that then fades.
const LEAST_MERIT: f64 = 0.1;
const MERIT_DECAY: f64 = 0.9;

enum Kind<'a> {
    Random,
    Values,
    Graph(&'a ConstraintGraph),
    CostTerms(&'a ConstraintGraph),
    Schedule(Schedule),
}

/// A way to search a kind of neighbourhood, with the size that suits it.
struct Variant {
    brancher: Brancher,
    /// Where Booleans spell out choices, keeping the false ones would leave nothing to choose.
    keeps_false: bool,
    size: Size,
    merit: f64,
}

impl Variant {
    fn all(has_annotation: bool, has_choices: bool) -> Vec<Self> {
        let branchers =
            [Brancher::Activity].into_iter().chain(has_annotation.then_some(Brancher::Annotation));
        let variants = branchers.flat_map(|brancher| {
            let keeping = [true].into_iter().chain(has_choices.then_some(false));
            keeping.map(move |keeps_false| Self {
                brancher,
                keeps_false,
                size: Size::new(),
                merit: 0.0,
            })
        });
        variants.collect()
    }
}

pub(super) struct Lns<'a> {
    strategy: Strategy,
    kind: Kind<'a>,
    decisions: Rc<Decisions>,
    variants: Vec<Variant>,
    budget: Budget,
}

impl<'a> Lns<'a> {
    /// `None` if the model has no such neighbourhoods.
    pub fn new(
        strategy: Strategy,
        decisions: &Rc<Decisions>,
        graph: &'a ConstraintGraph,
        solver: &mut Solver,
    ) -> Option<Self> {
        if solver.cost.is_none() || decisions.ints.len() < 2 {
            return None;
        }
        let booleans = decisions.boolean_count();
        let kind = match strategy {
            Strategy::RandomLns => Kind::Random,
            Strategy::ValueLns if booleans < decisions.ints.len() => Kind::Values,
            Strategy::GraphLns => Kind::Graph(graph),
            Strategy::ObjectiveLns if solver.job.presolved.cost.terms.len() > 1 => {
                Kind::CostTerms(graph)
            }
            Strategy::ScheduleLns => Kind::Schedule(Schedule::new(solver)?),
            _ => return None,
        };
        let has_choices = 2 * booleans > decisions.ints.len() && !matches!(kind, Kind::Schedule(_));
        let variants = Variant::all(solver.job.model.search.branches(), has_choices);
        Some(Self {
            strategy,
            kind,
            decisions: Rc::clone(decisions),
            variants,
            budget: Budget::default(),
        })
    }

    /// The solution to start from. In a team, the runners-up get a chance once the best one stalls.
    fn base(&self, solver: &mut Solver) -> Option<Arc<Solution>> {
        let may_differ = solver.link.listeners() > 0 && self.budget.is_stalled(solver);
        let pool = if may_differ && solver.rng.bool() { solver.link.pool() } else { Vec::new() };
        let incumbent = solver.incumbent.as_ref()?;
        let base = solver.rng.choice(&pool).unwrap_or(incumbent);
        let is_runner_up = base.cost >= incumbent.cost && !Arc::ptr_eq(base, incumbent);
        solver.progress.techniques.insert_if(is_runner_up, Technique::Pool);
        Some(Arc::clone(base))
    }

    fn assumptions(
        &mut self,
        variant: usize,
        incumbent: &Snapshot,
        solver: &mut Solver,
    ) -> Vec<Atom> {
        let (Variant { size, keeps_false, .. }, decisions) =
            (&self.variants[variant], &*self.decisions);
        let all = decisions.ints.len();
        let count = size.of(all);
        let free = match &mut self.kind {
            Kind::Random => solver.rng.choose_multiple(0..all, count),
            Kind::Values => values::by_value(count, decisions, incumbent, solver),
            Kind::Graph(graph) => graph.around(Vec::new(), count, decisions, solver),
            Kind::CostTerms(graph) => {
                graph.around(costly_terms(incumbent, solver), count, decisions, solver)
            }
            Kind::Schedule(schedule) => {
                return vec![schedule.keep_order(size.part, incumbent, solver)];
            }
        };
        let mut is_kept = vec![true; all];
        free.into_iter().for_each(|index| is_kept[index] = false);
        let mut kept: Vec<_> =
            decisions.ints.iter().zip(is_kept).filter(|it| it.1).map(|it| *it.0).collect();
        solver.rng.shuffle(&mut kept);
        solver.engine.state.spend(8 * all);
        let values = kept.into_iter().map(|int| (int, incumbent.value(int, &solver.engine.state)));
        values
            .filter(|&(int, value)| *keeps_false || value != 0 || !decisions::is_boolean(int))
            .flat_map(|(int, value)| solver.engine.state.fixing(int, value))
            .collect()
    }
}

impl Subsolver for Lns<'_> {
    fn is_ready(&self, solver: &Solver) -> bool {
        solver.incumbent.is_some()
    }

    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        let Some(incumbent) = self.base(solver) else { return Ok(()) };
        let index = draw(self.variants.iter().map(|it| LEAST_MERIT + it.merit), &mut solver.rng);
        let assumptions = &self.assumptions(index, &incumbent.snapshot, solver);
        let variant = &mut self.variants[index];
        let conflicts = self.budget.conflicts(solver);
        let run = Run { assumptions, ..Run::new(variant.brancher, conflicts) };
        let outcome = solver.attempt(run)?;
        let is_decided = matches!(outcome, Outcome::Solved | Outcome::Refuted(_));
        solver.progress.techniques.insert_if(is_decided, Technique::Strategy(self.strategy));
        variant.merit *= MERIT_DECAY;
        self.budget.note(outcome);
        match outcome {
            Outcome::Solved => {
                variant.merit += 1.0;
                for _ in 0..MOST_REPEATS {
                    if solver.attempt(run)? != Outcome::Solved {
                        break;
                    }
                }
            }
            Outcome::Refuted(_) => variant.size.adapt(true),
            Outcome::OutOfConflicts => variant.size.adapt(false),
            Outcome::Overtaken => {}
        }
        if let Kind::Schedule(schedule) = &mut self.kind {
            schedule.release(solver)?;
        }
        Ok(())
    }
}
