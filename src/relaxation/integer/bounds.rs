//! The integer columns' present bounds, and what the simplex is told of them.

use crate::engine::State;
use crate::relaxation::root::Root;
use crate::simplex::Simplex;

/// A bound beyond 2^50 is taken to mean that the model gave none. Doubles have only three more
/// bits.
const FAR: i64 = 1 << 50;
/// The simplex gets a bound 2^34 away instead, which keeps its optimum finite. A further one would
/// cost it accuracy. Inferences use the true bounds, so a nearer one only makes them weaker.
const STAND_IN: i64 = 1 << 34;

pub(super) struct Bounds {
    /// The engine's bounds by column, as of the last update.
    pub now: Vec<(i64, i64)>,
    /// The cost's column, if it is in the objective itself. The simplex isn't told when its lower
    /// bound rises. That bound comes from the LP, and an optimum that merely rested on it would have
    /// no duals to learn from.
    cost: Option<u32>,
    /// The bound that the simplex keeps for it instead.
    first_cost_bound: i64,
}

impl Bounds {
    /// Gives the simplex its columns, with their `weights` in the objective.
    pub fn new(root: &Root, weights: &[f64], cost: Option<u32>, simplex: &mut Simplex) -> Self {
        let now = root.bounds.clone();
        for (&bounds, &weight) in now.iter().zip(weights) {
            let (low, high) = for_simplex(bounds);
            simplex.add_column(weight, low, high);
        }
        let first_cost_bound = cost.map_or(0, |column| {
            let (low, high) = now[column as usize];
            if weights[column as usize] < 0.0 { high } else { low }
        });
        let cost = cost.filter(|&column| weights[column as usize] != 0.0);
        Self { now, cost, first_cost_bound }
    }

    /// Reads the engine's bounds, and passes on those that have changed.
    pub fn update(&mut self, root: &Root, state: &State, simplex: &mut Simplex) {
        for &column in &root.open {
            let index = column as usize;
            let bounds @ (low, high) = state.bounds(root.bases[index].into());
            if std::mem::replace(&mut self.now[index], bounds) != bounds {
                let (low, high) = for_simplex(match self.cost == Some(column) {
                    true => (low.min(self.first_cost_bound), high.max(self.first_cost_bound)),
                    false => bounds,
                });
                simplex.set_column_bounds(index, low, high);
            }
        }
    }
}

fn for_simplex((low, high): (i64, i64)) -> (f64, f64) {
    let near = |bound: i64, other: i64| match bound > FAR {
        true => other.clamp(0, FAR) + STAND_IN,
        false => bound.max(-FAR),
    };
    (-near(-low, -high) as f64, near(high, low) as f64)
}
