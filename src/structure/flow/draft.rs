//! A flow in the making: formulas that may still form cycles, and linear rows that may yet define
//! a variable.

use super::formula::{Formula, Node, Outer, Sum};
use super::patterns::{Choice, Permutation, Resource, Tour, Word};
use super::range::Range;
use crate::model::{IntSet, Literal, Model, Operation, VarId};

/// A node costs as much time and memory as this many operands do.
const OPERANDS_PER_NODE: usize = 4;

/// A linear constraint: the sum is at most 0, or equals 0. A clause is one too.
#[derive(Clone)]
pub struct Row {
    /// If there is one, the row only has to hold while this is true.
    pub guard: Option<Literal>,
    pub sum: Sum,
    pub is_equation: bool,
    /// It follows from the others, so it may define a variable but needs no penalty.
    pub is_implied: bool,
}

impl Row {
    pub fn at_most_zero(sum: Sum) -> Self {
        Self { guard: None, sum, is_equation: false, is_implied: false }
    }

    pub fn is_plain_equation(&self) -> bool {
        self.is_equation && self.guard.is_none()
    }

    /// How far it is from holding, whatever the guard.
    pub fn excess(self) -> Sum {
        self.sum.then(if self.is_equation { Outer::Outside(0) } else { Outer::Positive })
    }
}

/// What has defined a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// A constraint that has it as its result.
    Function,
    Equation,
    /// Rows that bound it on one side. The sign is 1 if it takes the least value that they allow,
    /// and -1 for the greatest.
    Bounds(i64),
}

/// What is known of one of the model's variables.
#[derive(Clone, Copy, Default)]
pub struct Variable {
    pub source: Option<Source>,
    /// The model's annotation branches on it.
    pub is_searched: bool,
    pub is_output: bool,
    /// Its values are counted, or read by an automaton, so it is likely to be a real decision.
    pub is_counted: bool,
    pub is_successor: bool,
    /// It is defined, and a row states its lower bound.
    pub has_floor_row: bool,
    /// It is defined, and its formula never leaves its domain.
    pub keeps_domain: bool,
}

pub struct Draft<'a> {
    pub model: &'a Model,
    pub variables: Vec<Variable>,
    /// These two are by node.
    pub formulas: Vec<Formula>,
    pub ranges: Vec<Range>,
    pub rows: Vec<Row>,
    /// The nodes that are 0 in a solution, and positive otherwise.
    pub penalties: Vec<Node>,
    pub choices: Vec<Choice>,
    /// The optional times, each with the decision that is its value if it occurs, and that one's domain.
    pub optionals: Vec<(VarId, Node, IntSet)>,
    pub words: Vec<Word>,
    pub tours: Vec<Tour>,
    pub resources: Vec<Resource>,
    pub inverses: Vec<[Permutation; 2]>,
    pub distinct: Vec<Box<[Node]>>,
    /// How large it is so far, in operands.
    pub size: usize,
}

impl<'a> Draft<'a> {
    /// Every variable that isn't fixed begins as a decision.
    pub fn new(model: &'a Model) -> Self {
        let formula = |domain: &IntSet| match domain.fixed() {
            Some(value) => Sum::new([], value).into(),
            None => Formula::Decision,
        };
        Self {
            model,
            variables: vec![Variable::default(); model.domains.len()],
            formulas: model.domains.iter().map(formula).collect(),
            ranges: model.domains.iter().map(Range::of).collect(),
            rows: Vec::new(),
            penalties: Vec::new(),
            choices: Vec::new(),
            optionals: Vec::new(),
            words: Vec::new(),
            tours: Vec::new(),
            resources: Vec::new(),
            inverses: Vec::new(),
            distinct: Vec::new(),
            size: 0,
        }
    }

    pub fn formula(&self, node: impl Into<Node>) -> &Formula {
        &self.formulas[node.into().index()]
    }

    pub fn range(&self, node: impl Into<Node>) -> Range {
        self.ranges[node.into().index()]
    }

    /// Whether it is a variable of the model that nothing has defined so far.
    pub fn is_free(&self, node: Node) -> bool {
        node.index() < self.variables.len() && self.formula(node).is_decision()
    }

    pub fn add(&mut self, formula: impl Into<Formula>) -> Node {
        let formula = formula.into();
        self.size += OPERANDS_PER_NODE + formula.inputs().count();
        self.ranges.push(formula.range(&self.ranges));
        self.formulas.push(formula);
        Node(self.formulas.len() as u32 - 1)
    }

    pub fn constant(&mut self, value: i64) -> Node {
        self.add(Sum::new([], value))
    }

    /// Gives a free variable its formula.
    pub fn define(&mut self, variable: Node, formula: Formula, source: Source) {
        self.size += OPERANDS_PER_NODE + formula.inputs().count();
        self.formulas[variable.index()] = formula;
        self.variables[variable.index()].source = Some(source);
    }

    /// States that a variable equals a formula, which defines it unless something else has.
    pub fn equate(&mut self, variable: impl Into<Node>, formula: impl Into<Formula>) {
        let (variable, formula) = (variable.into(), formula.into());
        if self.is_free(variable) {
            return self.define(variable, formula, Source::Function);
        }
        let value = self.add(formula);
        self.require_zero(Sum::difference(value, variable));
    }

    pub fn add_row(&mut self, row: Row) {
        let mut sum = row.sum.joined();
        sum.terms.retain(|&(weight, node)| {
            let value = self.formula(node).constant();
            sum.constant = sum.constant.wrapping_add(weight.wrapping_mul(value.unwrap_or(0)));
            value.is_none()
        });
        self.size += OPERANDS_PER_NODE + sum.terms.len();
        self.rows.push(Row { sum, ..row });
    }

    pub fn require_zero(&mut self, sum: Sum) {
        self.add_row(Row { is_equation: true, ..Row::at_most_zero(sum) });
    }

    pub fn require_at_most_zero(&mut self, sum: Sum) {
        self.add_row(Row::at_most_zero(sum));
    }

    pub fn require_not_negative(&mut self, node: impl Into<Node> + Copy) {
        if self.range(node).low < 0 {
            self.require_at_most_zero(Sum::of(node, 0).times(-1));
        }
    }

    pub fn require_between(&mut self, node: impl Into<Node> + Copy, low: i64, high: i64) {
        let range = self.range(node);
        if range.low < low || range.high > high {
            self.penalise(distance(node.into(), &IntSet::range(low, high)));
        }
    }

    /// The formula is how far some constraint is from holding.
    pub fn penalise(&mut self, formula: impl Into<Formula>) {
        let penalty = self.add(formula);
        self.penalties.push(penalty);
    }

    /// The formula's value while the guard is true, and otherwise 0.
    pub fn guarded(&mut self, guard: Option<Literal>, formula: Sum) -> Formula {
        let Some(guard) = guard else { return formula.into() };
        let operands = [self.add(truths([guard])), self.add(formula)];
        Formula::Arithmetic(Operation::Times, operands)
    }

    /// Gives each row that has defined nothing its penalty.
    pub fn penalise_rows(&mut self) {
        for row in std::mem::take(&mut self.rows).into_iter().filter(|row| !row.is_implied) {
            let penalty = self.guarded(row.guard, row.excess());
            self.penalise(penalty);
        }
    }
}

/// How many of the literals are true.
pub fn truths(literals: impl IntoIterator<Item = Literal>) -> Sum {
    literals.into_iter().fold(Sum::default(), |sum, Literal { variable, negated }| {
        sum.with(if negated { -1 } else { 1 }, variable).plus(negated.into())
    })
}

/// How far a node's value is from a set.
pub fn distance(node: Node, set: &IntSet) -> Sum {
    match *set.ranges() {
        [] => Sum::new([], 1),
        [(low, high)] if high.checked_sub(low).is_some_and(|it| it < i64::MAX / 2) => {
            Sum::of(node, -low).then(Outer::Outside(high - low))
        }
        _ => Sum::of(node, 0).then(Outer::Distance(set.clone().into())),
    }
}
