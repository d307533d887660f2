//! Neighbourhood search that also moves to solutions which are no better.
//!
//! The worker's engine has ruled those out for good, so an explorer has an engine of its own. It only
//! suggests: the worker finds a better solution again, under assumptions.

use std::rc::Rc;

use hashbrown::HashSet;

use super::explorer::Explorer;
use super::graph::DecisionGraph;
use super::size::Size;
use crate::engine::{Atom, Int};
use crate::search::branching::Brancher;
use crate::search::portfolio::subsolver::{Started, Subsolver};
use crate::search::worker::{Outcome, Run, Scout, Worker};
use crate::sharing::Stop;

/// A larger engine can't spare the memory of a second one.
const MOST_VARIABLES: usize = 200_000;
const MOST_CLAUSE_WORDS: usize = 4_000_000;
/// The chance that a region is drawn at random, and doesn't follow the constraints.
const SCATTERED_CHANCE: f64 = 0.3;
/// Keeping decisions costs more than a small neighbourhood's search. So those outside a region of
/// so many times its size are kept once, for so many neighbourhoods.
const REGION_FACTOR: usize = 5;
const NEIGHBOURHOODS_PER_REGION: usize = 10;
/// A region is left after so many turns' ticks.
const MOST_TURNS_PER_STEP: u64 = 30;

struct Plateau<'a> {
    graph: Rc<DecisionGraph<'a>>,
    /// Made at the first step, and dropped if memory runs short.
    explorer: Option<Box<Explorer>>,
    /// Of the neighbourhoods that follow the constraints, and of the scattered ones.
    sizes: [Size; 2],
    /// The ticks of all its steps.
    spent: u64,
}

/// `None` if it doesn't suit the model.
pub fn start<'a>(worker: &mut Worker<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    let state = &worker.engine.state;
    let suits = worker.cost.is_some()
        && graph.decisions.ints.len() > 1
        && !worker.job.model.has_floats()
        && state.boolean_count() + state.integer_count() <= MOST_VARIABLES
        && worker.engine.clause_words() <= MOST_CLAUSE_WORDS;
    let (graph, sizes) = (Rc::clone(graph), [Size::new(), Size::new()]);
    suits.then(|| Box::new(Plateau { graph, explorer: None, sizes, spent: 0 }) as _)
}

impl Plateau<'_> {
    /// Explores neighbourhoods of one region. Returns whether the explorer stands at a new record.
    fn explore_region(&mut self, explorer: &mut Explorer, worker: &mut Worker) -> bool {
        let (decisions, is_scattered) =
            (&self.graph.decisions, worker.rng.f64() < SCATTERED_CHANCE);
        let (all, size) = (decisions.ints.len(), &mut self.sizes[usize::from(is_scattered)]);
        let width = all.min(REGION_FACTOR * size.of(all));
        let region = match is_scattered {
            true => worker.rng.choose_multiple(0..all, width),
            false => self.graph.around(Vec::new(), width, worker),
        };
        let is_inside: HashSet<usize> = region.iter().copied().collect();
        let outside = (0..all).filter(|it| !is_inside.contains(it));
        let kept_outside = keep(outside.map(|it| decisions.ints[it]), explorer);
        worker.engine.state.spend(8 * all);
        for _ in 0..NEIGHBOURHOODS_PER_REGION {
            let count = size.of(all).min(width);
            let mut free = match is_scattered {
                true => worker.rng.choose_multiple(region.iter().copied(), count),
                false => {
                    let seed = decisions.variables[region[worker.rng.usize(..width)]];
                    self.graph.around(vec![seed], count, worker)
                }
            };
            free.retain(|it| is_inside.contains(it));
            worker.rng.shuffle(&mut free);
            let is_free: HashSet<usize> = free.iter().copied().collect();
            let others = region.iter().filter(|&it| !is_free.contains(it));
            let kept_inside = keep(others.map(|&it| decisions.ints[it]), explorer);
            worker.engine.state.spend(8 * width);
            let free: Vec<Int> = free.iter().map(|&it| decisions.ints[it]).collect();
            let kept = [&kept_outside[..], &kept_inside].concat();
            let is_decided =
                explorer.explore(kept, &free, &mut worker.rng) != Outcome::OutOfConflicts;
            size.adapt(is_decided);
            if is_decided {
                worker.progress.note_effect();
            }
            if explorer.claims_record() {
                return true;
            }
            if explorer.scout.engine.state.ticks() > explorer.scout.deadline {
                break;
            }
        }
        false
    }
}

/// Atoms that keep the integers where the explorer has them.
fn keep(ints: impl Iterator<Item = Int>, explorer: &Explorer) -> Vec<Atom> {
    ints.flat_map(|int| explorer.scout.engine.state.fixing(int, explorer.value(int))).collect()
}

impl Subsolver for Plateau<'_> {
    /// It proves nothing, so it leaves at least half of the work to those that do.
    fn is_ready(&self, worker: &Worker) -> bool {
        let ticks = worker.engine.state.ticks();
        worker.incumbent.is_some()
            && ticks >= worker.job.tuning.ticks_before_stagnation.max(2 * self.spent)
            && (self.explorer.is_some() || !worker.is_short_of_memory())
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.keep_in_touch()?;
        let explorer = self.explorer.take();
        let (Some(incumbent), Some(cost), false) =
            (worker.incumbent.clone(), worker.cost, worker.is_short_of_memory())
        else {
            return Ok(());
        };
        let mut explorer = match explorer {
            Some(explorer) => explorer,
            None => Box::new(Explorer::new(Scout::new(worker)?, cost, &incumbent)),
        };
        explorer.follow(&incumbent);
        let started = [&worker.engine, &explorer.scout.engine].map(|it| it.state.ticks());
        explorer.scout.deadline = started[1] + MOST_TURNS_PER_STEP * worker.turn_ticks();
        let has_record = self.explore_region(&mut explorer, worker);
        worker.engine.state.spend((explorer.scout.engine.state.ticks() - started[1]) as usize);
        self.spent += worker.engine.state.ticks() - started[0];
        if has_record {
            let assumptions = &keep(worker.ints.iter().copied(), &explorer);
            let run = Run::new(Brancher::Activity, worker.job.tuning.restart_scale);
            worker.attempt(Run { assumptions, takes_steps: false, may_relax: false, ..run })?;
        }
        self.explorer = Some(explorer);
        Ok(())
    }
}
