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
mod ground;
mod induced;
pub mod plateau;
mod routes;
mod schedule;
mod size;
mod switch;
mod values;

use std::rc::Rc;
use std::sync::Arc;

pub use graph::ConstraintGraph;
pub use ground::Ground;
pub(super) use induced::Induced;

use super::subsolver::{Started, Subsolver};
use crate::engine::{Atom, Snapshot};
use crate::search::branching::Brancher;
use crate::search::worker::{Context, Outcome, Run, Worker};
use crate::sharing::{Stop, Technique};
use crate::structure::routes::Routes;
use budget::Budget;
use graph::costly_terms;
use schedule::Schedule;
use size::Size;

/// How the free decisions are chosen.
enum Kind<'a> {
    Random,
    Values,
    Graph,
    CostTerms,
    Routes(&'a Routes),
    Schedule(Schedule),
}

struct Lns<'a> {
    kind: Kind<'a>,
    ground: Rc<Ground<'a>>,
    /// By the settings of `keeps_all` and of `frees_false`.
    sizes: [[Size; 2]; 2],
    budget: Budget,
}

/// Frees decisions at random.
pub fn random<'a>(worker: &mut Worker<'a>, ground: &Rc<Ground<'a>>) -> Started<'a> {
    Lns::start(worker, ground, |_| Some(Kind::Random))
}

/// Frees decisions that constraints link to a random one.
pub fn by_constraints<'a>(worker: &mut Worker<'a>, ground: &Rc<Ground<'a>>) -> Started<'a> {
    Lns::start(worker, ground, |_| Some(Kind::Graph))
}

/// Frees decisions that have the same values. Booleans alone have too few values for that.
pub fn by_values<'a>(worker: &mut Worker<'a>, ground: &Rc<Ground<'a>>) -> Started<'a> {
    let decisions = &ground.stated.decisions;
    let has_integers = decisions.boolean_count() < decisions.ints.len();
    Lns::start(worker, ground, |_| has_integers.then_some(Kind::Values))
}

/// Frees decisions that constraints link to expensive terms of the cost.
pub fn by_cost_terms<'a>(worker: &mut Worker<'a>, ground: &Rc<Ground<'a>>) -> Started<'a> {
    let is_sum = worker.job().presolved.cost.terms.len() > 1;
    Lns::start(worker, ground, |_| is_sum.then_some(Kind::CostTerms))
}

/// Frees strings of stops, or whole routes.
pub fn of_routes<'a>(worker: &mut Worker<'a>, ground: &Rc<Ground<'a>>) -> Started<'a> {
    let routes = worker.job().landscape?.routes.as_ref();
    Lns::start(worker, ground, |_| routes.map(Kind::Routes))
}

/// Frees some tasks, and keeps the order of the others.
pub fn of_schedule<'a>(worker: &mut Worker<'a>, ground: &Rc<Ground<'a>>) -> Started<'a> {
    Lns::start(worker, ground, |worker| Schedule::new(worker).map(Kind::Schedule))
}

impl<'a> Lns<'a> {
    /// `kind` may add a propagator, so it is called only if the model suits neighbourhoods at all.
    fn start(
        worker: &mut Worker,
        ground: &Rc<Ground<'a>>,
        kind: impl FnOnce(&mut Worker) -> Option<Kind<'a>>,
    ) -> Started<'a> {
        if worker.cost().is_none() || ground.stated.decisions.ints.len() < 2 {
            return None;
        }
        let (kind, sizes, budget) = (kind(worker)?, Default::default(), Budget::default());
        Some(Box::new(Self { kind, ground: Rc::clone(ground), sizes, budget }))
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
        [keeps_all, frees_false]: [bool; 2],
        incumbent: &Snapshot,
        context: &mut Context,
    ) -> Vec<Atom> {
        let (graph, size) = (
            self.ground.graph(keeps_all),
            &self.sizes[usize::from(keeps_all)][usize::from(frees_false)],
        );
        let decisions = &graph.decisions;
        let all = decisions.ints.len();
        let count = size.of(all);
        let free = match &mut self.kind {
            Kind::Random => context.rng.choose_multiple(0..all, count),
            Kind::Values => values::by_value(count, decisions, incumbent, context),
            Kind::Graph => graph.around(Vec::new(), count, context),
            Kind::CostTerms => graph.around(costly_terms(incumbent, context), count, context),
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
            .filter(|&(int, value)| !frees_false || value != 0 || !decisions::is_boolean(int))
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
        let ground = Rc::clone(&self.ground);
        // A schedule keeps the order of its tasks, whatever the decisions are.
        let keeps_values = !matches!(self.kind, Kind::Schedule(_));
        let settings =
            [&ground.keeps_all, &ground.frees_false].map(|it| keeps_values.then(|| it.set(worker)));
        let [keeps_all, frees_false] =
            settings.each_ref().map(|it| it.as_ref().is_some_and(|it| it.is_on));
        let assumptions =
            &self.assumptions([keeps_all, frees_false], &incumbent, &mut worker.context());

        let size = &mut self.sizes[usize::from(keeps_all)][usize::from(frees_false)];
        let assumes_at_once = size.part < worker.job().tuning.small_neighbourhood;
        let run = Run {
            assumptions,
            assumes_at_once,
            ..Run::new(Brancher::Activity, self.budget.conflicts(worker))
        };
        let outcome = worker.attempt(run)?;
        worker.note_effect_if(outcome.is_decided());
        self.budget.note(outcome);
        match outcome {
            Outcome::Refuted(_) => size.adapt(true),
            Outcome::OutOfConflicts => size.adapt(false),
            Outcome::Solved | Outcome::Overtaken => {}
        }

        settings.into_iter().flatten().for_each(|it| it.finish(worker));
        if let Kind::Schedule(schedule) = &mut self.kind {
            schedule.release(worker)?;
        }
        Ok(())
    }
}
