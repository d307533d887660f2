//! A copy of a full assignment.

use serde::{Deserialize, Serialize};

use super::{Atom, Base, Int, IntVar, Lit, State};

/// The values of all variables. An integer's literals are evaluated from its value, so a snapshot
/// also answers for those that were made after it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    integers: Vec<i64>,
    booleans: Vec<bool>,
}

impl Snapshot {
    /// Copies the Booleans, and as many of the first integers as `integers` says. Each gives its
    /// lower bound, which is its value if it is fixed.
    pub fn of(state: &State, integers: usize) -> Self {
        Self {
            integers: state.integers().take(integers).map(|var| state.var_lower(var)).collect(),
            booleans: (0..state.boolean_count()).map(|b| state.is_true(Lit::positive(b))).collect(),
        }
    }

    pub(super) fn push(&mut self, value: i64) {
        self.integers.push(value);
    }

    /// Whether it has the variable that the atom speaks of.
    pub fn decides(&self, atom: Atom, state: &State) -> bool {
        state.resolve(atom).var().is_none_or(|var| var.integer() < self.integers.len())
    }

    pub fn var_value(&self, var: IntVar) -> i64 {
        let value = self.integers[var.integer()];
        if var.is_twin() { -value } else { value }
    }

    pub fn value(&self, int: Int, state: &State) -> i64 {
        int.value_at(match int.base {
            Base::Var(var) => self.var_value(var),
            Base::Lit(lit) => self.satisfies(lit.into(), state).into(),
        })
    }

    pub fn satisfies(&self, atom: Atom, state: &State) -> bool {
        match state.resolve(atom) {
            Atom::Lit(lit) => self.booleans[lit.boolean()] != lit.is_negated(),
            Atom::AtLeast(var, value) => self.var_value(var) >= value,
            Atom::Equal(var, value) => self.var_value(var) == value,
            Atom::NotEqual(var, value) => self.var_value(var) != value,
        }
    }
}
