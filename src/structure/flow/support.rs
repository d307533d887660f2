//! Which of some chosen nodes, the **keys**, each node of a flow is computed from.
//!
//! With a tour's successors as keys, this sorts the constraints into those on one leg, those on no leg,
//! and the rest.

use super::Flow;
use super::formula::{Formula, Node, Outer, Sum};

/// Keys are named by their positions in the list that was given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keys {
    #[default]
    None,
    One(usize),
    /// The lower comes first.
    Two(usize, usize),
    Many,
}

#[derive(Clone, Copy, Default)]
pub struct Support {
    pub keys: Keys,
    /// If it only asks whether its one key has some value: that value.
    pub tested: Option<i64>,
    /// Whether it also reads decisions that aren't keys.
    pub is_mixed: bool,
}

pub struct Supports {
    pub keys: Vec<Node>,
    by_node: Vec<Support>,
}

impl Keys {
    fn with(self, key: usize) -> Self {
        match self {
            Self::None => Self::One(key),
            Self::One(a) if a != key => Self::Two(a.min(key), a.max(key)),
            Self::Two(a, b) if a != key && b != key => Self::Many,
            same => same,
        }
    }
}

impl Support {
    fn join(self, other: Self) -> Self {
        let keys = match other.keys {
            Keys::None => self.keys,
            Keys::One(a) => self.keys.with(a),
            Keys::Two(a, b) => self.keys.with(a).with(b),
            Keys::Many => Keys::Many,
        };
        let tested = match (self.keys, other.keys) {
            (Keys::None, _) => other.tested,
            (_, Keys::None) => self.tested,
            (mine, theirs) => self.tested.filter(|_| mine == theirs && self.tested == other.tested),
        };
        Self { keys, tested, is_mixed: self.is_mixed || other.is_mixed }
    }
}

impl Supports {
    /// A key that is a constant supports nothing. One that repeats has its first position.
    pub fn new(flow: &Flow, keys: Vec<Node>) -> Self {
        let mut by_node = vec![Support::default(); flow.formulas.len()];
        for (position, &key) in keys.iter().enumerate().rev() {
            if flow.formula(key).constant().is_none() {
                by_node[key.index()].keys = Keys::One(position);
            }
        }
        for &node in &flow.order {
            if by_node[node.index()].keys != Keys::None {
                continue;
            }
            let formula = flow.formula(node);
            let inputs = formula.inputs().map(|it| by_node[it.index()]);
            let mut support = inputs.fold(Support::default(), Support::join);
            support.is_mixed |= formula.is_decision();
            match (formula, support.keys) {
                // A lookup reads one entry, and its index says which.
                (Formula::Array(_), Keys::Many) => {
                    support = Support { is_mixed: true, ..Support::default() };
                }
                (Formula::Sum(sum), Keys::One(key)) => {
                    support.tested = support.tested.or(tested_value(sum, keys[key], flow));
                }
                _ => {}
            }
            by_node[node.index()] = support;
        }
        Self { keys, by_node }
    }

    pub fn of(&self, node: Node) -> Support {
        self.by_node[node.index()]
    }
}

/// The value that the sum compares the key with, if that is all that it does.
pub fn tested_value(sum: &Sum, key: Node, flow: &Flow) -> Option<i64> {
    if !matches!(sum.outer, Outer::IsZero | Outer::IsNotZero) {
        return None;
    }
    let (mut sign, mut rest) = (0_i64, sum.constant);
    for &(weight, node) in &sum.terms {
        match node == key {
            true => sign = sign.checked_add(weight)?,
            false => {
                rest = rest.checked_add(weight.checked_mul(flow.formula(node).constant()?)?)?
            }
        }
    }
    rest.checked_mul(sign.checked_neg()?).filter(|_| sign.unsigned_abs() == 1)
}
