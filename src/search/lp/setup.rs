//! What a worker's relaxation is told of the job.

use crate::engine::Int;
use crate::model::globals::Global;
use crate::model::{Comparison, Condition, Constraint, FloatConstraint, Goal, Guard, Model};
use crate::relaxation::Objective;
use crate::search::job::Job;
use crate::search::options::LpMode;

#[derive(Clone, Copy)]
pub(super) struct Setup {
    pub mode: LpMode,
    /// Whether the model is linear, and has an objective.
    pub is_linear: bool,
    /// For the log: 1 if the objective is minimised and -1 if it is maximised, since the cost is
    /// always minimised.
    pub objective_sign: Option<f64>,
    /// For tests: the largest relative error that is added to each of the simplex's multipliers.
    pub dual_noise: f64,
}

impl Setup {
    pub fn of(job: Job) -> Self {
        let objective_sign = match job.model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(_) => Some(1.0),
            Goal::Maximize(_) => Some(-1.0),
        };
        // Either form of the model will do. Presolve removes some constraints that aren't linear,
        // but it also turns parts of sums into lookups.
        let is_linear = objective_sign.is_some()
            && [job.model, &job.presolved.model]
                .iter()
                .any(|it| is_linear(it, job.tuning.linear_part));
        // `Always` and `Full` differ only in the size limit on the outline, which lowering has
        // already applied.
        let mode = if job.options.lp == LpMode::Always { LpMode::Full } else { job.options.lp };
        Self { mode, is_linear, objective_sign, dual_noise: job.tuning.dual_noise }
    }
}

fn is_linear(model: &Model, least_part: f64) -> bool {
    let is_row = |constraint: &&Constraint| match constraint {
        Constraint::Holds(Condition::Linear(sum)) => sum.comparison != Comparison::NotEqual,
        Constraint::Holds(Condition::Any(_)) => true,
        Constraint::Float(constraint) => {
            matches!(**constraint, FloatConstraint::Test(Guard::Always, _))
        }
        _ => false,
    };
    let rows = model.constraints.iter().filter(is_row).count();
    // A resource is one constraint without a row, but may be all that makes the model hard. So it
    // counts once more for each of its tasks.
    let tasks = |constraint: &Constraint| match constraint {
        Constraint::Global(global) => match &**global {
            Global::Scheduling(it) => it.task_count(),
            _ => 0,
        },
        _ => 0,
    };
    let tasks: usize = model.constraints.iter().map(tasks).sum();
    rows as f64 >= least_part * (model.constraints.len() + tasks) as f64
}

/// The LP's objective: the weighted sum that presolve has found behind `cost`, or else `cost`
/// itself. `ints` are by variable of the presolved model.
pub(super) fn objective(job: Job, ints: &[Int], cost: Int) -> Objective {
    let sum = &job.presolved.cost;
    if sum.terms.is_empty() {
        return Objective::of(cost);
    }
    let terms = sum.terms.iter().map(|&(weight, it)| (weight, ints[it.index()])).collect();
    Objective { cost, terms, constant: sum.constant }
}
