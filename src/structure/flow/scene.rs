//! What a flow says once a few of its nodes are given values.
//!
//! This is how structures are recognised by their meaning. Suppose that stop 7 follows stop 3. Then
//! lookups resolve, conditions are decided, and what is left of the constraints is a few **facts**
//! such as `time[7] ≥ time[3] + 25`, however the modeller wrote them.

use std::cell::{Cell, RefCell};

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use super::formula::{Formula, Node, Outer, Sum, clamped, operate};
use super::support::{Keys, Supports};
use super::{Flow, Range};
use crate::model::Operation;

/// One question may visit this many nodes, and follow definitions this deep. Beyond that, nodes are
/// left as they are. Raising these reads more tangled constraints, at that cost for each pair of stops.
const FUEL: usize = 300;
const DEEPEST: usize = 64;
/// A function of one key is tabulated if it is a sum of more terms than this.
const LONGEST_SUM: usize = 16;
const WIDEST_TABLE: u64 = 1 << 14;

/// `Σ weight · node + constant`, where each node is a decision, or isn't linear in the decisions.
#[derive(Clone, Debug, Default)]
pub struct Affine {
    pub terms: SmallVec<[(i64, Node); 4]>,
    pub constant: i64,
}

/// A constraint on one or two decisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    AtLeast(Node, i64),
    AtMost(Node, i64),
    /// `later ≥ earlier + lag`.
    Lag {
        earlier: Node,
        later: Node,
        lag: i64,
    },
}

/// What some penalties ask for.
#[derive(Default)]
pub struct Findings {
    pub facts: Vec<Fact>,
    /// At least one of each two holds.
    pub eithers: Vec<[Fact; 2]>,
    /// They can't all be 0.
    pub is_refuted: bool,
    /// They ask for more than the facts say.
    pub is_partial: bool,
}

pub struct Scene<'a> {
    pub flow: &'a Flow,
    supports: &'a Supports,
    pub given: SmallVec<[(Node, i64); 4]>,
    /// The inner sums of long functions of one key, by the key's value from its least on.
    tables: RefCell<HashMap<Node, Box<[i64]>>>,
    fuel: Cell<usize>,
    /// How many nodes it has visited.
    pub work: Cell<usize>,
}

impl Affine {
    pub fn of(node: Node) -> Self {
        Self { terms: smallvec![(1, node)], constant: 0 }
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    fn add_term(&mut self, weight: i64, node: Node) {
        // A long sum would make this quadratic. Its reader has to expect repeats.
        let recent = self.terms.len().saturating_sub(LONGEST_SUM);
        match self.terms[recent..].iter().position(|it| it.1 == node).map(|it| recent + it) {
            Some(at) if self.terms[at].0.wrapping_add(weight) == 0 => _ = self.terms.remove(at),
            Some(at) => self.terms[at].0 = self.terms[at].0.wrapping_add(weight),
            None if weight == 0 => {}
            None => self.terms.push((weight, node)),
        }
    }

    fn add_constant(&mut self, weight: i64, value: i64) {
        self.constant = self.constant.wrapping_add(weight.wrapping_mul(value));
    }

    fn plus(mut self, weight: i64, other: &Self) -> Self {
        other.terms.iter().for_each(|it| self.add_term(it.0.wrapping_mul(weight), it.1));
        self.add_constant(weight, other.constant);
        self
    }

    /// `scale · self + offset`.
    fn scaled(&self, scale: i64, offset: i64) -> Self {
        Self { constant: offset, ..Self::default() }.plus(scale, self)
    }
}

impl Findings {
    pub fn clear(&mut self) {
        self.facts.clear();
        self.eithers.clear();
        (self.is_refuted, self.is_partial) = (false, false);
    }

    pub fn is_empty(&self) -> bool {
        self.facts.is_empty() && self.eithers.is_empty() && !self.is_refuted && !self.is_partial
    }
}

impl<'a> Scene<'a> {
    pub fn new(flow: &'a Flow, supports: &'a Supports) -> Self {
        let (given, tables, fuel, work) = Default::default();
        Self { flow, supports, given, tables, fuel, work }
    }

    pub fn suppose(&mut self, given: impl IntoIterator<Item = (Node, i64)>) {
        self.given.clear();
        self.given.extend(given);
    }

    pub fn affine(&self, node: Node) -> Affine {
        self.fuel.set(FUEL);
        self.expanded(node, 0)
    }

    /// The terms of a sum that may be as long as the model, with the sums among them opened.
    pub fn terms(&self, sum: &Sum) -> Affine {
        self.fuel.set(4 * (self.flow.formulas.len() + sum.terms.len()));
        self.inner(sum, 0)
    }

    pub fn value(&self, node: Node) -> Option<i64> {
        self.affine(node).as_constant()
    }

    /// Adds what it takes for a penalty to be 0.
    pub fn require(&self, penalty: Node, findings: &mut Findings) {
        self.require_of(&Affine::of(penalty), findings);
    }

    /// Adds what it takes for a sum to be at most 0.
    pub fn require_of(&self, sum: &Affine, findings: &mut Findings) {
        self.require_at_most_zero(self.reduced(sum), findings);
    }

    /// The sum with what is given put in.
    pub fn reduced(&self, sum: &Affine) -> Affine {
        self.fuel.set(FUEL);
        let mut reduced = Affine { constant: sum.constant, ..Affine::default() };
        sum.terms.iter().for_each(|it| self.expand(it.0, it.1, 0, &mut reduced));
        reduced
    }

    /// If the sum's term at a position is convex: the sums of which it is the maximum.
    pub fn pieces_at(&self, sum: &Affine, at: usize) -> Option<SmallVec<[Affine; 3]>> {
        self.fuel.set(4 * self.flow.formulas.len());
        self.split_at(sum, at)
    }

    /// Linear functions of the decisions, of which the sum is the maximum. `None` if there are none.
    pub fn pieces(&self, sum: Affine) -> Option<Vec<Affine>> {
        let (mut open, mut pieces) = (vec![sum], Vec::new());
        while let Some(sum) = open.pop().filter(|_| pieces.len() < self.flow.formulas.len()) {
            self.fuel.set(FUEL);
            match self.nonlinear_terms(&sum) {
                0 => pieces.push(sum),
                1 => open.extend(self.split(&sum)?),
                _ => return None,
            }
        }
        Some(pieces)
    }

    fn expanded(&self, node: Node, depth: usize) -> Affine {
        let mut sum = Affine::default();
        self.expand(1, node, depth, &mut sum);
        sum
    }

    fn inner(&self, sum: &Sum, depth: usize) -> Affine {
        let mut inner = Affine { constant: sum.constant, ..Affine::default() };
        sum.terms.iter().for_each(|&(weight, it)| self.expand(weight, it, depth + 1, &mut inner));
        inner
    }

    fn given_value(&self, node: Node) -> Option<i64> {
        self.given.iter().find(|it| it.0 == node).map(|it| it.1)
    }

    /// Adds a multiple of a node to a sum, in terms of the decisions as far as it is linear.
    fn expand(&self, weight: i64, node: Node, depth: usize, out: &mut Affine) {
        self.work.set(self.work.get() + 1);
        if let Some(value) = self.given_value(node) {
            return out.add_constant(weight, value);
        } else if self.fuel.get() == 0 || depth > DEEPEST {
            return out.add_term(weight, node);
        }
        self.fuel.set(self.fuel.get() - 1);
        let operand = |it: Node| self.expanded(it, depth + 1);
        let value = match self.flow.formula(node) {
            Formula::Sum(sum) => match self.tabulated(node, sum) {
                Some(inner) => Some(sum.outer.apply(inner)),
                None if sum.outer == Outer::Identity => {
                    for &(own, term) in &sum.terms {
                        self.expand(weight.wrapping_mul(own), term, depth + 1, out);
                    }
                    Some(sum.constant)
                }
                None => self.inner(sum, depth).as_constant().map(|it| sum.outer.apply(it)),
            },
            &Formula::Arithmetic(operation, [left, right]) => {
                match (operation, operand(left).as_constant(), operand(right).as_constant()) {
                    (_, Some(left), Some(right)) => Some(operate(operation, left, right)),
                    (Operation::Times, Some(0), _) | (Operation::Times, _, Some(0)) => Some(0),
                    (Operation::Times, Some(factor), _) => {
                        return self.expand(weight.wrapping_mul(factor), right, depth + 1, out);
                    }
                    (Operation::Times, _, Some(factor)) => {
                        return self.expand(weight.wrapping_mul(factor), left, depth + 1, out);
                    }
                    _ => None,
                }
            }
            Formula::Extremum { is_maximum, terms } => {
                let values: Option<SmallVec<[i64; 4]>> =
                    terms.iter().map(|&it| operand(it).as_constant()).collect();
                let extreme = if *is_maximum { i64::max } else { i64::min };
                values.and_then(|it| it.into_iter().reduce(extreme))
            }
            &Formula::Lookup { array, index, first } => match operand(index).as_constant() {
                Some(index) => {
                    let entries = self.flow.formula(array).entries();
                    let entry = entries[clamped(index.saturating_sub(first), entries.len())];
                    return self.expand(weight, entry, depth + 1, out);
                }
                None => None,
            },
            _ => None,
        };
        match value {
            Some(value) => out.add_constant(weight, value),
            None => out.add_term(weight, node),
        }
    }

    /// The inner sum of a long function of one given key. A lookup of floats is such a sum, with a test
    /// for each entry, and adding that up for each value of the key would be quadratic.
    fn tabulated(&self, node: Node, sum: &Sum) -> Option<i64> {
        let support = Some(self.supports.of(node)).filter(|_| sum.terms.len() > LONGEST_SUM)?;
        let (Keys::One(key), false) = (support.keys, support.is_mixed) else { return None };
        let key = self.supports.keys[key];
        let (value, range) = (self.given_value(key)?, self.flow.ranges[key.index()]);
        let position = usize::try_from(value.checked_sub(range.low)?).ok()?;
        if !self.tables.borrow().contains_key(&node) {
            let table = self.tabulate(sum, key, range).unwrap_or_default();
            self.tables.borrow_mut().insert(node, table);
        }
        self.tables.borrow()[&node].get(position).copied()
    }

    /// `None` unless each term tests one value.
    fn tabulate(&self, sum: &Sum, key: Node, range: Range) -> Option<Box<[i64]>> {
        let length = Some(range.width()).filter(|&it| it < WIDEST_TABLE)? as usize + 1;
        let (mut scene, mut table) = (Scene::new(self.flow, self.supports), vec![0_i64; length]);
        let mut usual = sum.constant;
        for &(weight, term) in &sum.terms {
            let tested = self.supports.of(term).tested?;
            let [hit, miss] = [tested, tested ^ 1].map(|value| {
                scene.suppose([(key, value)]);
                scene.value(term).map(|it| it.wrapping_mul(weight))
            });
            usual = usual.wrapping_add(miss?);
            if let Some(entry) = table.get_mut(tested.wrapping_sub(range.low) as usize) {
                *entry = entry.wrapping_add(hit?.wrapping_sub(miss?));
            }
        }
        Some(table.into_iter().map(|it| it.wrapping_add(usual)).collect())
    }

    fn is_decision(&self, node: Node) -> bool {
        self.flow.formula(node).is_decision()
    }

    fn nonlinear_terms(&self, sum: &Affine) -> usize {
        sum.terms.iter().filter(|it| !self.is_decision(it.1)).count()
    }

    /// If the sum's first nonlinear term is convex: the sums of which it is the maximum.
    fn split(&self, sum: &Affine) -> Option<SmallVec<[Affine; 3]>> {
        self.split_at(sum, sum.terms.iter().position(|it| !self.is_decision(it.1))?)
    }

    fn split_at(&self, sum: &Affine, at: usize) -> Option<SmallVec<[Affine; 3]>> {
        let mut rest = sum.clone();
        let (weight, node) = rest.terms.remove(at);
        let zero = Affine::default;
        let pieces: SmallVec<[Affine; 3]> = match self.flow.formula(node) {
            Formula::Extremum { is_maximum, terms } if *is_maximum == (weight > 0) => {
                self.fuel.set(self.fuel.get() + 4 * terms.len());
                terms.iter().map(|&it| self.expanded(it, 0)).collect()
            }
            Formula::Sum(own) if weight > 0 => {
                let inner = self.inner(own, 0);
                match &own.outer {
                    Outer::Positive => smallvec![zero(), inner],
                    // Only the sign of the steps is right, which is enough for a bound of 0.
                    Outer::Steps(_) if rest.as_constant() == Some(0) => smallvec![zero(), inner],
                    Outer::Outside(width) => {
                        smallvec![zero(), inner.scaled(-1, 0), inner.scaled(1, -width)]
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(pieces.iter().map(|it| rest.clone().plus(weight, it)).collect())
    }

    fn require_at_most_zero(&self, sum: Affine, findings: &mut Findings) {
        if self.nonlinear_terms(&sum) == 0 {
            return note(&sum, findings);
        }
        let is_stuck = self.fuel.get() == 0;
        match self.split(&sum).filter(|_| !is_stuck) {
            Some(pieces) => {
                pieces.into_iter().for_each(|it| self.require_at_most_zero(it, findings))
            }
            None if is_stuck => findings.is_partial = true,
            None => {
                let read = self
                    .require_tests(&sum, findings)
                    .or_else(|| self.require_concave(&sum, findings));
                findings.is_partial |= read.is_none();
            }
        }
    }

    /// Reads a minimum of two, as in `abs(a - b) >= 5`.
    fn require_concave(&self, sum: &Affine, findings: &mut Findings) -> Option<()> {
        let pieces = self.split(&sum.scaled(-1, 0)).filter(|it| it.len() <= 3)?;
        self.require_either(pieces.iter().map(|it| it.scaled(-1, 0)), findings)
    }

    /// One of the sums has to be at most 0. Two of them must come down to a fact each, and the others
    /// be impossible.
    fn require_either(
        &self,
        ways: impl Iterator<Item = Affine>,
        findings: &mut Findings,
    ) -> Option<()> {
        let mut all = Findings::default();
        for way in ways {
            let known = all.facts.len();
            self.require_at_most_zero(way, &mut all);
            if std::mem::take(&mut all.is_refuted) {
                all.facts.truncate(known);
            } else if all.facts.len() != known + 1 || all.is_partial || !all.eithers.is_empty() {
                return None;
            }
        }
        findings.eithers.push(all.facts.try_into().ok()?);
        Some(())
    }

    /// Reads a sum of tests that all have to come out one way, as in a conjunction, or in a clause with
    /// one literal left. A clause with two left is read too.
    fn require_tests(&self, sum: &Affine, findings: &mut Findings) -> Option<()> {
        let test = |node: Node| match self.flow.formula(node) {
            Formula::Sum(
                it @ Sum { outer: Outer::IsAtMostZero | Outer::IsZero | Outer::IsNotZero, .. },
            ) => Some(it),
            _ => None,
        };
        sum.terms.iter().try_for_each(|it| test(it.1).map(|_| ()))?;
        let extreme = |pick: fn(i64, i64) -> i64| {
            sum.terms.iter().fold(sum.constant, |total, it| total.saturating_add(pick(it.0, 0)))
        };
        let (least, most) = (extreme(i64::min), extreme(i64::max));
        findings.is_refuted |= least > 0;
        for &(weight, node) in sum.terms.iter().filter(|_| most > 0 && least <= 0) {
            if least.saturating_add(weight.saturating_abs()) <= 0 {
                let may_fail = |it: &(i64, Node)| least.saturating_add(it.0.saturating_abs()) <= 0;
                let holds =
                    |it: &(i64, Node)| Affine::of(it.1).scaled(it.0.signum(), (it.0 < 0).into());
                let is_clause = sum.terms.len() == 2 && sum.terms.iter().all(may_fail);
                return self
                    .require_either(is_clause.then_some(sum.terms.iter().map(holds))?, findings);
            }
            let test = test(node)?;
            let inner = self.inner(test, 0);
            match (&test.outer, weight < 0) {
                (Outer::IsAtMostZero, true) => self.require_at_most_zero(inner, findings),
                (Outer::IsAtMostZero, false) => {
                    self.require_at_most_zero(inner.scaled(-1, 1), findings);
                }
                (Outer::IsZero, true) | (Outer::IsNotZero, false) => {
                    self.require_at_most_zero(inner.scaled(-1, 0), findings);
                    self.require_at_most_zero(inner, findings);
                }
                _ => return None,
            }
        }
        Some(())
    }
}

/// Notes that a sum of decisions is at most 0.
fn note(sum: &Affine, findings: &mut Findings) {
    // The least whole number that is at least `constant / |weight|`.
    let steps = |weight: i64| -sum.constant.saturating_neg().div_euclid(weight.saturating_abs());
    match sum.terms[..] {
        [] => findings.is_refuted |= sum.constant > 0,
        [(weight, node)] if weight > 0 => findings.facts.push(Fact::AtMost(node, -steps(weight))),
        [(weight, node)] => findings.facts.push(Fact::AtLeast(node, steps(weight))),
        [(a, first), (b, second)] if a.checked_neg() == Some(b) => {
            let (earlier, later) = if a > 0 { (first, second) } else { (second, first) };
            findings.facts.push(Fact::Lag { earlier, later, lag: steps(a) });
        }
        _ => findings.is_partial = true,
    }
}
