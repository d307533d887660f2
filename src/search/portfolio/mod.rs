//! Strategies that take turns on one solver, and get more time while they make progress.

mod bisection;
mod cores;
mod neighbourhoods;
mod relaxed;
mod shares;
mod stagnation;
mod subsolver;

use std::convert::Infallible;
use std::rc::Rc;

pub use neighbourhoods::ConstraintGraph;

use super::branching::Brancher;
use super::runs::Runs;
use super::solver::{Gains, Run, Solver};
use crate::sharing::{Stop, Strategy};
use bisection::Bisection;
use cores::Cores;
use neighbourhoods::{Decisions, Induced, Lns, Plateau};
use relaxed::{Diving, Relaxed};
use shares::Shares;
use subsolver::{Diverse, Subsolver, Turn};

/// Multiplies the Luby unit of activity-based search. Workers take these in turn, so that their
/// restarts differ.
const STABLE_SCALES: [u64; 3] = [4, 1, 16];
/// The same for branching by pseudo-costs.
const LP_BRANCHING_SCALE: u64 = 4;

pub struct Portfolio<'a> {
    /// The last one is a reserve without a share. It has turns only while no other is ready.
    subsolvers: Vec<(Strategy, Box<dyn Subsolver + 'a>)>,
    shares: Shares,
}

impl<'a> Portfolio<'a> {
    /// Takes those of the strategies that apply to the model and aren't disabled. At the root.
    pub fn new<'job: 'a>(
        strategies: &[Strategy],
        solver: &mut Solver<'job>,
        graph: &'a ConstraintGraph,
    ) -> Self {
        let (job, decisions) = (solver.job, Rc::new(Decisions::new(solver)));
        let (plan, scale) = (&job.model.search, job.tuning.restart_scale);
        solver.enter_portfolio(&decisions.ints);
        // An annotation that doesn't branch may still have a warm start.
        let activity = if plan.branches() { Brancher::Activity } else { Brancher::Annotation };
        let stable_scale = scale * STABLE_SCALES[solver.worker() % STABLE_SCALES.len()];
        let stable = || Box::new(Runs::luby(activity, stable_scale));
        let mut subsolver = |strategy| -> Option<Box<dyn Subsolver + 'a>> {
            Some(match strategy {
                Strategy::Annotation if plan.branches() || !plan.neighbourhoods.is_empty() => {
                    Box::new(Runs::annotation(job))
                }
                Strategy::Annotation | Strategy::Steps => return None,
                _ if strategy.needs_lp() && !solver.lp.exists() => return None,
                Strategy::LpBranching => {
                    Box::new(Relaxed(Runs::luby(Brancher::PseudoCosts, scale * LP_BRANCHING_SCALE)))
                }
                Strategy::LpGuided => Box::new(Relaxed(Runs::luby(Brancher::Guided, scale))),
                Strategy::LpDiving => Box::new(Diving::default()),
                Strategy::Rins | Strategy::Rens if solver.cost.is_none() => return None,
                Strategy::Rins | Strategy::Rens => Box::new(Induced::new(strategy)),
                Strategy::PlateauLns => Box::new(Plateau::new(&decisions, graph, solver)?),
                Strategy::Stable => stable(),
                Strategy::Diverse => Box::new(Diverse(Runs::luby(Brancher::Diverse, scale))),
                Strategy::Bisection => Box::new(Bisection::new(solver)?),
                Strategy::Cores => Box::new(Cores::new(solver)?),
                _ => Box::new(Lns::new(strategy, &decisions, graph, solver)?),
            })
        };
        let enabled = strategies.iter().filter(|it| !job.options.disabled.contains(it));
        let mut subsolvers: Vec<_> = enabled.filter_map(|&it| Some((it, subsolver(it)?))).collect();
        let shares = Shares::new(
            subsolvers.iter().map(|subsolver| subsolver.0),
            solver.lp.is_strong().then(|| solver.turn_ticks()),
            job.tuning.ticks_before_stagnation,
        );
        subsolvers.push((Strategy::Stable, stable()));
        Self { subsolvers, shares }
    }

    pub fn search(mut self, solver: &mut Solver) -> Result<Infallible, Stop> {
        if solver.worker() > 0 && !solver.job.options.disabled.contains(&Strategy::Diverse) {
            // Workers that share a strategy start from different activities and phases.
            solver.progress.strategy = Some(Strategy::Diverse);
            solver.attempt(Run::new(Brancher::Diverse, solver.job.tuning.restart_scale))?;
        }
        solver.restart()?;
        loop {
            let chosen = self.shares.choose(|index| self.subsolvers[index].1.is_ready(solver));
            let index = chosen.unwrap_or(self.subsolvers.len() - 1);
            let (strategy, subsolver) = &mut self.subsolvers[index];
            (solver.progress.strategy, solver.progress.gains) = (Some(*strategy), Gains::default());
            let (started, earlier) = (clock(solver), solver.engine.counters);
            let deadline = started + solver.turn_ticks();
            while clock(solver) < deadline && subsolver.is_ready(solver) {
                subsolver.step(solver)?;
                solver.restart()?;
                // Even a piece that did nothing brings the turn nearer its end.
                solver.engine.state.spend(1);
            }
            let (ticks, gains) = ((clock(solver) - started).max(1), solver.progress.gains);
            if strategy.needs_lp() && gains.from_above > 0.0 {
                solver.lp.refund(ticks);
            }
            if let Some(index) = chosen {
                let state = &solver.engine.state;
                let gap = solver.cost.map_or(0, |it| state.upper(it).abs_diff(state.lower(it)));
                let counters = solver.engine.counters;
                let (nogoods, lbds) =
                    (counters.nogoods - earlier.nogoods, counters.lbds - earlier.lbds);
                let turn = Turn { ticks, gains, nogoods, lbds };
                self.shares.charge(index, turn, gap, solver.lp.is_strong());
            }
        }
    }
}

/// The ticks that turns are measured in. The relaxation's root is no one strategy's work.
fn clock(solver: &Solver) -> u64 {
    solver.engine.state.ticks() - solver.lp.root_ticks()
}
