//! The columns that the relaxation's solution leaves between two integers.

use crate::engine::{Atom, Base, Int, State};
use crate::relaxation::Relaxation;

/// A value within 10^−6 of an integer counts as that integer. With less, search would branch on the
/// simplex's rounding errors.
pub const INTEGRALITY: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Fractional {
    pub index: usize,
    pub base: Base,
    pub value: f64,
}

impl Fractional {
    /// The fractional columns that can still be rounded both ways. Propagation since the last solve
    /// may have moved a bound past the value of others.
    pub fn all(relaxation: &Relaxation, state: &State) -> impl Iterator<Item = Self> {
        let values = &relaxation.solution().values;
        let columns = relaxation.open_columns().iter().map(|&(index, base)| Self {
            index,
            base,
            value: values[index],
        });
        columns.filter(|column| {
            (column.value - (column.value + 0.5).floor()).abs() > INTEGRALITY && {
                let (low, high) = state.bounds(column.base.into());
                (low..high).contains(&(column.value.floor() as i64))
            }
        })
    }

    pub fn distance(self, goes_up: bool) -> f64 {
        if goes_up { self.value.ceil() - self.value } else { self.value - self.value.floor() }
    }

    pub fn rounded(self, goes_up: bool) -> Atom {
        Int::from(self.base).at_most(self.value.floor() as i64).negated_if(goes_up)
    }
}
