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
use crate::search::solver::{Outcome, Run, Scout, Solver};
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
pub fn start<'a>(solver: &mut Solver<'a>, graph: &Rc<DecisionGraph<'a>>) -> Started<'a> {
    let state = &solver.engine.state;
    let suits = solver.cost.is_some()
        && graph.decisions.ints.len() > 1
        && !solver.job.model.has_floats()
        && state.boolean_count() + state.integer_count() <= MOST_VARIABLES
        && solver.engine.clause_words() <= MOST_CLAUSE_WORDS;
    let (graph, sizes) = (Rc::clone(graph), [Size::new(), Size::new()]);
    suits.then(|| Box::new(Plateau { graph, explorer: None, sizes, spent: 0 }) as _)
}

impl Plateau<'_> {
    /// Explores neighbourhoods of one region. Returns whether the explorer stands at a new record.
    fn explore_region(&mut self, explorer: &mut Explorer, solver: &mut Solver) -> bool {
        let (decisions, is_scattered) =
            (&self.graph.decisions, solver.rng.f64() < SCATTERED_CHANCE);
        let (all, size) = (decisions.ints.len(), &mut self.sizes[usize::from(is_scattered)]);
        let width = all.min(REGION_FACTOR * size.of(all));
        let region = match is_scattered {
            true => solver.rng.choose_multiple(0..all, width),
            false => self.graph.around(Vec::new(), width, solver),
        };
        let is_inside: HashSet<usize> = region.iter().copied().collect();
        let outside = (0..all).filter(|it| !is_inside.contains(it));
        let kept_outside = keep(outside.map(|it| decisions.ints[it]), explorer);
        solver.engine.state.spend(8 * all);
        for _ in 0..NEIGHBOURHOODS_PER_REGION {
            let count = size.of(all).min(width);
            let mut free = match is_scattered {
                true => solver.rng.choose_multiple(region.iter().copied(), count),
                false => {
                    let seed = decisions.variables[region[solver.rng.usize(..width)]];
                    self.graph.around(vec![seed], count, solver)
                }
            };
            free.retain(|it| is_inside.contains(it));
            solver.rng.shuffle(&mut free);
            let is_free: HashSet<usize> = free.iter().copied().collect();
            let others = region.iter().filter(|&it| !is_free.contains(it));
            let kept_inside = keep(others.map(|&it| decisions.ints[it]), explorer);
            solver.engine.state.spend(8 * width);
            let free: Vec<Int> = free.iter().map(|&it| decisions.ints[it]).collect();
            let kept = [&kept_outside[..], &kept_inside].concat();
            let is_decided =
                explorer.explore(kept, &free, &mut solver.rng) != Outcome::OutOfConflicts;
            size.adapt(is_decided);
            if is_decided {
                solver.progress.note_effect();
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
    fn is_ready(&self, solver: &Solver) -> bool {
        let ticks = solver.engine.state.ticks();
        solver.incumbent.is_some()
            && ticks >= solver.job.tuning.ticks_before_stagnation.max(2 * self.spent)
            && (self.explorer.is_some() || !solver.is_short_of_memory())
    }

    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        solver.keep_in_touch()?;
        let explorer = self.explorer.take();
        let (Some(incumbent), Some(cost), false) =
            (solver.incumbent.clone(), solver.cost, solver.is_short_of_memory())
        else {
            return Ok(());
        };
        let mut explorer = match explorer {
            Some(explorer) => explorer,
            None => Box::new(Explorer::new(Scout::new(solver)?, cost, &incumbent)),
        };
        explorer.follow(&incumbent);
        let started = [&solver.engine, &explorer.scout.engine].map(|it| it.state.ticks());
        explorer.scout.deadline = started[1] + MOST_TURNS_PER_STEP * solver.turn_ticks();
        let has_record = self.explore_region(&mut explorer, solver);
        solver.engine.state.spend((explorer.scout.engine.state.ticks() - started[1]) as usize);
        self.spent += solver.engine.state.ticks() - started[0];
        if has_record {
            let assumptions = &keep(solver.ints.iter().copied(), &explorer);
            let run = Run::new(Brancher::Activity, solver.job.tuning.restart_scale);
            solver.attempt(Run { assumptions, takes_steps: false, may_relax: false, ..run })?;
        }
        self.explorer = Some(explorer);
        Ok(())
    }
}
