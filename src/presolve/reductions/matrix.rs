//! A model's unconditional sums and clauses as rows, and what its other constraints forbid.

use super::exact::LARGEST_EXACT;
use crate::model::{
    Assignment, Comparison, Condition, Constraint, FloatConstraint, FloatSum, FloatTest, Guard,
    IntSet, Linear, Literal, Model, Relation, Typed, Undo, VarId, ordinals,
};
use crate::real::{Interval, ROOM, is_whole};

/// A variable isn't moved to a bound beyond this, where floats would lose their digits.
const FARTHEST: f64 = 1e9;
/// A float's bound counts as implied if it is missed by a rounding error below this, which is far within
/// the tolerance. The bound is then moved out of the way.
const HARMLESS_ERROR: f64 = 1e-10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// All its sums are exact in doubles.
    Integer,
    Float,
    /// Its variables have to stay Booleans.
    Clause,
}

/// `Σ terms ≤ bound`, or an equation.
pub struct Row {
    pub kind: Kind,
    /// Ascending by variable, of which none repeats.
    pub terms: Vec<(f64, VarId)>,
    pub bound: f64,
    pub is_equation: bool,
    /// Its constraint's place in the model.
    source: usize,
    /// The least value of its sum, and of the negated sum, when the matrix was built.
    least: [Activity; 2],
    pub fate: Fate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Kept,
    /// The columns' entries and its activities are out of date.
    Changed,
    Dropped,
}

/// The least value of a sum, some of whose terms may have none.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    finite: f64,
    infinite: usize,
    error: f64,
}

#[derive(Clone, Default)]
pub struct Column {
    /// Its rows, ascending, each with its coefficient there.
    pub entries: Vec<(usize, f64)>,
    /// Whether something other than a row may forbid it to fall, and to rise.
    pub is_locked: [bool; 2],
    /// Whether it is in a row that has changed, so that its entries can't be trusted.
    pub is_stale: bool,
}

pub struct Matrix<'a> {
    pub model: &'a Model,
    pub rows: Vec<Row>,
    /// These three are by variable.
    pub columns: Vec<Column>,
    pub bounds: Vec<Interval>,
    new_domains: Vec<Option<IntSet>>,
    /// A solution that has to stay one.
    pub incumbent: Option<&'a Assignment>,
    pub undos: Vec<Undo>,
}

/// 0 for falling, and 1 for rising.
pub fn side(direction: f64) -> usize {
    usize::from(direction > 0.0)
}

impl Activity {
    /// Of `sign` times a sum that is compared with a `bound`.
    pub fn of(sign: f64, terms: &[(f64, VarId)], bound: f64, bounds: &[Interval]) -> Self {
        let (mut this, mut magnitude, mut is_exact) =
            (Self::default(), bound.abs(), is_whole(bound));
        for &(weight, variable) in terms {
            let least = bounds[variable.index()].least_multiple(sign * weight);
            if least.is_finite() {
                (this.finite, magnitude) = (this.finite + least, magnitude + least.abs());
                is_exact &= least == 0.0
                    || (is_whole(weight) && is_whole(least / weight) && is_whole(least));
            } else {
                this.infinite += 1;
            }
        }
        Self {
            error: if is_exact && magnitude < LARGEST_EXACT { 0.0 } else { ROOM * magnitude },
            ..this
        }
    }

    /// How far the sum may be below a bound, without a term that had this `least` value: as computed, and by
    /// how much that may be wrong. Pass 0 for no term.
    pub fn room(self, bound: f64, least: f64) -> (f64, f64) {
        let is_finite = self.infinite == usize::from(least.is_infinite()) && self.error.is_finite();
        let own = if least.is_finite() { least } else { 0.0 };
        if is_finite { (bound - (self.finite - own), self.error) } else { (f64::INFINITY, 0.0) }
    }
}

impl Row {
    /// The signs by which it is an upper bound on its sum.
    pub fn signs(&self) -> &'static [f64] {
        if self.is_equation { &[1.0, -1.0] } else { &[1.0] }
    }

    pub fn least(&self, sign: f64) -> Activity {
        self.least[side(-sign)]
    }

    pub fn coefficient(&self, variable: VarId) -> f64 {
        self.terms.binary_search_by_key(&variable, |it| it.1).map_or(0.0, |at| self.terms[at].0)
    }

    fn constraint(&self) -> Constraint {
        if self.kind == Kind::Float {
            let relation = if self.is_equation { Relation::Equal } else { Relation::AtMost };
            return FloatSum::new(self.terms.iter().copied(), relation, self.bound)
                .guarded(Guard::Always);
        }
        let comparison = if self.is_equation { Comparison::Equal } else { Comparison::AtMost };
        let terms = Box::from_iter(self.terms.iter().map(|it| (it.0 as i64, it.1)));
        Constraint::Holds(Condition::Linear(Linear::new(terms, comparison, self.bound as i64)))
    }
}

fn negated_term(literal: &Literal) -> (f64, VarId) {
    (if literal.negated { 1.0 } else { -1.0 }, literal.variable)
}

impl<'a> Matrix<'a> {
    /// The `protected` variables stay as they are.
    pub fn new(
        model: &'a Model,
        protected: impl Iterator<Item = VarId>,
        incumbent: Option<&'a Assignment>,
    ) -> Self {
        let infinite = |end: f64| if end.abs() >= f64::MAX { end * f64::INFINITY } else { end };
        let interval = |it: VarId| {
            Interval::new(infinite(model.interval(it).low), infinite(model.interval(it).high))
        };
        let (columns, new_domains) =
            (vec![Column::default(); model.domains.len()], vec![None; model.domains.len()]);
        let bounds = model.variables().map(interval).collect();
        let mut matrix = Self {
            model,
            rows: Vec::new(),
            columns,
            bounds,
            new_domains,
            incumbent,
            undos: Vec::new(),
        };
        for (source, constraint) in model.constraints.iter().enumerate() {
            match matrix.read_row(source, constraint) {
                Some(row) => {
                    row.terms.iter().for_each(|it| {
                        matrix.columns[it.1.index()].entries.push((matrix.rows.len(), it.0))
                    });
                    matrix.rows.push(row);
                }
                None => matrix.lock_operands(constraint),
            }
        }
        protected.for_each(|it| matrix.columns[it.index()].is_locked = [true; 2]);
        if let Some(objective) = model.goal.objective() {
            matrix.columns[objective.index()].is_locked[side(model.goal.sign() as f64)] = true;
        }
        matrix
    }

    fn read_row(&self, source: usize, constraint: &Constraint) -> Option<Row> {
        let (kind, mut terms, bound, is_equation): (_, Vec<_>, _, _) = match constraint {
            Constraint::Holds(Condition::Linear(it))
                if it.comparison != Comparison::NotEqual && !it.on_domains =>
            {
                let terms = it.terms.iter().map(|it| (it.0 as f64, it.1)).collect();
                (Kind::Integer, terms, it.bound as f64, it.comparison == Comparison::Equal)
            }
            Constraint::Holds(Condition::Any(literals)) => {
                let negations = literals.iter().filter(|it| it.negated).count();
                (
                    Kind::Clause,
                    literals.iter().map(negated_term).collect(),
                    negations as f64 - 1.0,
                    false,
                )
            }
            Constraint::Float(it) => match &**it {
                FloatConstraint::Test(
                    Guard::Always,
                    FloatTest::Sum(
                        sum @ FloatSum { relation: Relation::AtMost | Relation::Equal, .. },
                    ),
                ) => (
                    Kind::Float,
                    sum.terms().collect(),
                    *sum.bound,
                    sum.relation == Relation::Equal,
                ),
                _ => return None,
            },
            _ => return None,
        };
        terms.retain(|it| it.0 != 0.0 && self.bounds[it.1.index()] != Interval::point(0.0));
        terms.sort_unstable_by_key(|it| it.1);
        let reach = |it: &(f64, VarId)| it.0.abs() * self.bounds[it.1.index()].magnitude().max(1.0);
        let is_exact = kind == Kind::Float
            || bound.abs() + terms.iter().map(reach).sum::<f64>() < LARGEST_EXACT;
        let least = [1.0, -1.0].map(|sign| Activity::of(sign, &terms, bound, &self.bounds));
        (is_exact && terms.is_sorted_by(|a, b| a.1 < b.1)).then_some(Row {
            kind,
            terms,
            bound,
            is_equation,
            source,
            least,
            fate: Fate::Kept,
        })
    }

    /// A conditional inequality or clause resists only one direction of each operand.
    fn lock_operands(&mut self, constraint: &Constraint) {
        let (premise, condition) = match constraint {
            Constraint::Implies(literal, condition) => (Some(!*literal), Some(condition)),
            Constraint::Holds(condition) => (None, Some(condition)),
            _ => (None, None),
        };
        let terms: Vec<(f64, VarId)> = match condition {
            Some(Condition::Linear(it)) if it.comparison == Comparison::AtMost => {
                it.terms.iter().map(|it| (it.0 as f64, it.1)).collect()
            }
            Some(Condition::Any(literals) | Condition::All(literals)) => {
                literals.iter().map(negated_term).collect()
            }
            _ => {
                return self
                    .model
                    .operands(constraint)
                    .iter()
                    .for_each(|it| self.columns[it.index()].is_locked = [true; 2]);
            }
        };
        for (weight, variable) in terms.into_iter().chain(premise.as_ref().map(negated_term)) {
            self.columns[variable.index()].is_locked[side(weight)] = true;
        }
    }

    pub fn size(&self) -> usize {
        self.rows.len() + self.columns.iter().filter(|it| !it.entries.is_empty()).count()
    }

    pub fn typed(&self, variable: VarId) -> Typed {
        Typed(variable, self.model.is_float(variable))
    }

    /// Whether it has several values, and all between them, and its entries are up to date.
    pub fn is_open_range(&self, variable: VarId) -> bool {
        let (domain, bounds) = (self.model.domain(variable), self.bounds[variable.index()]);
        let is_exact =
            [bounds.low, bounds.high].iter().all(|it| it.is_infinite() || it.abs() < LARGEST_EXACT);
        domain.ranges().len() == 1
            && bounds.width() > 0.0
            && is_exact
            && !self.columns[variable.index()].is_stale
    }

    /// Whether a pass has given it another domain.
    pub fn is_altered(&self, variable: VarId) -> bool {
        self.new_domains[variable.index()].is_some()
    }

    pub fn is_boolean(&self, variable: VarId) -> bool {
        self.bounds[variable.index()] == Interval::new(0.0, 1.0) && !self.model.is_float(variable)
    }

    /// Its bound in a direction.
    pub fn end(&self, variable: VarId, direction: f64) -> f64 {
        let bounds = self.bounds[variable.index()];
        if direction > 0.0 { bounds.high } else { bounds.low }
    }

    /// Fixes a variable at its bound in a direction, unless that is too far, or not the incumbent's value.
    pub fn fix(&mut self, variable: VarId, direction: f64) -> bool {
        let Some((low, high)) = self.model.domain(variable).bounds() else { return false };
        let (value, end) =
            (if direction > 0.0 { high } else { low }, self.end(variable, direction));
        let may_fix = end.abs() < FARTHEST
            && self.bounds[variable.index()].width() > 0.0
            && self.new_domains[variable.index()].is_none()
            && self.incumbent.is_none_or(|it| it[variable] == value);
        if may_fix {
            self.set_range(variable, Interval::point(end));
        }
        may_fix
    }

    /// The ends must be whole for an integer.
    pub fn set_range(&mut self, variable: VarId, range: Interval) {
        self.bounds[variable.index()] = range;
        self.new_domains[variable.index()] = Some(match self.model.is_float(variable) {
            true => ordinals(range),
            false => IntSet::range((range.low as i64).max(IntSet::NO_LOWER), range.high as i64),
        });
    }

    /// If a row and the other variables' bounds keep a variable from passing its bound in a direction: by
    /// how much rounding errors may let it pass all the same.
    pub fn implies_bound(&self, row: &Row, variable: VarId, direction: f64) -> Option<f64> {
        let (weight, end) = (row.coefficient(variable), self.end(variable, direction));
        let sign = (weight * direction).signum();
        if end.is_infinite() {
            return Some(0.0);
        } else if weight == 0.0 || (sign < 0.0 && !row.is_equation) {
            return None;
        }
        let own = self.model.interval(variable).least_multiple(sign * weight);
        let own = if own.abs() >= f64::MAX || self.end(variable, -direction).is_infinite() {
            f64::NEG_INFINITY
        } else {
            own
        };
        let (room, error) = row.least(sign).room(sign * row.bound, own);
        let allowed = sign * weight * end;
        let is_exact = error == 0.0
            && (end == 0.0 || (is_whole(weight) && is_whole(end) && allowed.abs() < LARGEST_EXACT));
        let error = if is_exact { 0.0 } else { error + ROOM * allowed.abs() };
        let excess = (room - allowed + error) / weight.abs();
        let limit = if self.model.is_float(variable) { HARMLESS_ERROR } else { 0.5 };
        (excess < limit).then(|| if self.model.is_float(variable) { excess.max(0.0) } else { 0.0 })
    }

    /// Moves a float's bound outwards, by what [`implies_bound`](Self::implies_bound) has said.
    pub fn widen(&mut self, variable: VarId, direction: f64, amount: f64) {
        if amount > 0.0 {
            let end = self.end(variable, direction) + 2.0 * direction * amount;
            self.set_range(variable, self.bounds[variable.index()].hull(Interval::point(end)));
        }
    }

    /// Call it before a row's terms change too, if it loses any.
    pub fn note_change(&mut self, row: usize) {
        self.rows[row].fate = Fate::Changed;
        self.rows[row].terms.iter().for_each(|it| self.columns[it.1.index()].is_stale = true);
    }

    /// Adds a row that takes the place of the one at `like`, beside any others that do.
    pub fn add_inequality(&mut self, like: usize, terms: Vec<(f64, VarId)>, bound: f64) {
        let Row { kind, source, least, .. } = self.rows[like];
        self.rows.push(Row {
            kind,
            terms,
            bound,
            is_equation: false,
            source,
            least,
            fate: Fate::Changed,
        });
    }

    /// The reduced model, and the way back.
    pub fn finish(self) -> (Model, Vec<Undo>) {
        let mut model = self.model.clone();
        let mut is_replaced = vec![false; model.constraints.len()];
        self.rows
            .iter()
            .filter(|it| it.fate != Fate::Kept)
            .for_each(|it| is_replaced[it.source] = true);
        let mut is_replaced = is_replaced.into_iter();
        model.constraints.retain(|_| is_replaced.next() == Some(false));
        model
            .constraints
            .extend(self.rows.iter().filter(|it| it.fate == Fate::Changed).map(Row::constraint));
        for (domain, new) in model.domains.iter_mut().zip(self.new_domains) {
            new.into_iter().for_each(|it| *domain = it);
        }
        (model, self.undos)
    }
}
