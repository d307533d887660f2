//! Strategies that take turns on one solver, and get more time while they make progress.

mod bisection;
mod complete;
mod cores;
mod family;
mod neighbourhoods;
mod relaxed;
mod shares;
mod stagnation;
mod subsolver;
mod table;

use std::convert::Infallible;
use std::rc::Rc;

pub use family::Family;
pub use neighbourhoods::ConstraintGraph;
pub use table::{Strategy, describe};

use super::branching::Brancher;
use super::solver::{Gains, Run, Solver};
use crate::sharing::{Stop, StrategyId};
use neighbourhoods::DecisionGraph;
use shares::Shares;
use subsolver::{Subsolver, Turn};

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
    pub fn new(families: &[Family], solver: &mut Solver<'a>, graph: &'a ConstraintGraph) -> Self {
        let (job, graph) = (solver.job, Rc::new(DecisionGraph::new(graph, solver)));
        solver.enter_portfolio(&graph.decisions.ints);
        let head_start = solver.lp.is_strong().then(|| solver.turn_ticks());
        let mut shares = Shares::new(head_start, job.tuning.ticks_before_stagnation);
        let mut members = Vec::new();
        for (id, strategy @ &Strategy { name, family, start, .. }) in Strategy::all() {
            if families.contains(&family)
                && job.options.allows(name)
                && (family != Family::Lp || solver.lp.exists())
                && let Some(subsolver) = start(solver, &graph)
            {
                members.push(Member { id, family, subsolver });
                shares.open_account(strategy);
            }
        }
        let (id, subsolver) = (Strategy::id("stable"), complete::stable(solver));
        members.push(Member { id, family: Family::Activity, subsolver });
        Self { members, shares }
    }

    pub fn search(mut self, solver: &mut Solver) -> Result<Infallible, Stop> {
        if solver.worker() > 0 && solver.job.options.allows("diverse") {
            // Workers that share a strategy start from different activities and phases.
            solver.progress.strategy = Some(Strategy::id("diverse"));
            solver.attempt(Run::new(Brancher::Diverse, solver.job.tuning.restart_scale))?;
        }
        solver.restart()?;
        loop {
            let chosen = self.shares.choose(|index| self.members[index].subsolver.is_ready(solver));
            let index = chosen.unwrap_or(self.members.len() - 1);
            let Member { id, family, subsolver } = &mut self.members[index];
            (solver.progress.strategy, solver.progress.gains) = (Some(*id), Gains::default());
            let (started, earlier) = (clock(solver), solver.engine.counters);
            let deadline = started + solver.turn_ticks();
            while clock(solver) < deadline && subsolver.is_ready(solver) {
                subsolver.step(solver)?;
                solver.restart()?;
                // Even a piece that did nothing brings the turn nearer its end.
                solver.engine.state.spend(1);
            }
            let (ticks, gains) = ((clock(solver) - started).max(1), solver.progress.gains);
            if *family == Family::Lp && gains.from_above > 0.0 {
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
