//! `lp-rounding`: rounds the LP's solution at the root, and lets local search repair what that breaks.
//!
//! A dive solves an LP after each rounding, which takes seconds on a large model. This takes none, so it
//! can also use a root whose cuts are still coming.

use super::subsolver::{Started, Subsolver};
use crate::engine::{Base, Int, State};
use crate::local::repair;
use crate::model::{Assignment, VarId};
use crate::real::to_ordinal;
use crate::relaxation::Relaxation;
use crate::search::branching::{Brancher, Dive};
use crate::search::worker::{Context, Run, Worker};
use crate::sharing::Stop;

/// An integer with at most this many values takes the one whose literal is most true, since the mean of
/// some labels means nothing.
const MOST_LABELS: u64 = 64;
/// What is added to a value before it is rounded down. Rounding up suits set-ups and covers, and rounding
/// down suits knapsacks. Later tries draw it at random for each integer.
const FIRST_SHIFTS: [f64; 3] = [1.0 - 1e-4, 0.5, 1e-4];
/// It gives up after this many tries in a row that have found nothing better. A root that is still being
/// solved gets this many turns' work between two tries.
const MOST_FAILURES: usize = 8;
const TURNS_PER_TRY: u64 = 10;

#[derive(Default)]
struct Rounding {
    tries: usize,
    failures: usize,
}

pub(super) fn start(worker: &Worker) -> Started<'static> {
    (worker.job().landscape.is_some() && !worker.lists_solutions())
        .then(|| Box::new(Rounding::default()) as _)
}

fn likeliest_label(int: Int, relaxation: &Relaxation, state: &State) -> Option<i64> {
    let (low, high) = state.bounds(int);
    let labels = (2..MOST_LABELS).contains(&high.abs_diff(low)).then_some(low..=high)?;
    let truth = |value: i64| {
        let literal = state.existing_literal(int.equals(value))?;
        Some((relaxation.root_value(Base::Lit(literal).into())?, value))
    };
    labels
        .filter_map(truth)
        .filter(|it| it.0 > 0.0)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|it| it.1)
}

impl Rounding {
    /// By variable of the original model. `None` until the root has a solution.
    fn rounded(&self, worker: &mut Worker) -> Option<Assignment> {
        let Context { job, state, ints, lp, rng } = worker.context();
        let relaxation = lp.relaxation().filter(|it| it.has_met_rows())?;
        let value = |variable: VarId| {
            let int = ints[job.presolved.representative(variable).index()];
            let ((low, high), relaxed) = (state.bounds(int), relaxation.root_value(int));
            if job.model.is_float(variable) {
                return relaxed.map_or(0, to_ordinal).clamp(low, high);
            }
            let shift = FIRST_SHIFTS.get(self.tries).copied().unwrap_or_else(|| rng.f64());
            let rounded = || relaxed.map(|it| (it + shift).floor() as i64);
            likeliest_label(int, relaxation, state).or_else(rounded).unwrap_or(0).clamp(low, high)
        };
        let values = Assignment(job.model.variables().map(value).collect());
        state.spend(4 * values.0.len());
        Some(values)
    }
}

impl Subsolver for Rounding {
    fn is_ready(&self, worker: &Worker) -> bool {
        self.failures < MOST_FAILURES && worker.can_afford_lp()
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.restart()?;
        let has_point = worker.lp().relaxation().is_some_and(|it| it.has_met_rows());
        if !has_point || (self.tries >= FIRST_SHIFTS.len() && worker.lp().needs_root()) {
            let deadline =
                worker.ticks() + if has_point { TURNS_PER_TRY } else { 1 } * worker.turn_ticks();
            worker.solve_node(
                Run { deadline, ..Run::new(Brancher::Dive(Dive::Up, 1), 1) },
                0,
                None,
            )?;
            worker.restart()?;
        }
        let Some((point, landscape)) = self.rounded(worker).zip(worker.job().landscape) else {
            return Ok(());
        };
        let (before, has_floats) = (worker.incumbent_cost(), worker.job().model.has_floats());
        // The LP finds the best floats for some integers, which local search is poor at.
        let is_completed = has_floats && worker.propose(point.clone())?.is_some();
        if !is_completed {
            let step = repair(landscape, &point, worker.context().rng.fork());
            worker.spend(step.ticks);
            worker.count_moves(step.moves);
            step.proposal.map(|it| worker.propose(it)).transpose()?;
        }
        let has_gained = worker.is_behind() || worker.incumbent_cost() != before;
        (self.tries, self.failures) =
            (self.tries + 1, if has_gained { 0 } else { self.failures + 1 });
        Ok(())
    }
}
