//! What a worker's relaxation is told of the job.

use crate::engine::Int;
use crate::model::globals::Global;
use crate::model::{Comparison, Condition, Constraint, FloatConstraint, Goal, Guard, Model};
use crate::relaxation::Objective;
use crate::search::job::Job;
use crate::search::options::LpMode;

/// A model is linear if this part of its constraints are unconditional sums or clauses.
const LINEAR_PART: f64 = 0.9;

#[derive(Clone, Copy)]
pub(super) struct Setup {
    pub mode: LpMode,
    /// Whether the model is linear, and has an objective.
    pub is_linear: bool,
    /// Multiplies the cost into the objective, if there is one.
    pub objective_sign: Option<f64>,
    pub dual_noise: f64,
}

impl Setup {
    pub fn of(job: Job) -> Self {
        let objective_sign = match job.model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(_) => Some(1.0),
            Goal::Maximize(_) => Some(-1.0),
        };
        // Presolve removes some constraints that aren't rows, and adds lookups.
        let is_linear =
            objective_sign.is_some() && (is_linear(job.model) || is_linear(&job.presolved.model));
        // Those two differ only in the room that lowering gives them.
        let mode = if job.options.lp == LpMode::Always { LpMode::Full } else { job.options.lp };
        Self { mode, is_linear, objective_sign, dual_noise: job.tuning.dual_noise }
    }
}

fn is_linear(model: &Model) -> bool {
    let is_row = |constraint: &&Constraint| match constraint {
        Constraint::Holds(Condition::Linear(sum)) => sum.comparison != Comparison::NotEqual,
        Constraint::Holds(Condition::Any(_)) => true,
        Constraint::Float(constraint) => {
            matches!(**constraint, FloatConstraint::Test(Guard::Always, _))
        }
        _ => false,
    };
    let rows = model.constraints.iter().filter(is_row).count();
    // A resource is one constraint, but has no row, however many tasks it holds back.
    let tasks = |constraint: &Constraint| match constraint {
        Constraint::Global(global) => match &**global {
            Global::Scheduling(it) => it.task_count(),
            _ => 0,
        },
        _ => 0,
    };
    let tasks: usize = model.constraints.iter().map(tasks).sum();
    rows as f64 >= LINEAR_PART * (model.constraints.len() + tasks) as f64
}

/// The `cost` as the sum that presolve has found for it. `ints` are by presolved variable.
pub(super) fn objective(job: Job, ints: &[Int], cost: Int) -> Objective {
    let sum = &job.presolved.cost;
    if sum.terms.is_empty() {
        return Objective::of(cost);
    }
    let terms = sum.terms.iter().map(|&(weight, it)| (weight, ints[it.index()])).collect();
    Objective { cost, terms, constant: sum.constant }
}
