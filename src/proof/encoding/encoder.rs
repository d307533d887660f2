//! Collects the rows, and has the simplest kinds: clauses, inequalities and equations.

use super::blocks::{Block, Pattern};
use super::sum::{Lit, Sum, Term, Var};
use super::variables::{Row, Variables};
use crate::model::{IntSet, Literal, Model, VarId};

/// One constraint may take about 50 million rows, which is several gigabytes.
const MOST_ROWS: u128 = 50_000_000;
/// A sum of two terms differs from zero value by value, if one of them has at most 256. With a
/// higher limit, more of them propagate well, and take more rows.
const MOST_VALUES_TO_DIFFER: u64 = 256;
/// A hole of up to 16 values is ruled out value by value, and a wider one by its two ends.
const WIDEST_HOLE_BY_VALUES: u64 = 16;

pub(super) struct Encoder<'a> {
    pub model: &'a Model,
    pub variables: Variables,
    pub rows: Vec<Row>,
    pub blocks: Vec<Block>,
    /// What a constraint has needed too much of. The rows are incomplete from then on.
    pub excess: Option<&'static str>,
}

pub(super) fn vars(variables: &[VarId]) -> Vec<Var> {
    variables.iter().map(|&it| it.into()).collect()
}

impl<'a> Encoder<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut variables = Variables::default();
        // An empty domain gets a value here, and a row that rules it out like any hole.
        for (low, high) in model.domains.iter().map(|it| it.bounds().unwrap_or_default()) {
            variables.add(low, high);
        }
        Self { model, variables, rows: Vec::new(), blocks: Vec::new(), excess: None }
    }

    pub fn int(&mut self, low: i64, high: i64) -> Var {
        self.variables.add(low, high.max(low))
    }

    pub fn flag(&mut self) -> Lit {
        let var = self.int(0, 1);
        self.variables.at_least(var, 1)
    }

    pub fn lit(&self, literal: impl Into<Literal>) -> Lit {
        let Literal { variable, negated } = literal.into();
        self.variables.at_least(variable.into(), 1).negated_if(negated)
    }

    pub fn takes(&self, var: impl Into<Var>, value: impl Into<i128>) -> Lit {
        self.variables.equals(var.into(), value)
    }

    pub fn bounds(&self, var: impl Into<Var>) -> (i64, i64) {
        self.variables.bounds(var.into())
    }

    pub fn fixed(&self, var: Var) -> Option<i64> {
        let (low, high) = self.bounds(var);
        (low == high).then_some(low)
    }

    /// Whether there is room for `a · b` rows. If not, the model is refused.
    pub fn has_room(&mut self, a: u64, b: usize) -> bool {
        if u128::from(a) * b as u128 > MOST_ROWS {
            self.excess = Some("over 50 million pseudo-Boolean constraints");
        }
        self.excess.is_none()
    }

    /// Notes the rows from `first` on as a block.
    pub fn note(&mut self, first: usize, pattern: Pattern) {
        self.blocks.push(Block { rows: first..self.rows.len(), pattern });
    }

    pub fn normalise(&mut self, sum: Sum) -> Sum {
        if self.variables.fits(1, &sum) {
            return self.variables.normalise(sum);
        }
        self.excess = Some("sums beyond 2^125");
        Sum::default()
    }

    /// `guard → sum ≥ 0`, as exactly one row unless the guard is false.
    pub fn row(&mut self, guard: Lit, sum: Sum) {
        let sum = self.normalise(sum);
        self.rows.extend((guard != Lit::FALSE).then_some(Row { guard, sum }));
    }

    /// `guard → smaller ≤ larger`.
    pub fn at_most(&mut self, guard: Lit, smaller: impl Into<Sum>, larger: impl Into<Sum>) {
        let sum = self.normalise(larger.into() - smaller);
        if self.variables.range(&sum).0 < 0 {
            self.row(guard, sum);
        }
    }

    /// Under the guard, some literal is true.
    pub fn clause(&mut self, guard: Lit, lits: impl IntoIterator<Item = Lit>) {
        self.at_most(guard, 1, Sum::of(lits));
    }

    /// `guard → sum = 0`, as two rows: at least 0, and at most 0.
    pub fn both_ways(&mut self, guard: Lit, sum: Sum) {
        self.row(guard, sum.clone());
        self.row(guard, -sum);
    }

    /// `guard → left = right`.
    pub fn equal(&mut self, guard: Lit, left: impl Into<Sum>, right: impl Into<Sum>) {
        self.equation(guard, left.into() - right, false);
    }

    /// `guard → sum = 0`. Without a guard, it is always the two rows of [`Self::both_ways`].
    pub fn equation(&mut self, guard: Lit, sum: Sum, on_domains: bool) {
        let (sum, first) = (self.normalise(sum), self.rows.len());
        if let Some(is_zero) = self.is_zero(&sum).filter(|_| guard != Lit::TRUE) {
            return self.clause(guard, [is_zero]);
        }
        self.both_ways(guard, sum);
        self.note(first, Pattern::Equation { on_domains });
    }

    /// `guard → left ≠ right`.
    pub fn differ(&mut self, guard: Lit, left: impl Into<Sum>, right: impl Into<Sum>) {
        let mut sum = self.normalise(left.into() - right);
        if let Some(is_zero) = self.is_zero(&sum) {
            return self.clause(guard, [!is_zero]);
        }
        let bounds = |term| if let Term::Int(var) = term { self.bounds(var) } else { (0, 1) };
        sum.terms.sort_by_key(|it| bounds(it.1).1.abs_diff(bounds(it.1).0));
        let ((factor, term), (low, high)) = (sum.terms[0], bounds(sum.terms[0].1));
        if sum.terms.len() > 2 || high.abs_diff(low) >= MOST_VALUES_TO_DIFFER {
            return self.one_holds(guard, vec![sum.clone() - 1, -sum - 1]);
        }
        for value in low..=high {
            let constant = sum.constant + factor * i128::from(value);
            let halves = [Sum::from(term) - value, Sum { terms: vec![sum.terms[1]], constant }];
            let are_zero = halves.map(|it| self.is_zero(&it).expect("it has one term"));
            self.clause(guard, are_zero.map(|it| !it));
        }
    }

    /// The literal that says that a sum is 0, if it has at most one term.
    pub fn is_zero(&self, sum: &Sum) -> Option<Lit> {
        Some(match sum.terms[..] {
            [] => Lit::constant(sum.constant == 0),
            [(factor, _)] if sum.constant % factor != 0 => Lit::FALSE,
            [(factor, Term::Int(var))] => self.takes(var, -sum.constant / factor),
            [(factor, Term::Is(lit))] => match -sum.constant / factor {
                value @ (0 | 1) => lit.negated_if(value == 0),
                _ => Lit::FALSE,
            },
            _ => return None,
        })
    }

    /// Under the guard, some sum is at least 0.
    pub fn one_holds(&mut self, guard: Lit, sums: Vec<Sum>) {
        let mut sums = Vec::from_iter(sums.into_iter().map(|it| self.normalise(it)));
        sums.retain(|it| self.variables.range(it).1 >= 0);
        if guard == Lit::FALSE || sums.iter().any(|it| self.variables.range(it).0 >= 0) {
            return;
        }
        let flags = match (guard, sums.len()) {
            (_, 1) => vec![guard],
            (Lit::TRUE, 2) => [self.flag()].map(|it| [it, !it]).concat(),
            (_, count) => (0..count).map(|_| self.flag()).collect(),
        };
        if flags != [guard] {
            self.clause(guard, flags.clone());
        }
        flags.into_iter().zip(sums).for_each(|(flag, sum)| self.row(flag, sum));
    }

    /// Under the guard, the variable takes a value of the set.
    pub fn confine(&mut self, guard: Lit, var: Var, set: &IntSet) {
        let (low, high) = self.bounds(var);
        for &(from, to) in set.complement().intersection(&IntSet::range(low, high)).ranges() {
            if low < from && to < high && to.abs_diff(from) < WIDEST_HOLE_BY_VALUES {
                (from..=to).for_each(|value| self.clause(guard, [!self.takes(var, value)]));
            } else {
                let ends = [self.variables.at_least(var, from), self.variables.at_most(var, to)];
                self.clause(guard, ends.map(|it| !it));
            }
        }
    }

    /// Keeps an index within an array, and returns the literal for each of its places.
    pub fn places(&mut self, index: impl Into<Var>, first: i64, length: usize) -> Vec<Lit> {
        let (index, first) = (index.into(), i128::from(first));
        self.clause(Lit::TRUE, [self.variables.at_least(index, first)]);
        self.clause(Lit::TRUE, [self.variables.at_most(index, first + length as i128 - 1)]);
        (first..).take(length).map(|value| self.takes(index, value)).collect()
    }
}
