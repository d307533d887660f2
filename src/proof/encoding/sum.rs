//! The language of the encoding: integers, literals on them, and linear sums of both.

use std::ops::{Add, Mul, Neg, Not, Sub};

use crate::model::VarId;

/// An integer with two bounds. A Boolean is one with two values. The model's own come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<VarId> for Var {
    fn from(variable: VarId) -> Self {
        Self(variable.index() as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    AtLeast,
    Below,
    Equal,
    NotEqual,
}

/// `var relation value`. [`Variables`](super::Variables) makes them, in one form for each meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit {
    pub var: Var,
    pub relation: Relation,
    pub value: i64,
}

impl Lit {
    pub const TRUE: Self = Self { var: Var(u32::MAX), relation: Relation::AtLeast, value: 0 };
    pub const FALSE: Self = Self { relation: Relation::Below, ..Self::TRUE };

    pub fn constant(value: bool) -> Self {
        Self::TRUE.negated_if(!value)
    }

    pub fn is_constant(self) -> bool {
        self.var == Self::TRUE.var
    }

    pub fn is_negated(self) -> bool {
        matches!(self.relation, Relation::Below | Relation::NotEqual)
    }

    /// Itself or its negation, whichever is a variable of the pseudo-Boolean problem.
    pub fn positive(self) -> Self {
        self.negated_if(self.is_negated())
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        let relation = match self.relation {
            Relation::AtLeast => Relation::Below,
            Relation::Below => Relation::AtLeast,
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
        };
        Self { relation, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    Int(Var),
    /// 1 if the literal is true, and else 0.
    Is(Lit),
}

impl Term {
    pub fn var(self) -> Var {
        match self {
            Self::Int(var) | Self::Is(Lit { var, .. }) => var,
        }
    }
}

/// `Σ coefficient · term + constant`. Where one stands for an inequality, that says it is at least 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub terms: Vec<(i128, Term)>,
    pub constant: i128,
}

impl Sum {
    pub fn of<T: Into<Self>>(parts: impl IntoIterator<Item = T>) -> Self {
        parts.into_iter().fold(Self::default(), |total, part| total + part)
    }
}

impl From<Term> for Sum {
    fn from(term: Term) -> Self {
        Self { terms: vec![(1, term)], constant: 0 }
    }
}

impl From<Var> for Sum {
    fn from(var: Var) -> Self {
        Term::Int(var).into()
    }
}

impl From<VarId> for Sum {
    fn from(variable: VarId) -> Self {
        Var::from(variable).into()
    }
}

impl From<Lit> for Sum {
    fn from(lit: Lit) -> Self {
        Term::Is(lit).into()
    }
}

impl From<i64> for Sum {
    fn from(constant: i64) -> Self {
        Self { terms: Vec::new(), constant: constant.into() }
    }
}

impl<T: Into<Self>> Add<T> for Sum {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.terms.extend(other.terms);
        Self { constant: self.constant + other.constant, ..self }
    }
}

impl<T: Into<Self>> Sub<T> for Sum {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(other.into().neg())
    }
}

impl Neg for Sum {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

impl Mul<i128> for Sum {
    type Output = Self;

    fn mul(mut self, factor: i128) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 *= factor);
        Self { constant: self.constant * factor, ..self }
    }
}
