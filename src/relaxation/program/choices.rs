//! The rows of tables, and of lookups in arrays of constants.
//!
//! Each is a *choice*: exactly one of its selectors is true, and that decides the value of each of
//! its integers, the *outcomes*. An outcome is thus a weighted sum of the selectors.

use hashbrown::HashMap;

use super::Builder;
use crate::engine::{Atom, Base, Int, Lit};
use crate::relaxation::columns::unsigned;
use crate::relaxation::outline::{Choice, Level, Outline};
use crate::relaxation::row::Row;

/// A lookup is replaced by its selectors only if it occurs in at most this many inequalities, where
/// an equality counts as two. Each replacement copies all the selectors into a row, so a higher
/// limit makes the LP denser. A lower one gives it more columns and defining rows.
const MOST_SUBSTITUTIONS: usize = 4;

/// The result of looking up a constant, such as a distance or a price: the only outcome of a
/// choice.
#[derive(Clone, Copy)]
pub(super) struct Lookup<'a> {
    selectors: &'a [Lit],
    result: Int,
    values: &'a [i64],
}

impl<'a> Lookup<'a> {
    /// The lookups that are worth replacing by their selectors. `uses` says in how many
    /// inequalities each base occurs. The cost always keeps its column.
    pub fn find_all(
        outline: &'a Outline,
        uses: &HashMap<Base, usize>,
        cost: Option<Int>,
    ) -> HashMap<Base, Self> {
        let lookup = |Choice { selectors, outcomes }: &'a Choice| {
            let [(result @ Int { base: Base::Var(_), .. }, values)] = &outcomes[..] else {
                return None;
            };
            let base = result.base.unsigned();
            let is_rare = uses.get(&base).is_none_or(|&count| count <= MOST_SUBSTITUTIONS);
            let is_cost = cost.is_some_and(|cost| cost.base.unsigned() == base);
            (is_rare && !is_cost).then_some((base, Self { selectors, result: *result, values }))
        };
        outline.choices.iter().filter_map(lookup).collect()
    }

    /// Each selector, with the value that `view` takes if it is true. The view must have the same
    /// base as the result.
    pub fn values_of(self, view: Int) -> impl Iterator<Item = (Lit, i64)> {
        let (_, scale, offset) = unsigned(view);
        let values =
            self.values.iter().map(move |&it| scale * base_value(self.result, it) + offset);
        self.selectors.iter().copied().zip(values)
    }
}

/// The value that an integer's unsigned base has when the integer equals `value`.
fn base_value(int: Int, value: i64) -> i64 {
    let (_, scale, offset) = unsigned(int);
    (value - offset) / scale
}

impl Builder<'_> {
    /// Adds each choice that has an outcome in some row. Its other outcomes are then in rows too,
    /// so this repeats until no more choices are needed.
    pub fn add_choices(&mut self) {
        let mut tables_with: HashMap<Base, usize> = HashMap::new();
        let tables = self.outline.choices.iter().filter(|choice| choice.outcomes.len() > 1);
        for (int, _) in tables.flat_map(|table| &table.outcomes) {
            *tables_with.entry(int.base.unsigned()).or_default() += 1;
        }
        let (mut waiting, mut added) = (Vec::from_iter(&self.outline.choices), Vec::new());
        loop {
            let count = added.len();
            waiting.retain(|&choice| {
                let is_needed = choice.outcomes.iter().any(|outcome| self.is_used(outcome.0));
                if is_needed {
                    self.open_choice(choice, &tables_with);
                    added.push(choice);
                }
                !is_needed
            });
            if added.len() == count {
                break;
            }
        }
        let literals = self.literal_columns();
        for Choice { selectors, outcomes } in added {
            for (int, values) in outcomes {
                self.define_outcome(*int, values, selectors);
                if let Base::Var(var) = int.base
                    && let Some(lits) = literals.get(&var.integer())
                    && self.has_room(Level::First, values.len() * (1 + lits.len() / 16))
                {
                    lits.iter().for_each(|&lit| self.define_literal(lit, *int, values, selectors));
                }
            }
        }
    }

    fn is_used(&self, int: Int) -> bool {
        match int.base {
            Base::Var(var) => self.used.contains(&var.integer()),
            Base::Lit(_) => self.columns.number(int.base).is_some(),
        }
    }

    /// Adds the row that exactly one selector is true. If tables share an integer, its value
    /// literals also get columns, so that the tables must agree on each value's weight, and not
    /// just on the mean.
    fn open_choice(&mut self, choice: &Choice, tables_with: &HashMap<Base, usize>) {
        self.equal(choice.selectors.iter().map(|&selector| (1, selector.into())), 1);
        for (int, values) in &choice.outcomes {
            if choice.outcomes.len() > 1 && tables_with[&int.base.unsigned()] > 1 {
                let lits =
                    values.iter().filter_map(|&it| self.state.existing_literal(int.equals(it)));
                for lit in Vec::from_iter(lits) {
                    self.affine(lit);
                }
            }
        }
    }

    /// Adds the row `int = Σ value · selector`. If the integer has a column, the row defines that.
    /// Even a lookup can have one, if a separator asked for it.
    fn define_outcome(&mut self, int: Int, values: &[i64], selectors: &[Lit]) -> Option<()> {
        let terms = values.iter().zip(selectors).map(|(&value, &it)| (value, it.into()));
        if self.columns.number(int.base).is_some() {
            let mut terms = self.expand(terms)?;
            terms.push((-1, self.affine(int)));
            self.add_row(Row::new(terms, Some(0), Some(0))?)
        } else {
            // A lookup without a column is replaced by its selectors. In its own choice that
            // cancels the whole row; in another choice, the row ties the two sets of selectors
            // together.
            self.lookups.get(&int.base.unsigned())?;
            self.add(terms.chain([(-1, int)]), Some(0), Some(0))
        }
    }

    /// Adds the row that a literal of an outcome equals the sum of the selectors that make it true.
    fn define_literal(&mut self, lit: Lit, int: Int, values: &[i64], selectors: &[Lit]) {
        let atom = self.state.meaning(lit);
        let makes_true = |value: i64| match atom {
            Atom::Equal(_, equal) => base_value(int, value) == equal,
            Atom::AtLeast(_, least) => base_value(int, value) >= least,
            _ => {
                unreachable!("the positive literals of an integer are equalities and lower bounds")
            }
        };
        let supports = values.iter().zip(selectors).filter(|it| makes_true(*it.0));
        self.equal(supports.map(|it| (1, (*it.1).into())).chain([(-1, lit.into())]), 0);
    }
}
