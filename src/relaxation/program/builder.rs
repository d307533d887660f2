//! Collects the rows of a program, and translates the outline's sums and the objective into them.

use hashbrown::{HashMap, HashSet};

use super::choices::Lookup;
use super::{Costs, Objective};
use crate::engine::{Base, Int, Lit, State};
use crate::relaxation::columns::Columns;
use crate::relaxation::cuts::Separator;
use crate::relaxation::outline::{Level, Outline, Room};
use crate::relaxation::row::{Affine, Row, merge_columns};

/// A row with a larger coefficient is left out. The simplex works in doubles, and would lose the
/// row's small terms in the rounding error of its large ones.
const LARGEST_COEFFICIENT: u64 = 1 << 40;
/// A conditional sum that needs a larger big-M is left out. The LP could switch it off by moving
/// the condition a billionth from 1, so the row would bound nothing.
const LARGEST_BIG_M: i128 = 1 << 30;

type Terms = Box<[(u32, i64)]>;

pub(super) struct Builder<'a> {
    pub outline: &'a Outline,
    level: Level,
    pub state: &'a State,
    pub columns: Columns,
    pub separators: Vec<Box<dyn Separator>>,
    /// By unsigned base: the lookups that get no column, because rows use their selectors instead.
    pub lookups: HashMap<Base, Lookup<'a>>,
    /// The integers that some row mentions, either directly or through one of their literals.
    pub used: HashSet<usize>,
    /// How many more operands the rows of cut sources may have. The outline counted each source
    /// only by its own size, and not by the rows that it turns into.
    pub room: Room,
    /// The cost's base, if it occurs only in the equality that defines it. The LP's objective
    /// already says the same, so that equality gets no row.
    restated: Option<Base>,
    rows: Vec<Row>,
    /// Finds a row's index from its terms. Rows are signed so that their first term is positive.
    indices: HashMap<Terms, usize>,
}

impl<'a> Builder<'a> {
    pub fn new(
        outline: &'a Outline,
        level: Level,
        objective: Option<&Objective>,
        state: &'a State,
    ) -> Self {
        let mut uses: HashMap<Base, usize> = HashMap::new();
        let terms = outline.sums(level).flat_map(|sum| sum.terms);
        for term in terms.filter(|term| matches!(term.base, Base::Var(_))) {
            *uses.entry(term.base.unsigned()).or_default() += 1;
        }
        let restated = objective.and_then(|Objective { cost, terms, .. }| {
            let base = cost.base.unsigned();
            let is_term = terms.iter().any(|term| term.1.base.unsigned() == base);
            (!is_term && uses.get(&base) == Some(&2)).then_some(base)
        });
        let (columns, separators, used, rows, indices) = Default::default();
        let lookups = Lookup::find_all(outline, &uses, objective.map(|it| it.cost));
        let second = if level == Level::Second { outline.room.second } else { 0 };
        let room = Room { second, ..outline.room };
        Self {
            outline,
            level,
            state,
            columns,
            separators,
            lookups,
            used,
            room,
            restated,
            rows,
            indices,
        }
    }

    pub fn finish(self) -> (Columns, Vec<Row>, Vec<Box<dyn Separator>>) {
        (self.columns, self.rows, self.separators)
    }

    /// An integer as an expression in its own column. This makes the column if necessary, even for
    /// a lookup whose selectors replace it in other rows.
    pub fn affine(&mut self, int: impl Into<Int>) -> Affine {
        let int = int.into();
        let affine = self.columns.affine(int, self.state);
        if affine.scale != 0 {
            self.note_use(int.base);
        }
        affine
    }

    /// Translates the objective into columns. Returns `None` on overflow.
    pub fn costs(&mut self, objective: &Objective) -> Option<Costs> {
        let (mut weights, mut constant) = (Vec::new(), i128::from(objective.constant));
        for (weight, affine) in self.expand(objective.terms.iter().copied())? {
            weights.push((affine.column, i128::from(weight) * i128::from(affine.scale)));
            constant = constant.checked_add(i128::from(weight) * i128::from(affine.offset))?;
        }
        merge_columns(&mut weights)?;
        let narrow = |&(column, weight): &(u32, i128)| {
            (weight.unsigned_abs() <= LARGEST_COEFFICIENT.into()).then_some((column, weight as i64))
        };
        let weights = weights.iter().map(narrow).collect::<Option<_>>()?;
        Some(Costs {
            cost: self.affine(objective.cost),
            weights,
            constant: constant.try_into().ok()?,
        })
    }

    pub fn add_sums(&mut self) {
        for sum in self.outline.sums(self.level) {
            if !sum.terms.iter().any(|term| Some(term.base.unsigned()) == self.restated) {
                let terms = sum.terms.iter().map(|term| (term.coefficient, term.base.into()));
                self.at_most(sum.condition, terms, sum.bound.into());
            }
        }
    }

    /// Adds `condition → Σ terms ≤ bound`, with the smallest big-M that the root's bounds allow.
    /// Returns `None` if no row is added, because it always holds or its numbers are too large.
    pub fn at_most(
        &mut self,
        condition: Lit,
        terms: impl IntoIterator<Item = (i64, Int), IntoIter: Clone>,
        bound: i128,
    ) -> Option<()> {
        let (terms, state) = (terms.into_iter(), self.state);
        let greatest = terms.clone().try_fold(0_i128, |sum, (weight, int)| {
            let value = if weight > 0 { state.upper(int) } else { state.lower(int) };
            sum.checked_add(i128::from(weight) * i128::from(value))
        })?;
        let excess = greatest.checked_sub(bound).filter(|&excess| excess > 0)?;
        if state.is_true(condition) {
            return self.add(terms, None, Some(bound.try_into().ok()?));
        }
        if state.is_false(condition) || excess > LARGEST_BIG_M {
            return None;
        }
        let switch = (excess as i64, condition.into());
        self.add(terms.chain([switch]), None, Some(greatest.try_into().ok()?))
    }

    pub fn equal(&mut self, terms: impl IntoIterator<Item = (i64, Int)>, bound: i64) {
        self.add(terms, Some(bound), Some(bound));
    }

    /// Adds `lower ≤ Σ terms ≤ upper`. Returns `None` if the row is left out, because it overflows
    /// or has no terms.
    pub fn add(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Int)>,
        lower: Option<i64>,
        upper: Option<i64>,
    ) -> Option<()> {
        let terms = self.expand(terms)?;
        self.add_row(Row::new(terms, lower, upper)?)
    }

    /// Adds a row, or merges it into an earlier one with the same terms. So two opposite
    /// inequalities become one equality.
    pub fn add_row(&mut self, mut row: Row) -> Option<()> {
        if row.terms.iter().any(|term| term.1.unsigned_abs() > LARGEST_COEFFICIENT) {
            return None;
        }
        if row.terms.first()?.1 < 0 {
            row.terms.iter_mut().for_each(|term| term.1 = -term.1);
            (row.lower, row.upper) = (row.upper.map(|it| -it), row.lower.map(|it| -it));
        }
        match self.indices.get(&row.terms) {
            Some(&index) => {
                let earlier = &mut self.rows[index];
                earlier.lower = earlier.lower.max(row.lower);
                earlier.upper = earlier.upper.into_iter().chain(row.upper).min();
            }
            None => {
                self.indices.insert(row.terms.clone(), self.rows.len());
                self.rows.push(row);
            }
        }
        Some(())
    }

    /// Charges `size` operands to a level's room, and returns whether they fit.
    pub fn has_room(&mut self, level: Level, size: usize) -> bool {
        self.room.take(level, size)
    }

    /// Translates terms into columns, replacing each lookup by its selectors. Returns `None` on
    /// overflow.
    pub fn expand(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Int)>,
    ) -> Option<Vec<(i64, Affine)>> {
        let mut expanded = Vec::new();
        for (weight, int) in terms {
            let lookup = self.lookups.get(&int.base.unsigned()).copied();
            let Some(lookup) = lookup.filter(|_| self.state.fixed(int).is_none()) else {
                expanded.push((weight, self.affine(int)));
                continue;
            };
            self.note_use(int.base);
            for (selector, value) in lookup.values_of(int) {
                if value != 0 {
                    expanded.push((weight.checked_mul(value)?, self.affine(selector)));
                }
            }
        }
        Some(expanded)
    }

    fn note_use(&mut self, base: Base) {
        let atom = self.state.resolve(base.at_least(1));
        self.used.extend(atom.var().map(|var| var.integer()));
    }
}
