//! Large neighbourhood search (LNS): most decisions keep their values in the incumbent, and a short
//! run searches the rest.
//!
//! Values are kept by assumptions on the worker's own engine, so a neighbourhood costs only its
//! propagation, and what it learns stays valid. Sizes adapt: a refuted neighbourhood was too small
//! to hold anything better, and one that runs out of conflicts was too large to search.

mod budget;
mod chance;
mod decisions;
mod explorer;
mod graph;
mod induced;
pub mod plateau;
mod routes;
mod schedule;
mod size;
mod values;

use std::rc::Rc;
use std::sync::Arc;

pub use graph::{ConstraintGraph, DecisionGraph};
pub(super) use induced::Induced;

use super::subsolver::{Started, Subsolver};
use crate::engine::{Atom, Snapshot};
use crate::search::branching::Brancher;
use crate::search::worker::{Context, Outcome, Run, Worker};
use crate::sharing::{Stop, Technique};
use crate::structure::routes::Routes;
use budget::Budget;
use chance::draw;
use graph::costly_terms;
use schedule::Schedule;
use size::Size;

/// A neighbourhood that had a better solution may have more, so it is searched again, up to 8
/// times. Raising this drains it further before the next is drawn.
const MOST_REPEATS: usize = 8;
/// A variant is drawn with a weight of 0.1 plus its merit, and each success adds 1 to the merit.
/// Raising this tries the unsuccessful variants more often.
const LEAST_MERIT: f64 = 0.1;
/// Each use of a variant multiplies its merit by 0.9. Lowering this forgets successes sooner.
const MERIT_DECAY: f64 = 0.9;

/// How the free decisions are chosen.
enum Kind<'a> {
    Random,
    Values,
    Graph,
    CostTerms,
    Routes(&'a Routes),
    Schedule(Schedule),
}

/// A way to search a kind of neighbourhood, with the size that suits it.
struct Variant {
    brancher: Brancher,
    /// Whether Booleans that are false in the incumbent are kept too. If each choice is a row of
    /// Booleans with one true, keeping the false ones forces the freed true one back.
    keeps_false: bool,
    size: Size,
    merit: f64,
}

impl Variant {
    /// `has_choices` says that most decisions are Booleans.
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

struct Lns<'a> {
    kind: Kind<'a>,
    graph: Rc<DecisionGraph<'a>>,
    variants: Vec<Variant>,
    budget: Budget,
}

/// Frees decisions at random.
pub fn random<'a>(worker: &mut Worker<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    Lns::start(worker, graph, |_| Some(Kind::Random))
}

/// Frees decisions that constraints link to a random one.
pub fn by_constraints<'a>(worker: &mut Worker<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    Lns::start(worker, graph, |_| Some(Kind::Graph))
}

/// Frees decisions that have the same values. Booleans alone have too few values for that.
pub fn by_values<'a>(worker: &mut Worker<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    let has_integers = graph.decisions.boolean_count() < graph.decisions.ints.len();
    Lns::start(worker, graph, |_| has_integers.then_some(Kind::Values))
}

/// Frees decisions that constraints link to expensive terms of the cost.
pub fn by_cost_terms<'a>(worker: &mut Worker<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    let is_sum = worker.job().presolved.cost.terms.len() > 1;
    Lns::start(worker, graph, |_| is_sum.then_some(Kind::CostTerms))
}

/// Frees strings of stops, or whole routes.
pub fn of_routes<'a>(worker: &mut Worker<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    let routes = worker.job().landscape?.routes.as_ref();
    Lns::start(worker, graph, |_| routes.map(Kind::Routes))
}

/// Frees some tasks, and keeps the order of the others.
pub fn of_schedule<'a>(worker: &mut Worker<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    Lns::start(worker, graph, |worker| Schedule::new(worker).map(Kind::Schedule))
}

impl<'a> Lns<'a> {
    /// `kind` may add a propagator, so it is called only if the model suits neighbourhoods at all.
    fn start(
        worker: &mut Worker,
        graph: &Rc<DecisionGraph<'a>>,
        kind: impl FnOnce(&mut Worker) -> Option<Kind<'a>>,
    ) -> Started<'a> {
        let (all, booleans) = (graph.decisions.ints.len(), graph.decisions.boolean_count());
        if worker.cost().is_none() || all < 2 {
            return None;
        }
        let kind = kind(worker)?;
        let has_choices = 2 * booleans > all && !matches!(kind, Kind::Schedule(_));
        let variants = Variant::all(worker.job().model.search.branches(), has_choices);
        Some(Box::new(Self { kind, graph: Rc::clone(graph), variants, budget: Budget::default() }))
    }

    /// The solution to start from. Once the incumbent has stalled, a team starts half of its
    /// neighbourhoods from one of its best few solutions, which may lead out of a local optimum.
    fn base(&self, worker: &mut Worker) -> Option<Arc<Snapshot>> {
        let guide = worker.guide()?;
        if self.budget.is_stalled(worker)
            && let Some(pool) = worker.pool()
            && worker.context().rng.bool()
            && let Some(base) = worker.context().rng.choice(pool)
            && let Some(snapshot) = &base.snapshot
        {
            let is_no_better = Some(base.cost) >= worker.incumbent_cost();
            worker.note_if(is_no_better && !Arc::ptr_eq(snapshot, &guide), Technique::Pool);
            return Some(Arc::clone(snapshot));
        }
        Some(guide)
    }

    fn assumptions(
        &mut self,
        variant: usize,
        incumbent: &Snapshot,
        context: &mut Context,
    ) -> Vec<Atom> {
        let (Variant { size, keeps_false, .. }, decisions) =
            (&self.variants[variant], &self.graph.decisions);
        let all = decisions.ints.len();
        let count = size.of(all);
        let free = match &mut self.kind {
            Kind::Random => context.rng.choose_multiple(0..all, count),
            Kind::Values => values::by_value(count, decisions, incumbent, context),
            Kind::Graph => self.graph.around(Vec::new(), count, context),
            Kind::CostTerms => self.graph.around(costly_terms(incumbent, context), count, context),
            // Like the others, it has to grow into a complete search.
            Kind::Routes(_) if count == all => (0..all).collect(),
            Kind::Routes(routes) => {
                routes::around_a_stop(routes, size.part, decisions, incumbent, context)
            }
            Kind::Schedule(schedule) => {
                return schedule.keep_order(size.part, incumbent, context);
            }
        };
        let mut is_kept = vec![true; all];
        free.into_iter().for_each(|index| is_kept[index] = false);
        let mut kept: Vec<_> =
            decisions.ints.iter().zip(is_kept).filter(|it| it.1).map(|it| *it.0).collect();
        context.rng.shuffle(&mut kept);
        context.state.spend(8 * all);
        let values = kept.into_iter().map(|int| (int, incumbent.value(int, context.state)));
        values
            .filter(|&(int, value)| *keeps_false || value != 0 || !decisions::is_boolean(int))
            .flat_map(|(int, value)| context.state.fixing(int, value))
            .collect()
    }
}

impl Subsolver for Lns<'_> {
    fn is_ready(&self, worker: &Worker) -> bool {
        worker.has_guide()
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        let Some(incumbent) = self.base(worker) else { return Ok(()) };
        let index =
            draw(self.variants.iter().map(|it| LEAST_MERIT + it.merit), worker.context().rng);
        let assumptions = &self.assumptions(index, &incumbent, &mut worker.context());
        let variant = &mut self.variants[index];
        let conflicts = self.budget.conflicts(worker);
        let run = Run { assumptions, ..Run::new(variant.brancher, conflicts) };
        let outcome = worker.attempt(run)?;
        worker.note_effect_if(outcome.is_decided());
        variant.merit *= MERIT_DECAY;
        self.budget.note(outcome);
        match outcome {
            Outcome::Solved => {
                variant.merit += 1.0;
                for _ in 0..MOST_REPEATS {
                    if worker.attempt(run)? != Outcome::Solved {
                        break;
                    }
                }
            }
            Outcome::Refuted(_) => variant.size.adapt(true),
            Outcome::OutOfConflicts => variant.size.adapt(false),
            Outcome::Overtaken => {}
        }
        if let Kind::Schedule(schedule) = &mut self.kind {
            schedule.release(worker)?;
        }
        Ok(())
    }
}
