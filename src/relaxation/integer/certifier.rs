//! The simplex with its integer rows and objective, and the exact proofs from its multipliers.

use std::rc::Rc;

use super::bounds::Bounds;
use super::combination::Combination;
use super::consequence::Consequence;
use crate::engine::{Base, Cell, Engine, Expression, Fact, Int, State, Tracer};
use crate::propagators::Congruence;
use crate::relaxation::any_row::AnyRow;
use crate::relaxation::certifier::{Certifier, Noise, Proved};
use crate::relaxation::columns::Columns;
use crate::relaxation::program::Costs;
use crate::relaxation::root::Root;
use crate::relaxation::row::Row;
use crate::relaxation::work::charge;
use crate::simplex::{Simplex, retain};

/// The simplex stops once it is this far above the cost's upper bound. With less, rounding the
/// multipliers could lose the conflict. With more, it pivots for longer than it needs to.
const CUTOFF_MARGIN: f64 = 0.01;

pub struct ExactCertifier {
    columns: Columns,
    bounds: Bounds,
    /// The objective over the columns, and the engine's integer for the cost.
    costs: Option<(Costs, Int)>,
    simplex: Simplex,
    /// The simplex's rows, in its order.
    rows: Vec<Rc<Row>>,
    multipliers: Vec<(usize, f64)>,
    combination: Combination,
    /// The optimum and the cost's upper bound when the duals were last combined.
    combined_for: (f64, i64),
    /// That combination's number, and a cell that holds it until search backtracks past it.
    combined_in: (i64, Cell),
    least_cost: Option<i64>,
}

impl ExactCertifier {
    /// Must be called at the root.
    pub fn new(
        columns: Columns,
        costs: Option<(Costs, Int)>,
        root: &Root,
        engine: &mut Engine,
    ) -> Self {
        let mut weights = vec![0.0; columns.bases.len()];
        if let Some((costs, cost)) = &costs {
            costs.weights.iter().for_each(|&(column, it)| weights[column as usize] = it as f64);
            // If all weights are multiples of 10, a bound on the cost can be rounded to the next 10.
            let modulus = costs.weights.iter().fold(0, |gcd, it| num_integer::gcd(gcd, it.1));
            if modulus > cost.scale && !engine.state.is_traced() {
                engine.post(Congruence::new(*cost, costs.constant, modulus));
            }
        }
        let cost_column = costs.as_ref().and_then(|(_, cost)| columns.number(cost.base));
        let mut simplex = Simplex::new();
        Self {
            bounds: Bounds::new(root, &weights, cost_column, &mut simplex),
            columns,
            costs,
            simplex,
            rows: Vec::new(),
            multipliers: Vec::new(),
            combination: Combination { coefficients: vec![0; weights.len()], ..Default::default() },
            combined_for: (0.0, 0),
            combined_in: (1, engine.new_cell(0)),
            least_cost: None,
        }
    }

    /// Adds up the rows with the multipliers, and the objective too if it `has_costs`.
    fn combine(
        &mut self,
        has_costs: bool,
        root: &Root,
        noise: &mut Noise,
        state: &mut State,
    ) -> Option<()> {
        noise.perturb(&mut self.multipliers);
        let costs = self.costs.as_ref().map(|it| &it.0).filter(|_| has_costs);
        let rows = self.multipliers.iter().map(|&(row, it)| (&*self.rows[row], it));
        charge((self.combination.set(rows, costs)? + 4 * root.open.len()) as u64, state);
        Some(())
    }

    fn consequence(
        &self,
        has_costs: bool,
        root: &Root,
        spared: Option<u32>,
        state: &State,
    ) -> Option<Proved> {
        let consequence = Consequence::new(&self.combination, root, &self.bounds.now, spared)?;
        state.trace(|it| self.tell(it, has_costs, &root.bases, state));
        Some(Box::new(consequence))
    }

    /// Has the tracer cite the latest combination.
    fn tell(&self, tracer: &mut Tracer, has_costs: bool, bases: &[Base], state: &State) {
        let mut parts = Vec::new();
        if let Some((Costs { weights, constant, .. }, cost)) =
            self.costs.as_ref().filter(|_| has_costs)
        {
            let terms =
                weights.iter().map(|&(at, it)| (-i128::from(it), bases[at as usize].into()));
            let definition =
                Expression::new(terms.chain([(1, *cost)]), -i128::from(*constant), state);
            parts.push((self.combination.scale as i128, tracer.claim(definition)));
        }
        for (row, multiplier) in self.multipliers.iter().map(|&(row, it)| (&self.rows[row], it)) {
            if let Some((multiplier, _)) = self.combination.rounded(row, multiplier) {
                parts.push((
                    i128::from(multiplier).abs(),
                    tracer.claim(row.slack(multiplier < 0, bases, state)),
                ));
            }
        }
        tracer.add(Fact::Combination(parts.into()));
    }
}

impl Certifier for ExactCertifier {
    fn columns(&self) -> &Columns {
        &self.columns
    }

    fn cost_column(&self) -> Option<u32> {
        self.columns.number(self.costs.as_ref()?.1.base)
    }

    fn simplex(&mut self) -> &mut Simplex {
        &mut self.simplex
    }

    fn steps(&self) -> u64 {
        self.simplex.ticks()
    }

    fn add_row(&mut self, row: &AnyRow) {
        let AnyRow::Integer(row) = row else { unreachable!("it makes no cuts of floats") };
        let (terms, range) = (row.terms.iter().map(|it| (it.0 as usize, it.1 as f64)), row.range());
        self.simplex.add_row(terms, range.low, range.high);
        self.rows.push(Rc::clone(row));
    }

    fn retain_rows(&mut self, keep: &[bool]) {
        self.simplex.retain_rows(keep);
        retain(&mut self.rows, keep);
    }

    fn update(&mut self, root: &Root, state: &State) {
        self.bounds.update(root, state, &mut self.simplex);
    }

    fn constant(&self) -> f64 {
        self.costs.as_ref().map_or(0.0, |(costs, _)| costs.constant as f64)
    }

    fn cutoff(&self, state: &State) -> f64 {
        let upper = self.costs.as_ref().map_or(f64::INFINITY, |it| state.upper(it.1) as f64);
        upper - self.constant() + CUTOFF_MARGIN
    }

    fn refute(&mut self, root: &Root, noise: &mut Noise, state: &mut State) -> Option<Proved> {
        self.simplex.farkas_ray(&mut self.multipliers);
        self.combine(false, root, noise, state)?;
        self.consequence(false, root, None, state)
    }

    fn bound(
        &mut self,
        root: &Root,
        noise: &mut Noise,
        reduced_costs: Option<&mut Vec<f64>>,
        state: &mut State,
    ) -> Option<Proved> {
        let &(Costs { cost, .. }, int) = self.costs.as_ref()?;
        // If neither the optimum nor the room above it has changed on this branch, the duals have
        // nothing new to say.
        let key = (self.simplex.objective(), state.upper(int));
        let (number, cell) = &mut self.combined_in;
        let is_same = (key.0 - self.combined_for.0).abs() < 1e-9 && key.1 == self.combined_for.1;
        if is_same && state.get(*cell) == *number {
            return None;
        }
        (self.combined_for, *number) = (key, *number + 1);
        state.set(*cell, *number);

        self.simplex.duals(&mut self.multipliers);
        self.combine(true, root, noise, state)?;
        self.least_cost = self.combination.least(cost, &self.bounds.now);
        if let Some(reduced_costs) = reduced_costs {
            let Combination { coefficients, scale, .. } = &self.combination;
            *reduced_costs = coefficients.iter().map(|&it| (it as f64 / scale).abs()).collect();
        }
        // Below the root, a higher lower bound on the cost would only lengthen the trail.
        let spared = (cost.scale != 0 && state.level() > 0).then_some(cost.column);
        self.consequence(true, root, spared, state)
    }

    fn take_least_cost(&mut self) -> Option<i64> {
        self.least_cost.take()
    }

    fn objective_row(&self, state: &State) -> Option<Row> {
        let (costs, cost) = self.costs.as_ref()?;
        costs.at_least(state.lower(*cost))
    }
}
