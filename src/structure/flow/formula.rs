//! The few kinds of formula that every constraint is translated into.

use std::sync::Arc;

use super::measures::Measure;
use crate::model::{IntSet, Operation, VarId};

/// A value in a flow. A model's variable has the node of its own number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<VarId> for Node {
    fn from(variable: VarId) -> Self {
        Self(variable.index() as u32)
    }
}

/// How a node gets its value.
///
/// Every formula has a value whatever its inputs are, because local search passes through states
/// that break constraints. An index is clamped to its array, and a division by zero gives 0. A
/// penalty says when that has happened. Sums wrap around at 64 bits, which at worst gives a
/// proposal that the check refuses.
#[derive(Clone)]
pub enum Formula {
    /// The search chooses it.
    Decision,
    Sum(Sum),
    Arithmetic(Operation, [Node; 2]),
    /// It has at least one term.
    Extremum {
        is_maximum: bool,
        terms: Box<[Node]>,
    },
    /// Has no value of its own. All lookups in one array share it, so that n lookups in n entries
    /// make 2n links, and not n².
    Array(Box<[Node]>),
    Lookup {
        array: Node,
        index: Node,
        first: i64,
    },
    /// Weighted nodes. Like an array, it has no value and is shared by its counts.
    Tally(Box<[(i64, Node)]>),
    /// The total weight of the tally's nodes that have this value.
    Count {
        tally: Node,
        value: i64,
    },
    Measure(Arc<dyn Measure>, Box<[Node]>),
}

/// `outer(Σ weight · node + constant)`. The part in brackets is the **inner** sum.
#[derive(Clone, Default)]
pub struct Sum {
    pub terms: Vec<(i64, Node)>,
    pub constant: i64,
    pub outer: Outer,
}

/// A function of one integer.
#[derive(Clone, Default, PartialEq, Eq)]
pub enum Outer {
    #[default]
    Identity,
    /// These three give 1 for true and 0 for false.
    IsAtMostZero,
    IsZero,
    IsNotZero,
    /// The maximum with 0.
    Positive,
    /// How many steps of this size it takes to get down to 0 or less.
    Steps(i64),
    /// The distance to the range from 0 to this width. With a width of 0, the absolute value.
    Outside(i64),
    /// The distance to a set that isn't empty.
    Distance(Arc<IntSet>),
    /// The operation, with this right operand.
    By(Operation, i64),
    /// The entry at that position, counted from 0.
    Table(Arc<[i64]>),
    /// How many of these ascending numbers it reaches.
    Rank(Arc<[i64]>),
}

impl Outer {
    #[inline(always)]
    pub fn apply(&self, inner: i64) -> i64 {
        match self {
            Self::Identity => inner,
            Self::IsAtMostZero => (inner <= 0).into(),
            Self::IsZero => (inner == 0).into(),
            Self::IsNotZero => (inner != 0).into(),
            Self::Positive => inner.max(0),
            Self::Steps(size) => (inner.max(0) as u64).div_ceil(*size as u64) as i64,
            Self::Outside(width) => inner.saturating_neg().max(inner.saturating_sub(*width)).max(0),
            Self::Distance(set) => distance(inner, set),
            Self::By(operation, right) => operate(*operation, inner, *right),
            Self::Table(entries) => entries[clamped(inner, entries.len())],
            Self::Rank(numbers) => numbers.partition_point(|&it| it <= inner) as i64,
        }
    }
}

fn distance(value: i64, set: &IntSet) -> i64 {
    set.nearest(value).map_or(1, |nearest| nearest.saturating_sub(value).saturating_abs())
}

/// The position among `length` that is nearest to an offset.
#[inline]
pub fn clamped(offset: i64, length: usize) -> usize {
    (offset.max(0) as usize).min(length - 1)
}

/// A result that is too large, or a power that has none, is far outside any bounded domain.
pub fn operate(operation: Operation, left: i64, right: i64) -> i64 {
    let divides = matches!(operation, Operation::Divide | Operation::Remainder);
    operation.apply(left, right).unwrap_or(if divides { 0 } else { i64::MAX })
}

impl Sum {
    pub fn new(terms: impl IntoIterator<Item = (i64, Node)>, constant: i64) -> Self {
        Self { terms: terms.into_iter().collect(), constant, outer: Outer::Identity }
    }

    /// `node + constant`.
    pub fn of(node: impl Into<Node>, constant: i64) -> Self {
        Self::new([(1, node.into())], constant)
    }

    /// `left − right`.
    pub fn difference(left: impl Into<Node>, right: impl Into<Node>) -> Self {
        Self::new([(1, left.into()), (-1, right.into())], 0)
    }

    pub fn total(nodes: impl IntoIterator<Item = Node>) -> Self {
        Self::new(nodes.into_iter().map(|it| (1, it)), 0)
    }

    /// The same inner sum, under another function.
    pub fn then(self, outer: Outer) -> Self {
        Self { outer, ..self }
    }

    /// Adds a constant to the inner sum.
    pub fn plus(self, constant: i64) -> Self {
        Self { constant: self.constant.wrapping_add(constant), ..self }
    }

    /// Adds a term to the inner sum.
    pub fn with(mut self, weight: i64, node: impl Into<Node>) -> Self {
        self.terms.push((weight, node.into()));
        self
    }

    /// Multiplies the inner sum.
    pub fn times(mut self, factor: i64) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = term.0.wrapping_mul(factor));
        Self { constant: self.constant.wrapping_mul(factor), ..self }
    }

    /// Sorts the terms, and joins those of one node.
    pub fn joined(mut self) -> Self {
        self.terms.sort_unstable_by_key(|term| term.1);
        self.terms.dedup_by(|next, kept| {
            let is_same = next.1 == kept.1;
            kept.0 = kept.0.wrapping_add(if is_same { next.0 } else { 0 });
            is_same
        });
        self.terms.retain(|term| term.0 != 0);
        self
    }

    pub fn inner(&self, value: impl Fn(Node) -> i64) -> i64 {
        let products = self.terms.iter().map(|&(weight, node)| weight.wrapping_mul(value(node)));
        products.fold(self.constant, i64::wrapping_add)
    }
}

impl From<Sum> for Formula {
    fn from(sum: Sum) -> Self {
        Self::Sum(sum)
    }
}

impl Formula {
    pub fn is_decision(&self) -> bool {
        matches!(self, Self::Decision)
    }

    /// Its value, if it is a plain number.
    pub fn constant(&self) -> Option<i64> {
        let Self::Sum(sum) = self else { return None };
        sum.terms.is_empty().then(|| sum.outer.apply(sum.constant))
    }

    /// The nodes that it reads. They may repeat.
    pub fn inputs(&self) -> impl Iterator<Item = Node> + Clone {
        let (weighted, plain, last): (&[(i64, Node)], &[Node], _) = match self {
            Self::Decision => (&[], &[], None),
            Self::Sum(sum) => (&sum.terms, &[], None),
            Self::Tally(terms) => (terms, &[], None),
            Self::Arithmetic(_, operands) => (&[], operands, None),
            Self::Extremum { terms: nodes, .. } | Self::Array(nodes) | Self::Measure(_, nodes) => {
                (&[], nodes, None)
            }
            Self::Lookup { array, index, .. } => (&[], std::slice::from_ref(array), Some(*index)),
            Self::Count { tally, .. } => (&[], &[], Some(*tally)),
        };
        weighted.iter().map(|term| term.1).chain(plain.iter().copied()).chain(last)
    }

    /// The same formula on other nodes.
    pub fn renamed(&self, mut rename: impl FnMut(Node) -> Node) -> Self {
        let mut copy = self.clone();
        let rename = |node: &mut Node| *node = rename(*node);
        match &mut copy {
            Self::Decision => {}
            Self::Sum(sum) => sum.terms.iter_mut().map(|term| &mut term.1).for_each(rename),
            Self::Tally(terms) => terms.iter_mut().map(|term| &mut term.1).for_each(rename),
            Self::Arithmetic(_, operands) => operands.iter_mut().for_each(rename),
            Self::Extremum { terms: nodes, .. } | Self::Array(nodes) | Self::Measure(_, nodes) => {
                nodes.iter_mut().for_each(rename);
            }
            Self::Lookup { array, index, .. } => [array, index].into_iter().for_each(rename),
            Self::Count { tally, .. } => [tally].into_iter().for_each(rename),
        }
        copy
    }

    /// The entries of an array.
    pub fn entries(&self) -> &[Node] {
        let Self::Array(entries) = self else { unreachable!("only an array is looked up") };
        entries
    }

    /// The weighted nodes of a tally.
    pub fn tallied(&self) -> &[(i64, Node)] {
        let Self::Tally(terms) = self else { unreachable!("only a tally is counted") };
        terms
    }

    /// Its value, worked out afresh from those of its inputs. `formulas` are those of all nodes.
    pub fn evaluate(&self, formulas: &[Self], value: impl Fn(Node) -> i64) -> i64 {
        match self {
            Self::Decision | Self::Array(_) | Self::Tally(_) => 0,
            Self::Sum(sum) => sum.outer.apply(sum.inner(value)),
            Self::Arithmetic(operation, [left, right]) => {
                operate(*operation, value(*left), value(*right))
            }
            Self::Extremum { is_maximum, terms } => {
                let extreme = if *is_maximum { i64::max } else { i64::min };
                terms.iter().map(|&it| value(it)).reduce(extreme).unwrap_or(0)
            }
            Self::Lookup { array, index, first } => {
                let entries = formulas[array.index()].entries();
                value(entries[clamped(value(*index).saturating_sub(*first), entries.len())])
            }
            Self::Count { tally, value: counted } => {
                let terms = formulas[tally.index()].tallied().iter();
                terms.filter(|term| value(term.1) == *counted).map(|term| term.0).sum()
            }
            Self::Measure(measure, operands) => {
                measure.total(&Vec::from_iter(operands.iter().map(|&it| value(it))))
            }
        }
    }
}
