//! What the driver needs from either arithmetic.

use fastrand::Rng;

use super::any_row::AnyRow;
use super::columns::Columns;
use super::float_row::FloatRow;
use super::outlet::Inference;
use super::root::Root;
use super::row::Row;
use crate::engine::{Engine, State};
use crate::simplex::Simplex;

/// Keeps a simplex in step with the engine, and proves what the simplex suggests.
///
/// It holds each of the simplex's rows in its own arithmetic. Any rows that it starts with come
/// first and stay for good. The pool's rows follow, and come and go.
pub trait Certifier {
    fn columns(&self) -> &Columns;

    /// The cost's column, if it has one. Search doesn't branch on that.
    fn cost_column(&self) -> Option<u32>;

    fn simplex(&mut self) -> &mut Simplex;

    /// All work so far that it hasn't charged to the engine itself, with the simplex's.
    fn steps(&self) -> u64;

    /// Appends a row to the simplex.
    fn add_row(&mut self, row: &AnyRow);

    /// Removes the rows that `keep` has false for. It has one flag for each row of the simplex.
    fn retain_rows(&mut self, keep: &[bool]);

    /// Tells the simplex of the engine's present bounds.
    fn update(&mut self, root: &Root, state: &State);

    /// The cost is the simplex's objective plus this.
    fn constant(&self) -> f64;

    /// The value of the simplex's objective beyond which the node has no better solution.
    fn cutoff(&self, state: &State) -> f64;

    /// After the simplex has found no solution: the conflict, if its Farkas ray proves one.
    fn refute(&mut self, root: &Root, noise: &mut Noise, state: &mut State) -> Option<Proved>;

    /// What the duals prove: a conflict with the cost's upper bound, a lower bound on the cost at
    /// the root, or reduced-cost fixings. It also fills `reduced_costs` by column, if that is given.
    fn bound(
        &mut self,
        root: &Root,
        noise: &mut Noise,
        reduced_costs: Option<&mut Vec<f64>>,
        state: &mut State,
    ) -> Option<Proved>;

    /// The lower bound on the cost that [`bound`](Self::bound) has just proved for the node, if any.
    fn take_least_cost(&mut self) -> Option<i64>;

    /// The rows that it starts with. Some may have conditions.
    fn own_rows(&self) -> &[FloatRow] {
        &[]
    }

    /// At the root: an integer row that says that the objective reaches its lower bound.
    fn objective_row(&self, _: &State) -> Option<Row> {
        None
    }

    /// At the root, where the simplex has an optimum with these values: cuts from rows of floats.
    fn float_cuts(&mut self, _values: &[f64], _: &State) -> Vec<FloatRow> {
        Vec::new()
    }

    /// In tests, checks the rows that it holds in floating point against the known solutions.
    fn audit(&self, _: &mut Engine) {}
}

pub type Proved = Box<dyn Inference>;

/// For tests: gives each multiplier a random relative error, which no answer may depend on.
#[derive(Default)]
pub struct Noise(pub Option<(f64, Rng)>);

impl Noise {
    pub fn perturb(&mut self, multipliers: &mut [(usize, f64)]) {
        if let Some((error, rng)) = &mut self.0 {
            multipliers.iter_mut().for_each(|it| it.1 *= 1.0 + *error * (2.0 * rng.f64() - 1.0));
        }
    }
}
