//! Every constraint as formulas, rows and penalties.
//!
//! A constraint with a result defines that result. Any other gets a penalty, its **degree of
//! violation**. A search is led by those degrees, so they count what is wrong, and aren't just 0 or 1.

mod automata;
mod builtins;
mod conditions;
mod counting;
mod graphs;
mod lookups;
mod scheduling;
mod sets;
mod tables;

use std::sync::Arc;

use hashbrown::HashMap;

use super::draft::Draft;
use super::formula::{Formula, Node, Sum};
use super::measures::{Chain, FirstExtremum, Lexicographic, Measure};
use super::patterns::Machine;
use crate::model::globals::{Counting, Global, Ordered};
use crate::model::{Condition, Constraint, VarId};

/// A draft, with what its constraints can share.
struct Translator<'a, 'd> {
    draft: &'d mut Draft<'a>,
    /// It stops once the draft is larger than this.
    most_size: usize,
    arrays: HashMap<&'a [VarId], Node>,
    /// By an array's address: its values, if they are all constants.
    constants: HashMap<*const VarId, Option<Arc<[i64]>>>,
    tables: tables::Tables,
    machines: HashMap<Arc<Machine>, automata::Runner>,
}

/// `None` if the draft would get larger than `most_size`.
pub fn translate(draft: &mut Draft, most_size: usize) -> Option<()> {
    let constraints = &draft.model.constraints;
    let (arrays, constants, tables, machines) = Default::default();
    let mut translator = Translator { draft, most_size, arrays, constants, tables, machines };
    // Tables and inverses can define several of their operands, so they take what the others leave.
    let is_flexible = |constraint: &&Constraint| match constraint {
        Constraint::Global(global) => {
            matches!(**global, Global::Counting(Counting::Inverse { .. }))
        }
        _ => matches!(constraint, Constraint::Holds(Condition::Table(..))),
    };
    let rigid = constraints.iter().filter(|it| !is_flexible(it));
    rigid.chain(constraints.iter().filter(is_flexible)).try_for_each(|constraint| {
        translator.constraint(constraint);
        translator.afford(0).then_some(())
    })
}

fn nodes(variables: &[VarId]) -> Box<[Node]> {
    variables.iter().map(|&it| it.into()).collect()
}

fn measured(measure: impl Measure + 'static, operands: impl Into<Box<[Node]>>) -> Formula {
    Formula::Measure(Arc::new(measure), operands.into())
}

impl<'a> Translator<'a, '_> {
    /// Counts work or memory that shows in no formula, and says whether to go on. Anything that
    /// can grow faster than its constraint asks first.
    fn afford(&mut self, size: usize) -> bool {
        self.draft.size = self.draft.size.saturating_add(size);
        self.draft.size <= self.most_size
    }

    fn global(&mut self, global: &'a Global) {
        match global {
            Global::Conditional(it) => self.conditional(it),
            Global::Counting(it) => self.counting(it),
            Global::Extensional(it) => self.extensional(it),
            Global::Graphs(it) => self.graphs(it),
            Global::Mapping(it) => self.mapping(it),
            Global::Ordered(it) => self.ordered(it),
            Global::Quotas(it) => self.quotas(it),
            Global::Scheduling(it) => self.scheduling(it),
            Global::SoftCumulative(it) => self.soft_cumulative(it),
            Global::SoftPrecedence(it) => self.soft_precedence(it),
        }
    }

    fn ordered(&mut self, constraint: &Ordered) {
        let penalty = match constraint {
            Ordered::Lexicographic { left, right, is_strict } => {
                let measure = Lexicographic { left: left.len(), is_strict: *is_strict };
                measured(measure, [nodes(left), nodes(right)].concat())
            }
            Ordered::PrecedeChain { chain, variables } => {
                measured(Chain(Some(chain.clone())), nodes(variables))
            }
            Ordered::SequentialChain { variables } => measured(Chain(None), nodes(variables)),
            Ordered::Extremum { terms, .. } if terms.variables.is_empty() => Sum::new([], 1).into(),
            Ordered::Extremum { terms, index, is_maximum } => {
                let measure = FirstExtremum { is_maximum: *is_maximum };
                let position = self.draft.add(measured(measure, nodes(&terms.variables)));
                return self.draft.equate(*index, Sum::of(position, terms.first));
            }
        };
        self.draft.penalise(penalty);
    }
}
