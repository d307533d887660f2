//! Strategies that take turns on one worker, and get more time while they make progress.
//!
//! The `table` lists them. They all use the worker's one clause database, so what one learns helps
//! the others. `shares` decides whose turn is next.

mod bandit;
mod bisection;
mod complete;
mod cores;
mod family;
mod greedy;
mod local;
mod neighbourhoods;
mod pricing;
mod proposing;
mod relaxed;
mod rivalry;
mod rounding;
mod shares;
mod subsolver;
mod table;
mod tree;
mod workloads;

use std::convert::Infallible;
use std::rc::Rc;

pub use family::Family;
pub use local::head_start;
pub use neighbourhoods::ConstraintGraph;
pub use table::{Strategy, describe};

use super::branching::Brancher;
use super::worker::{Run, Worker};
use crate::model::Number;
use crate::sharing::{Gap, Stop, StrategyId};
use neighbourhoods::Ground;
use rivalry::Standing;
use shares::Shares;
use subsolver::{Subsolver, Turn};

/// The engine gets 1,000 conflicts to mend a warm start, before the strategies take their turns.
const WARM_START_CONFLICTS: u64 = 1_000;

/// A strategy at work in one portfolio.
struct Member<'a> {
    id: StrategyId,
    family: Family,
    subsolver: Box<dyn Subsolver + 'a>,
}

pub struct Portfolio<'a> {
    /// The last one is `stable` as a reserve. It has no share, and runs only while no other
    /// strategy is ready, so the search goes on whatever the user has turned off.
    members: Vec<Member<'a>>,
    shares: Shares,
}

impl<'a> Portfolio<'a> {
    /// Starts the strategies of these families that apply to the model and aren't turned off. The
    /// engine must be at the root.
    pub fn new(families: &[Family], worker: &mut Worker<'a>, graph: &'a ConstraintGraph) -> Self {
        let (job, ground) = (worker.job(), Rc::new(Ground::new(graph, worker)));
        worker.enter_portfolio(&ground.stated.decisions.ints);
        let (mut members, mut strategies) = (Vec::new(), Vec::new());
        for (id, strategy @ &Strategy { name, family, start, .. }) in Strategy::all() {
            if families.contains(&family)
                && job.options.allows(name)
                && (family != Family::Lp || worker.lp().exists())
                && let Some(subsolver) = start(worker, &ground)
            {
                members.push(Member { id, family, subsolver });
                strategies.push(strategy);
            }
        }
        let (id, subsolver) = (Strategy::id("stable"), complete::stable(worker));
        members.push(Member { id, family: Family::Activity, subsolver });
        Self { members, shares: Shares::new(strategies.into_iter()) }
    }

    /// Gives out turns until the search ends.
    pub fn search(mut self, worker: &mut Worker) -> Result<Infallible, Stop> {
        if worker.job().model.search.hints().next().is_some() && !worker.has_incumbent() {
            // Any other strategy's first solution would end the warm start before it was tried.
            worker.begin_turn(Strategy::id("annotation"));
            worker.attempt(Run::new(Brancher::Annotation, WARM_START_CONFLICTS))?;
        }
        if worker.number() > 0 && worker.job().options.allows("diverse") {
            // One random run leaves each worker with its own activities and phases, so two with the
            // same role don't search alike.
            worker.begin_turn(Strategy::id("diverse"));
            worker.attempt(Run::new(Brancher::Diverse, worker.job().tuning.restart_scale))?;
        }
        worker.restart()?;
        loop {
            let is_ready = |index: usize| self.members[index].subsolver.is_ready(worker);
            let chosen = self.shares.choose(is_ready, standing(worker), worker.lp());
            let index = chosen.unwrap_or(self.members.len() - 1);
            let turn = self.members[index].take_turn(worker)?;
            self.shares.note(chosen, turn, standing(worker), worker.lp());
            worker.shrink_if_due()?;
        }
    }
}

impl Member<'_> {
    fn take_turn(&mut self, worker: &mut Worker) -> Result<Turn, Stop> {
        let (Self { id, family, subsolver }, before) = (self, worker.ticks());
        // Taking a proposal in costs the engine a whole dive. So that is put off until the
        // engine is needed, by when a fast proposer may have replaced it many times.
        if subsolver.uses_engine() && worker.is_behind() {
            worker.restart()?;
        }
        worker.begin_turn(*id);
        let (started, earlier) = (worker.ticks(), worker.engine().counters);
        let deadline = started + worker.turn_ticks();
        while worker.ticks() < deadline && subsolver.is_ready(worker) {
            subsolver.step(worker)?;
            if subsolver.uses_engine() {
                worker.restart()?;
            }
            // A step that did no work must still count, or its turn would never end.
            worker.spend(1);
        }
        let (ticks, gains) = ((worker.ticks() - started).max(1), worker.gains());
        if *family == Family::Lp && gains.from_above > 0.0 {
            worker.refund_lp(ticks);
        }
        log::trace!("a turn of {} took {ticks} ticks", Strategy::name_of(*id).unwrap_or_default());
        let (state, counters) = (&worker.engine().state, worker.engine().counters);
        Ok(Turn {
            ticks,
            all_ticks: worker.ticks() - before,
            gains,
            gap: worker.cost().map_or(0, |it| state.upper(it).abs_diff(state.lower(it))),
            nogoods: counters.nogoods - earlier.nogoods,
            lbds: counters.lbds - earlier.lbds,
        })
    }
}

fn standing(worker: &Worker) -> Standing {
    let Some((incumbent, cost)) = worker.incumbent().zip(worker.cost()) else {
        return Standing::NoSolution;
    };
    let number = |it: i64| Number::new(it, worker.job().model.has_float_objective());
    let bound = worker.engine().state.at_root().lower(cost);
    Standing::Gap(Gap::between(number(incumbent.cost), number(bound)))
}
