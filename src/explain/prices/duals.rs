//! Solving the linear program of some sums, for its duals and their ranges.

use super::sums::{Kink, Sums};
use crate::model::{Goal, Model, Relation};
use crate::simplex::{Limits, Simplex, Status};

/// A price is rounding noise if it is below this for the largest coefficient of its sum.
const LEAST_PRICE: f64 = 1e-9;

pub struct Price {
    /// The position among the sums.
    pub sum: usize,
    /// What the objective gains when the sum's bound rises by 1.
    pub slope: f64,
    /// The least and the greatest change of the bound for which that holds.
    pub range: (f64, f64),
}

/// The best objective, and the prices that aren't 0. `None` if the simplex finds no optimum.
pub fn prices(sums: &Sums, model: &Model, goal: Goal) -> Option<(f64, Vec<Price>)> {
    let (mut simplex, sign) = (Simplex::new(), goal.sign() as f64);
    for variable in model.variables() {
        let (low, high) =
            if sums.is_open(variable) { sums.own_bounds(variable) } else { (0.0, 0.0) };
        simplex.add_column(if Some(variable) == goal.objective() { sign } else { 0.0 }, low, high);
    }
    let mut bounds = Vec::new();
    for (_, sum) in &sums.all {
        let (open, settled): (Vec<_>, Vec<_>) = sum.terms().partition(|it| sums.is_open(it.1));
        let upper = *sum.bound - settled.iter().map(|it| it.0 * sums.value(it.1)).sum::<f64>();
        let lower = if sum.relation == Relation::Equal { upper } else { f64::NEG_INFINITY };
        simplex.add_row(open.iter().map(|it| (it.1.index(), it.0)), lower, upper);
        bounds.push(upper);
    }
    // Where the objective pushes a result onto its operands, the prices hold on both sides of the kink.
    // Any other result is tied to the operand that it equals in the solution.
    let mut untied = Vec::from_iter(&sums.kinks);
    let status = loop {
        let status = simplex.solve(Limits::NONE);
        let is_loose = |it: &mut &Kink| it.sums.clone().all(|row| simplex.is_slack_basic(row));
        let mut loose = Vec::from_iter(untied.extract_if(.., is_loose));
        if loose.is_empty() && status == Status::Unbounded {
            loose.append(&mut untied);
        }
        if loose.is_empty() {
            break status;
        }
        loose
            .iter()
            .for_each(|it| simplex.set_row_bounds(it.tight, bounds[it.tight], bounds[it.tight]));
    };
    let mut duals = Vec::new();
    (status == Status::Optimal).then(|| simplex.duals(&mut duals))?;
    duals
        .retain(|&(row, dual)| sums.all[row].1.terms().any(|it| (it.0 * dual).abs() > LEAST_PRICE));
    let price = |(sum, dual): (usize, f64)| Price {
        sum,
        slope: sign * dual,
        range: simplex.dual_range(sum),
    };
    let prices = duals.into_iter().map(price).collect();
    Some((sign * simplex.objective(), prices))
}
