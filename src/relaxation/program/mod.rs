//! Builds the integer linear program that relaxes a model, from the outline that lowering noted:
//! its columns, rows, objective and separators.

mod builder;
mod choices;
mod cut_sources;
mod links;

use super::columns::Columns;
use super::cuts::Separator;
use super::outline::{Level, Outline};
use super::row::{Affine, Row};
use crate::engine::{Base, Engine, Int};
use builder::Builder;

/// What is minimised: `cost = Σ weight · term + constant` in every solution.
#[derive(Clone)]
pub struct Objective {
    pub cost: Int,
    pub terms: Vec<(i64, Int)>,
    pub constant: i64,
}

impl Objective {
    /// The objective for a cost that isn't defined by a sum, and so is its own only term.
    pub fn of(cost: Int) -> Self {
        Self { cost, terms: vec![(1, cost)], constant: 0 }
    }
}

/// The objective in terms of columns: `cost = Σ weight · column + constant`.
pub struct Costs {
    pub cost: Affine,
    /// Each column at most once.
    pub weights: Vec<(u32, i64)>,
    pub constant: i64,
}

impl Costs {
    /// The row that says that the cost is at least `bound`. Returns `None` on overflow.
    pub fn at_least(&self, bound: i64) -> Option<Row> {
        let terms = self.weights.iter().map(|&(column, weight)| (weight, Affine::column(column)));
        Row::new(terms, Some(bound.checked_sub(self.constant)?), None)
    }
}

pub(super) struct Program {
    pub columns: Columns,
    /// No two have the same terms.
    pub rows: Vec<Row>,
    pub costs: Option<Costs>,
    pub separators: Vec<Box<dyn Separator>>,
}

impl Program {
    /// Must be called at the root, because the rows rely on the present bounds.
    pub fn new(
        outline: &Outline,
        level: Level,
        objective: Option<&Objective>,
        engine: &mut Engine,
    ) -> Self {
        let mut builder = Builder::new(outline, outline.reaches(level), objective, &engine.state);
        let costs = objective.and_then(|objective| builder.costs(objective));
        builder.add_sums();
        outline.cut_sources.iter().for_each(|source| builder.add_cut_source(source));
        builder.add_choices();
        builder.add_links();
        let (columns, rows, separators) = builder.finish();
        // Make the columns' literals permanent. The engine would otherwise reclaim one that only
        // learnt clauses use.
        for &base in &columns.bases {
            if let Base::Lit(lit) = base {
                engine.literal(lit);
            }
        }
        Self { columns, rows, costs, separators }
    }
}
