//! Integers as propagators see them: affine views of a variable or of a literal.

use std::ops::Neg;

use super::{Atom, IntVar, Lit};

/// The variable or literal behind a view. A literal counts as 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Base {
    Var(IntVar),
    Lit(Lit),
}

impl Base {
    /// One base that stands for both this one and its negation, for use as a key.
    pub fn unsigned(self) -> Self {
        self.min((-Int::from(self)).base)
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Atom {
        match (self, value) {
            (Self::Var(var), _) => var.at_least(value),
            (Self::Lit(_), ..=0) => Atom::TRUE,
            (Self::Lit(lit), 1) => lit.into(),
            (Self::Lit(_), _) => Atom::FALSE,
        }
    }
}

/// `scale · base + offset`, with a positive scale.
///
/// Whoever makes a view with a scale or an offset keeps `|scale · base| + |offset|` within
/// [`Int::VIEW_LIMIT`], so that reading its bounds never overflows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Int {
    pub base: Base,
    pub scale: i64,
    pub offset: i64,
}

impl Int {
    /// The largest magnitude of any value.
    pub const LIMIT: i64 = i64::MAX - 1;
    pub const VIEW_LIMIT: i64 = 1 << 61;

    pub fn constant(value: i64) -> Self {
        Self { base: Base::Lit(Lit::FALSE), scale: 1, offset: value }
    }

    /// `factor · self + addend`.
    pub(super) fn affine(self, factor: i64, addend: i64) -> Self {
        let Self { base, scale, offset } = if factor < 0 { -self } else { self };
        Self { base, scale: scale * factor.abs(), offset: offset * factor.abs() + addend }
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Atom {
        let shifted = value.saturating_sub(self.offset);
        if self.scale == 1 {
            return self.base.at_least(shifted);
        }
        let rounding = i64::from(shifted.rem_euclid(self.scale) != 0);
        self.base.at_least(shifted.div_euclid(self.scale) + rounding)
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Atom {
        !self.at_least(value.saturating_add(1))
    }

    pub fn equals(self, value: i64) -> Atom {
        let shifted = value.saturating_sub(self.offset);
        let unscaled = match self.scale {
            1 => shifted,
            scale if shifted % scale == 0 => shifted / scale,
            _ => return Atom::FALSE,
        };
        match (self.base, unscaled) {
            (Base::Var(var), _) => var.equals(unscaled),
            (Base::Lit(lit), 0) => (!lit).into(),
            (Base::Lit(lit), 1) => lit.into(),
            (Base::Lit(_), _) => Atom::FALSE,
        }
    }

    pub fn differs_from(self, value: i64) -> Atom {
        !self.equals(value)
    }

    /// The view's value where its base has `value`.
    #[inline]
    pub fn value_at(self, value: i64) -> i64 {
        self.scale * value + self.offset
    }

    /// For `explain`: converts the `needed` atom, which is on the base, into a lower bound of this
    /// view.
    pub fn needed_lower(self, needed: Atom) -> i64 {
        match (self.base, needed) {
            (Base::Var(_), Atom::AtLeast(_, value)) => self.value_at(value - 1).saturating_add(1),
            (Base::Lit(lit), Atom::FALSE) if lit != Lit::FALSE => self.value_at(1) + 1,
            _ => self.offset + 1,
        }
    }
}

impl From<Atom> for Base {
    /// What the atom speaks of.
    fn from(atom: Atom) -> Self {
        match atom {
            Atom::Lit(lit) => Self::Lit(lit),
            Atom::AtLeast(var, _) | Atom::Equal(var, _) | Atom::NotEqual(var, _) => Self::Var(var),
        }
    }
}

impl From<Base> for Int {
    fn from(base: Base) -> Self {
        Self { base, scale: 1, offset: 0 }
    }
}

impl From<IntVar> for Int {
    fn from(var: IntVar) -> Self {
        Base::Var(var).into()
    }
}

impl From<Lit> for Int {
    fn from(lit: Lit) -> Self {
        if lit == Lit::TRUE { Self::constant(1) } else { Base::Lit(lit).into() }
    }
}

impl Neg for Int {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        let Self { base, scale, offset } = self;
        match base {
            Base::Var(var) => Self { base: Base::Var(-var), scale, offset: -offset },
            Base::Lit(Lit::FALSE) => Self::constant(-offset),
            Base::Lit(lit) => Self { base: Base::Lit(!lit), scale, offset: -offset - scale },
        }
    }
}
