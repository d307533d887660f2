//! Which decisions belong together, because a constraint counts or adds them.
//!
//! Such a set is a **scope**. Swapping two values within a scope leaves its counts as they are, so that
//! is the move for a permutation or a cardinality, whether it was written as a global or as sums.

use hashbrown::HashSet;

use crate::local::network::Network;
use crate::structure::flow::{Formula, Node};

/// Scopes of fewer decisions are left out. There are very many, and they say little.
const SMALLEST_SCOPE: usize = 3;

pub struct Scopes {
    /// Each is ascending, and no two are equal. The largest come first.
    pub all: Vec<Box<[Node]>>,
    /// By decision: the numbers of its scopes.
    pub of: Vec<Vec<u32>>,
}

/// The decisions that a node depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Support {
    None,
    One(Node),
    Several,
}

impl Scopes {
    pub fn new(network: &Network) -> Self {
        let mut supports = Vec::with_capacity(network.formulas.len());
        for (node, formula) in (0..).map(Node).zip(&network.formulas) {
            let own = if formula.is_decision() { Support::One(node) } else { Support::None };
            let join = |all: Support, input: Node| match (all, supports[input.index()]) {
                (Support::None, other) | (other, Support::None) => other,
                (a, b) => {
                    if a == b {
                        a
                    } else {
                        Support::Several
                    }
                }
            };
            supports.push(formula.inputs().fold(own, join));
        }
        let scope = |nodes: &mut dyn Iterator<Item = Node>| {
            let sole = |node: Node| {
                if let Support::One(it) = supports[node.index()] { Some(it) } else { None }
            };
            let mut scope = Vec::from_iter(nodes.filter_map(sole));
            scope.sort_unstable();
            scope.dedup();
            (scope.len() >= SMALLEST_SCOPE).then(|| scope.into_boxed_slice())
        };
        let is_gathering = |it: &&Formula| {
            matches!(it, Formula::Sum(_) | Formula::Tally(_) | Formula::Measure(..))
        };
        let of_formulas =
            network.formulas.iter().filter(is_gathering).filter_map(|it| scope(&mut it.inputs()));
        let of_words = network.words.iter().filter_map(|it| scope(&mut it.letters.iter().copied()));
        let mut all =
            Vec::from_iter(HashSet::<Box<[Node]>>::from_iter(of_formulas.chain(of_words)));
        all.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
        let mut of = vec![Vec::new(); network.domains.len()];
        for (number, scope) in (0..).zip(&all) {
            scope.iter().for_each(|it| of[it.index()].push(number));
        }
        Self { all, of }
    }
}
