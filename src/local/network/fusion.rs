//! Makes a flow's formulas fewer, since a move costs one step for each node that it changes.
//!
//! The compiler turns `max(0, 4 − abs(a − b))` into four constraints, and this makes one node of them
//! again: a table on the sum `a − b`. Three rules do it:
//!
//! - Constants and views, such as `1 − b`, get no node. Their readers use the source.
//! - A short sum that only one sum reads becomes part of that.
//! - A function of a function is tabulated, if the inner sum has few values.
//!
//! Besides, all tests `x = v` on one `x` share a tally, so that a change of `x` only touches two.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::structure::flow::{Flow, Formula, Node, Outer, Range, Sum};

/// A sum of more terms stays a node. Without a limit, a chain of running totals would be copied again
/// at each link.
const MOST_INLINED_TERMS: usize = 32;
/// A table has at most this many entries. Larger ones take longer to fill, and miss the cache.
const LONGEST_TABLE: u64 = 256;

/// `scale · core + offset`. It is what has become of one of the flow's nodes.
#[derive(Clone, Default)]
struct Form {
    core: Core,
    scale: i64,
    offset: i64,
}

#[derive(Clone, Default)]
enum Core {
    #[default]
    Zero,
    Node(Node),
    /// It gets a node only if its one reader can't absorb it.
    Pending(Box<Sum>),
}

/// The decisions are the first nodes, and every node comes after its inputs.
pub struct Fused {
    pub formulas: Vec<Formula>,
    /// Unlike the flow's, these hold in every state, so that a table over them is exact.
    pub ranges: Vec<Range>,
    /// By node of the flow.
    forms: Vec<Form>,
    tables: HashSet<Arc<[i64]>>,
    /// The tally that has just this node.
    tallies: HashMap<Node, Node>,
    /// By tally and value.
    counts: HashMap<(Node, i64), Node>,
}

impl Form {
    fn of(core: Core) -> Self {
        Self { core, scale: 1, offset: 0 }
    }

    fn constant(offset: i64) -> Self {
        Self { offset, ..Self::default() }
    }

    fn scaled(self, scale: i64, offset: i64) -> Self {
        let offset = self.offset.wrapping_mul(scale).wrapping_add(offset);
        match self.scale.wrapping_mul(scale) {
            0 => Self::constant(offset),
            scale => Self { core: self.core, scale, offset },
        }
    }
}

impl Fused {
    /// Keeps what it takes to compute the `wanted` nodes.
    pub fn new(flow: &Flow, wanted: &[Node]) -> Self {
        let is_live = flow.ancestors(wanted.iter().copied());
        let live = flow.order.iter().copied().filter(|it| is_live[it.index()]);
        let mut readers = vec![0_u32; is_live.len()];
        let reads = live.clone().flat_map(|it| flow.formula(it).inputs());
        reads.chain(wanted.iter().copied()).for_each(|it| readers[it.index()] += 1);
        let (formulas, ranges, tables, tallies, counts) = Default::default();
        let forms = vec![Form::default(); is_live.len()];
        let mut fused = Self { formulas, ranges, forms, tables, tallies, counts };
        for node in flow.decisions.iter().map(|it| it.node) {
            let new = fused.push(Formula::Decision, flow.ranges[node.index()]);
            fused.forms[node.index()] = Form::of(Core::Node(new));
        }
        for node in live {
            let mut form = match flow.formula(node) {
                Formula::Decision => continue,
                Formula::Sum(sum) => fused.sum(sum),
                &Formula::Count { tally, value } => {
                    let tally = fused.node(tally);
                    Form::of(Core::Node(fused.count(tally, value)))
                }
                formula => {
                    let formula = formula.renamed(|it| fused.node(it));
                    Form::of(Core::Node(fused.add(formula)))
                }
            };
            if readers[node.index()] > 1 && matches!(form.core, Core::Pending(_)) {
                form.core = Core::Node(fused.settle(form.core));
            }
            fused.forms[node.index()] = form;
        }
        fused
    }

    /// The node that has exactly the value of one of the flow's.
    pub fn node(&mut self, old: Node) -> Node {
        let Form { core, scale, offset } = std::mem::take(&mut self.forms[old.index()]);
        let new = match core {
            Core::Zero => self.add(Sum::new([], offset)),
            core if (scale, offset) == (1, 0) => self.settle(core),
            Core::Pending(sum) if sum.outer == Outer::Identity => {
                self.add(sum.times(scale).plus(offset).joined())
            }
            core => {
                let source = self.settle(core);
                self.add(Sum::new([(scale, source)], offset))
            }
        };
        self.forms[old.index()] = Form::of(Core::Node(new));
        new
    }

    fn push(&mut self, formula: Formula, range: Range) -> Node {
        self.formulas.push(formula);
        self.ranges.push(range);
        Node(self.formulas.len() as u32 - 1)
    }

    pub fn add(&mut self, formula: impl Into<Formula>) -> Node {
        let formula = formula.into();
        let range = formula.range(&self.ranges);
        self.push(formula, range)
    }

    fn settle(&mut self, core: Core) -> Node {
        match core {
            Core::Zero => self.add(Sum::default()),
            Core::Node(node) => node,
            Core::Pending(sum) => self.add(*sum),
        }
    }

    /// A pending form has only this one reader, and so is handed over.
    fn read(&mut self, old: Node) -> Form {
        let form = &mut self.forms[old.index()];
        if matches!(form.core, Core::Pending(_)) { std::mem::take(form) } else { form.clone() }
    }

    fn sum(&mut self, old: &Sum) -> Form {
        let (mut constant, mut forms) = (old.constant, Vec::new());
        for &(weight, node) in &old.terms {
            let form = self.read(node).scaled(weight, 0);
            constant = constant.wrapping_add(form.offset);
            forms.extend((!matches!(form.core, Core::Zero)).then_some(Form { offset: 0, ..form }));
        }
        if let [Form { core: Core::Pending(inner), scale, .. }] = &mut forms[..]
            && inner.outer != Outer::Identity
        {
            if old.outer == Outer::Identity {
                return forms.remove(0).scaled(1, constant);
            }
            let (scale, first) = (*scale, inner.outer.clone());
            let both = |it: i64| {
                old.outer.apply(first.apply(it).wrapping_mul(scale).wrapping_add(constant))
            };
            if let Some(form) = self.tabulate(inner, both) {
                return form;
            }
        }
        let mut sum = Sum::new([], constant);
        for Form { core, scale, .. } in forms {
            match core {
                Core::Pending(inner)
                    if inner.outer == Outer::Identity
                        && inner.terms.len() <= MOST_INLINED_TERMS =>
                {
                    let inner = inner.times(scale);
                    sum.terms.extend(inner.terms);
                    sum = sum.plus(inner.constant);
                }
                core => sum.terms.push((scale, self.settle(core))),
            }
        }
        self.simplified(sum.joined().then(old.outer.clone()))
    }

    fn simplified(&mut self, sum: Sum) -> Form {
        let range = sum.inner_range(&self.ranges);
        match (&sum.terms[..], &sum.outer) {
            (_, outer) if range.width() == 0 => Form::constant(outer.apply(range.low)),
            (&[(scale, node)], Outer::Identity) => {
                Form::of(Core::Node(node)).scaled(scale, sum.constant)
            }
            // Any function of a Boolean is a view of it.
            (&[(weight, node)], outer) if self.ranges[node.index()] == Range::new(0, 1) => {
                let [if_false, if_true] =
                    [0, weight].map(|it| outer.apply(it.wrapping_add(sum.constant)));
                Form::of(Core::Node(node)).scaled(if_true.wrapping_sub(if_false), if_false)
            }
            (&[(sign @ (1 | -1), node)], Outer::IsZero | Outer::IsNotZero) => {
                let test = Form::of(Core::Node(self.test(node, sum.constant.wrapping_mul(-sign))));
                if sum.outer == Outer::IsZero { test } else { test.scaled(-1, 1) }
            }
            (_, Outer::Rank(_) | Outer::Distance(_) | Outer::By(..)) => {
                let form = self.tabulate(&sum, |it| sum.outer.apply(it));
                form.unwrap_or_else(|| Form::of(Core::Pending(sum.into())))
            }
            _ => Form::of(Core::Pending(sum.into())),
        }
    }

    /// The node for `node = value`.
    fn test(&mut self, node: Node, value: i64) -> Node {
        let known = self.tallies.get(&node).copied();
        let tally = known.unwrap_or_else(|| self.add(Formula::Tally([(1, node)].into())));
        self.tallies.insert(node, tally);
        self.count(tally, value)
    }

    fn count(&mut self, tally: Node, value: i64) -> Node {
        let known = self.counts.get(&(tally, value)).copied();
        let count = known.unwrap_or_else(|| self.add(Formula::Count { tally, value }));
        self.counts.insert((tally, value), count);
        count
    }

    /// A function of the inner sum, as a table. `None` if that would be too long.
    pub fn table(&mut self, sum: &Sum, function: impl Fn(i64) -> i64) -> Option<Sum> {
        let range = Some(sum.inner_range(&self.ranges)).filter(|it| it.width() < LONGEST_TABLE)?;
        let entries = Vec::from_iter((range.low..=range.high).map(function));
        let table = self.tables.get_or_insert_with(&entries[..], |it| it.into());
        Some(sum.clone().plus(-range.low).then(Outer::Table(Arc::clone(table))))
    }

    fn tabulate(&mut self, sum: &Sum, function: impl Fn(i64) -> i64) -> Option<Form> {
        let sum = self.table(sum, function)?;
        // The class of an automaton's letter is often just the letter.
        if let Outer::Table(entries) = &sum.outer
            && entries.len() > 2
            && entries.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
        {
            return Some(self.simplified(sum.clone().plus(entries[0]).then(Outer::Identity)));
        }
        Some(Form::of(Core::Pending(sum.into())))
    }
}
