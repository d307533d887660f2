//! Literals, which clauses are made of, and atoms, in which propagators state bounds and values.

use std::ops::{Neg, Not};

use serde::{Deserialize, Serialize};

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Lit(pub(super) u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub(super) fn positive(boolean: usize) -> Self {
        Self(u32::try_from(2 * boolean).expect("fewer than 2^31 Booleans fit in memory"))
    }

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// An index for arrays with an entry for each literal, so two for each Boolean.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The index of its Boolean, which a literal shares with its negation.
    pub fn boolean(self) -> usize {
        self.index() / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An integer variable, or its *twin*, which is its negation. An upper bound is a lower bound of
/// the twin, so code only has to be written for lower bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct IntVar(u32);

impl IntVar {
    pub(super) fn positive(integer: usize) -> Self {
        Self(u32::try_from(2 * integer).expect("fewer than 2^31 integers fit in memory"))
    }

    /// An index for arrays with an entry for each signed variable, so two for each integer.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The index of its integer, which a variable shares with its twin.
    pub fn integer(self) -> usize {
        self.index() / 2
    }

    pub fn is_twin(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn at_least(self, value: i64) -> Atom {
        Atom::AtLeast(self, value)
    }

    pub fn equals(self, value: i64) -> Atom {
        if self.is_twin() {
            Atom::Equal(-self, value.saturating_neg())
        } else {
            Atom::Equal(self, value)
        }
    }
}

impl Neg for IntVar {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A statement about one variable. Making one creates no literal and allocates nothing.
///
/// No variable ever takes `i64::MAX` or its negation. So a bound that saturates is still simply
/// true or false, as the exact bound would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Atom {
    Lit(Lit),
    AtLeast(IntVar, i64),
    /// Never on a twin; [`IntVar::equals`] sees to that.
    Equal(IntVar, i64),
    NotEqual(IntVar, i64),
}

impl Atom {
    pub const TRUE: Self = Self::Lit(Lit::TRUE);
    pub const FALSE: Self = Self::Lit(Lit::FALSE);

    /// The integer that the atom is about, or `None` for a literal.
    pub fn var(self) -> Option<IntVar> {
        match self {
            Self::Lit(_) => None,
            Self::AtLeast(var, _) | Self::Equal(var, _) | Self::NotEqual(var, _) => Some(var),
        }
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }
}

impl From<Lit> for Atom {
    fn from(lit: Lit) -> Self {
        Self::Lit(lit)
    }
}

impl Not for Atom {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Lit(lit) => Self::Lit(!lit),
            Self::AtLeast(var, value) => Self::AtLeast(-var, 1_i64.saturating_sub(value)),
            Self::Equal(var, value) => Self::NotEqual(var, value),
            Self::NotEqual(var, value) => Self::Equal(var, value),
        }
    }
}

/// The nearest `i64`. As the bound of an [`Atom`], it means the same as the exact `value`.
pub fn saturate(value: i128) -> i64 {
    value.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}
