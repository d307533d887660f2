//! The strategy `lns-plateau`: neighbourhood search that also moves to solutions which are no
//! better. The other neighbourhoods only accept improvements, so they stall at the first local
//! optimum.
//!
//! The worker's engine has ruled those solutions out for good, so the `explorer` moves on a second
//! engine, the scout. When it finds a better solution, the worker finds that again under
//! assumptions, and reports it in the usual way.

use std::rc::Rc;

use hashbrown::HashSet;

use super::explorer::Explorer;
use super::ground::Ground;
use super::size::Size;
use crate::engine::{Atom, Int};
use crate::search::job::Job;
use crate::search::portfolio::subsolver::{Started, Subsolver};
use crate::search::worker::{Context, Outcome, Run, Scout, Worker};
use crate::sharing::Stop;

/// The scout doubles the worker's memory, so there is none if the engine has over 200,000 variables
/// or 4 million words of clauses. Raising these lets larger models have one.
const MOST_VARIABLES: usize = 200_000;
const MOST_CLAUSE_WORDS: usize = 4_000_000;
/// 30% of the regions are drawn at random, and the others spread through the constraints. Raising
/// this suits models whose constraints say little of which decisions belong together.
const SCATTERED_CHANCE: f64 = 0.3;
/// Propagating the kept decisions costs more than searching a small neighbourhood. So we choose a
/// **region** 5 times as large as a neighbourhood, keep everything outside it once, and search 10
/// neighbourhoods inside it. Raising the factor makes each of those dearer but more varied. Raising
/// the count saves more propagation, but stays longer in one place.
const REGION_FACTOR: usize = 5;
const NEIGHBOURHOODS_PER_REGION: usize = 10;
/// A region is left once it has taken the ticks of 30 turns. Raising this makes the other
/// strategies wait longer.
const MOST_TURNS_PER_STEP: u64 = 30;

struct Plateau<'a> {
    job: Job<'a>,
    ground: Rc<Ground<'a>>,
    /// Made at the first step, and dropped if memory runs short.
    explorer: Option<Box<Explorer<'a>>>,
    /// By the setting of `keeps_all`: the size of neighbourhoods that follow the constraints, and that of random ones.
    sizes: [[Size; 2]; 2],
    /// The ticks of all its steps.
    spent: u64,
}

/// `None` if it doesn't suit the model.
pub fn start<'a>(worker: &mut Worker<'a>, ground: &Rc<Ground<'a>>) -> Started<'a> {
    let state = &worker.engine().state;
    let suits = worker.cost().is_some()
        && ground.stated.decisions.ints.len() > 1
        && !worker.job().model.has_floats()
        && state.boolean_count() + state.integer_count() <= MOST_VARIABLES
        && worker.engine().clause_words() <= MOST_CLAUSE_WORDS;
    let (job, ground, sizes) = (worker.job(), Rc::clone(ground), Default::default());
    suits.then(|| Box::new(Plateau { job, ground, explorer: None, sizes, spent: 0 }) as _)
}

impl Plateau<'_> {
    /// Explores neighbourhoods of one region. Returns whether it has solved or refuted any.
    fn explore_region(
        &mut self,
        keeps_all: bool,
        explorer: &mut Explorer,
        context: &mut Context,
    ) -> bool {
        let graph = self.ground.graph(keeps_all);
        let (decisions, is_scattered) = (&graph.decisions, context.rng.f64() < SCATTERED_CHANCE);
        let (all, size) = (
            decisions.ints.len(),
            &mut self.sizes[usize::from(keeps_all)][usize::from(is_scattered)],
        );
        let width = all.min(REGION_FACTOR * size.of(all));
        let region = match is_scattered {
            true => context.rng.choose_multiple(0..all, width),
            false => graph.around(Vec::new(), width, context),
        };
        let is_inside: HashSet<usize> = region.iter().copied().collect();
        let outside = (0..all).filter(|it| !is_inside.contains(it));
        let kept_outside = keep(outside.map(|it| decisions.ints[it]), explorer);
        context.state.spend(8 * all);
        let mut has_decided = false;
        for _ in 0..NEIGHBOURHOODS_PER_REGION {
            let count = size.of(all).min(width);
            let mut free = match is_scattered {
                true => context.rng.choose_multiple(region.iter().copied(), count),
                false => {
                    let seed = decisions.variables[region[context.rng.usize(..width)]];
                    graph.around(vec![seed], count, context)
                }
            };
            free.retain(|it| is_inside.contains(it));
            context.rng.shuffle(&mut free);
            let is_free: HashSet<usize> = free.iter().copied().collect();
            let others = region.iter().filter(|&it| !is_free.contains(it));
            let kept_inside = keep(others.map(|&it| decisions.ints[it]), explorer);
            context.state.spend(8 * width);
            let free: Vec<Int> = free.iter().map(|&it| decisions.ints[it]).collect();
            let kept = [&kept_outside[..], &kept_inside].concat();
            let is_decided = explorer.explore(kept, &free, context.rng) != Outcome::OutOfConflicts;
            size.adapt(is_decided);
            has_decided |= is_decided;
            if explorer.beats_record() || explorer.scout.state().ticks() > explorer.scout.deadline {
                break;
            }
        }
        has_decided
    }
}

/// Atoms that keep the integers where the explorer has them.
fn keep(ints: impl Iterator<Item = Int>, explorer: &Explorer) -> Vec<Atom> {
    ints.flat_map(|int| explorer.scout.state().fixing(int, explorer.scout.value(int))).collect()
}

impl Subsolver for Plateau<'_> {
    /// It waits for a while, since the scout is dear to make. It can prove nothing, so it never
    /// takes more than half of the worker's ticks.
    fn is_ready(&self, worker: &Worker) -> bool {
        let ticks = worker.ticks();
        worker.has_guide()
            && ticks >= worker.job().tuning.ticks_before_plateaus.max(2 * self.spent)
            && (self.explorer.is_some() || !worker.is_short_of_memory())
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.keep_in_touch()?;
        let explorer = self.explorer.take();
        let (Some(incumbent), Some(cost), false) =
            (worker.guide(), worker.cost(), worker.is_short_of_memory())
        else {
            return Ok(());
        };
        let mut explorer = match explorer {
            Some(explorer) => explorer,
            None => Box::new(Explorer::new(Scout::new(self.job, incumbent.clone())?, cost)),
        };
        explorer.follow(&incumbent);
        let (started, scout_started) = (worker.ticks(), explorer.scout.state().ticks());
        explorer.scout.deadline = scout_started + MOST_TURNS_PER_STEP * worker.turn_ticks();
        let ground = Rc::clone(&self.ground);
        let keeps_all = ground.keeps_all.set(worker);
        let has_decided =
            self.explore_region(keeps_all.is_on, &mut explorer, &mut worker.context());
        worker.note_effect_if(has_decided);
        worker.spend(explorer.scout.state().ticks() - scout_started);
        self.spent += worker.ticks() - started;
        if explorer.claims_record() {
            let assumptions = &keep(worker.context().ints.iter().copied(), &explorer);
            worker.attempt(Run::plain(assumptions, self.job.tuning.restart_scale))?;
        }
        keeps_all.finish(worker);
        self.explorer = Some(explorer);
        Ok(())
    }
}
