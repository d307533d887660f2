//! The constraints that a proof cites, each as the way to derive it.

use std::cell::Cell;
use std::rc::Rc;

use crate::proof::encoding::{Lit, Row, Sum};

#[derive(Clone)]
pub enum Hint {
    /// A row of the encoding.
    Row(usize),
    /// A fact of the trace, which has been proved before.
    Fact(u32),
    /// The cost is below that of the best solution.
    Incumbent,
    /// What the literal means if it is true.
    Definition(Lit),
    /// The first bound implies the second, on the same integer.
    Order(Lit, Lit),
    /// Constraints added up with positive multipliers.
    Sum(Rc<[(i128, Hint)]>),
    Lemma(Rc<Lemma>),
    /// One of the two rows that define a flag of the proof's own, whose guards are its literals.
    Flag(Rc<[Row; 2]>, usize),
    /// A constraint divided by a number, and rounded.
    Quotient(Rc<Hint>, i128),
}

/// The literals can't all hold, as unit propagation on the hints shows.
pub struct Lemma {
    pub lits: Vec<Lit>,
    pub hints: Vec<Hint>,
    /// Whether it rests on the encoding alone, and cites no fact.
    pub is_timeless: bool,
    /// Its number in the proof when it was last written, or 0.
    pub number: Cell<u64>,
}

impl Lemma {
    pub fn new(lits: Vec<Lit>, hints: Vec<Hint>, is_timeless: bool) -> Rc<Self> {
        Rc::new(Self { lits, hints, is_timeless, number: Cell::new(0) })
    }
}

/// A sum that is at least 0, and why.
#[derive(Clone)]
pub struct Inequality {
    pub sum: Rc<Sum>,
    pub hint: Hint,
}

impl Hint {
    pub fn visit_facts(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Self::Fact(fact) => visit(*fact),
            Self::Sum(parts) => parts.iter().for_each(|it| it.1.visit_facts(visit)),
            Self::Lemma(lemma) if !lemma.is_timeless => {
                lemma.hints.iter().for_each(|it| it.visit_facts(visit));
            }
            Self::Quotient(hint, _) => hint.visit_facts(visit),
            _ => {}
        }
    }
}
