//! The integers' bounds, and what an integer and its literals are in bits.
//!
//! An integer in `low..=high` is `low + b₀ + 2·b₁ + 4·b₂ + …`, with as few bits as reach `high`. A literal
//! on it is a further 0-1 variable with a definition, unless the integer has only one bit.

use super::sum::{Lit, Relation, Sum, Term, Var};

/// No sum may reach this magnitude, which leaves room in 128 bits to add a guard's term.
const LARGEST_MAGNITUDE: i128 = 1 << 125;

/// `guard → sum ≥ 0`.
#[derive(Clone, Debug)]
pub struct Row {
    pub guard: Lit,
    pub sum: Sum,
}

#[derive(Clone, Default)]
pub struct Variables {
    bounds: Vec<(i64, i64)>,
}

impl Variables {
    pub fn add(&mut self, low: i64, high: i64) -> Var {
        self.bounds.push((low, high));
        Var(self.bounds.len() as u32 - 1)
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        (0..self.bounds.len() as u32).map(Var)
    }

    /// A variable that wasn't added is a Boolean, so a proof can make up its own.
    pub fn bounds(&self, var: Var) -> (i64, i64) {
        self.bounds.get(var.index()).copied().unwrap_or((0, 1))
    }

    pub fn bits(&self, var: Var) -> u32 {
        let (low, high) = self.bounds(var);
        u64::BITS - high.abs_diff(low).leading_zeros()
    }

    pub fn at_least(&self, var: Var, value: impl Into<i128>) -> Lit {
        let ((low, high), value) = (self.bounds(var), value.into());
        if value <= low.into() || value > high.into() {
            return Lit::constant(value <= low.into());
        }
        Lit { var, relation: Relation::AtLeast, value: value as i64 }
    }

    pub fn at_most(&self, var: Var, value: impl Into<i128>) -> Lit {
        !self.at_least(var, value.into() + 1)
    }

    pub fn equals(&self, var: Var, value: impl Into<i128>) -> Lit {
        let value = value.into();
        match (self.at_least(var, value), self.at_most(var, value)) {
            (Lit::FALSE, _) | (_, Lit::FALSE) => Lit::FALSE,
            (Lit::TRUE, bound) | (bound, Lit::TRUE) => bound,
            _ => Lit { var, relation: Relation::Equal, value: value as i64 },
        }
    }

    /// The row that says what a true literal means. It is not for the one bit of a Boolean.
    pub fn definition(&self, lit: Lit) -> Row {
        let Lit { var, relation, value } = lit;
        let within = || Sum::of([self.at_least(var, value), self.at_most(var, value)]);
        let sum = match relation {
            Relation::AtLeast => Sum::from(var) - value,
            Relation::Below => Sum::from(value) - var - 1,
            Relation::Equal => within() - 2,
            Relation::NotEqual => -within() + 1,
        };
        Row { guard: lit, sum }
    }

    /// The least and the greatest value of a sum, over all values of its bits and literals.
    pub fn range(&self, sum: &Sum) -> (i128, i128) {
        sum.terms.iter().fold((sum.constant, sum.constant), |(least, most), &(factor, term)| {
            let ends = self.span(term).map(|it| it.saturating_mul(factor));
            (least.saturating_add(ends[0].min(ends[1])), most.saturating_add(ends[0].max(ends[1])))
        })
    }

    /// The same for one term.
    pub(super) fn span(&self, term: Term) -> [i128; 2] {
        let Term::Int(var) = term else { return [0, 1] };
        let low = i128::from(self.bounds(var).0);
        [low, low + (1 << self.bits(var)) - 1]
    }

    /// Whether `factor · sum` stays within the numbers that rows may have.
    pub fn fits(&self, factor: i128, sum: &Sum) -> bool {
        let magnitude = |&(coefficient, term): &(i128, Term)| {
            let [low, high] = self.span(term);
            coefficient.saturating_abs().saturating_mul(low.abs().max(high.abs()).max(1))
        };
        let total = sum.terms.iter().map(magnitude).fold(sum.constant.abs(), i128::saturating_add);
        total.saturating_mul(factor) < LARGEST_MAGNITUDE
    }

    /// The same sum in its one normal form: without constants among the terms, with Booleans as
    /// literals and those positive, and with each term once, in order.
    pub fn normalise(&self, Sum { mut terms, mut constant }: Sum) -> Sum {
        for (factor, term) in &mut terms {
            if let Term::Int(var) = *term
                && self.bits(var) <= 1
            {
                let low = i128::from(self.bounds(var).0);
                constant += *factor * low;
                *term = Term::Is(self.at_least(var, low + 1));
            }
            if let Term::Is(lit) = *term
                && lit.is_negated()
            {
                constant += *factor;
                (*factor, *term) = (-*factor, Term::Is(!lit));
            }
            if *term == Term::Is(Lit::TRUE) {
                constant += std::mem::take(factor);
            }
        }
        terms.sort_unstable_by_key(|it| it.1);
        terms.dedup_by(|next, kept| {
            kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
            next.1 == kept.1
        });
        terms.retain(|it| it.0 != 0);
        Sum { terms, constant }
    }

    /// A row as one inequality, in which a false guard adds enough to make any values pass.
    pub fn inequality(&self, Row { guard, sum }: &Row) -> Sum {
        let shortfall = (-self.range(sum).0).max(0);
        self.normalise(Sum::from(!*guard) * shortfall + sum.clone())
    }
}
