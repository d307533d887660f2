//! The columns' bounds, as the engine has them and as the simplex is told of them.

use crate::engine::{Base, State};
use crate::simplex::Simplex;

/// A bound beyond this is no more than the end of the integers.
const FAR: i64 = 1 << 50;
/// The simplex gets one at this distance instead, which keeps it accurate and its optimum finite.
/// Inferences use the true bounds, so this can only make them weaker.
const STAND_IN: i64 = 1 << 34;

pub struct Bounds {
    /// By column, like the next two.
    pub bases: Vec<Base>,
    pub now: Vec<(i64, i64)>,
    /// As of the last visit to the root, which may have tightened since.
    pub root: Vec<(i64, i64)>,
    /// The columns that the root hasn't fixed.
    pub open: Vec<u32>,
    /// The cost's column, whose lower bound the simplex isn't told of. It comes from the
    /// relaxation itself, and an optimum that rested on it would have no duals to learn from.
    cost: Option<u32>,
    /// The bound that it keeps instead.
    first_cost_bound: i64,
}

impl Bounds {
    /// At the root. Gives the simplex its columns, with their `weights` in the objective.
    pub fn new(
        bases: Vec<Base>,
        weights: &[f64],
        cost: Option<u32>,
        state: &State,
        simplex: &mut Simplex,
    ) -> Self {
        let now: Vec<_> = bases.iter().map(|&base| state.bounds(base.into())).collect();
        for (&bounds, &weight) in now.iter().zip(weights) {
            let (low, high) = for_simplex(bounds);
            simplex.add_column(weight, low, high);
        }
        let first_cost_bound = cost.map_or(0, |column| {
            let (low, high) = now[column as usize];
            if weights[column as usize] < 0.0 { high } else { low }
        });
        let open = (0..bases.len() as u32).collect();
        let cost = cost.filter(|&column| weights[column as usize] != 0.0);
        Self { bases, root: now.clone(), now, open, cost, first_cost_bound }
    }

    /// The bounds that the simplex has for a column other than the cost's.
    pub fn as_told(&self, column: usize) -> (f64, f64) {
        for_simplex(self.now[column])
    }

    /// Those that the root hasn't fixed, with their bases, other than the `cost`'s.
    pub fn open_columns(&self, cost: Option<u32>) -> Vec<(usize, Base)> {
        let open = self.open.iter().filter(|&&column| Some(column) != cost);
        open.map(|&column| (column as usize, self.bases[column as usize])).collect()
    }

    /// Takes the engine's bounds.
    pub fn update(&mut self, state: &State, simplex: &mut Simplex) {
        for &column in &self.open {
            let index = column as usize;
            let bounds @ (low, high) = state.bounds(self.bases[index].into());
            if std::mem::replace(&mut self.now[index], bounds) != bounds {
                let (low, high) = for_simplex(match self.cost == Some(column) {
                    true => (low.min(self.first_cost_bound), high.max(self.first_cost_bound)),
                    false => bounds,
                });
                simplex.set_column_bounds(index, low, high);
            }
        }
        if state.level() == 0 {
            self.root.clone_from(&self.now);
            self.open.retain(|&column| self.root[column as usize].0 < self.root[column as usize].1);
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
