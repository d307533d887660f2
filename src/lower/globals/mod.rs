//! The global constraints, by family.

mod all_different;
mod conditional;
mod counting;
mod extensional;
mod graphs;
mod mapping;
mod ordering;
mod paths;
mod quotas;
mod rectangles;
mod scheduling;
mod soft_cumulative;
mod soft_precedence;
mod words;

use super::{Lowering, Posted};
use crate::engine::{Int, Lit};
use crate::model::globals::{Global, Indexed};

impl Lowering<'_> {
    pub(super) fn global(&mut self, global: &Global) -> Posted {
        match global {
            Global::Conditional(constraint) => self.conditional(constraint),
            Global::Counting(constraint) => self.counting(constraint),
            Global::Extensional(constraint) => self.extensional(constraint),
            Global::Graphs(constraint) => self.graphs(constraint),
            Global::Mapping(constraint) => self.mapping(constraint),
            Global::Ordered(constraint) => self.ordered(constraint),
            Global::Quotas(constraint) => self.quotas(constraint),
            Global::Scheduling(constraint) => self.scheduling(constraint),
            Global::SoftCumulative(constraint) => self.soft_cumulative(constraint),
            Global::SoftPrecedence(constraint) => self.soft_precedence(constraint),
        }
    }

    /// Keeps `index` within an array, and returns for each position whether it names it.
    fn selectors(&mut self, index: Int, array: &Indexed) -> Posted<Vec<Lit>> {
        let mut selectors = vec![Lit::FALSE; array.variables.len()];
        for (value, position) in self.positions(index, array.first, selectors.len())? {
            selectors[position] = self.engine.literal(index.equals(value));
        }
        Ok(selectors)
    }
}
