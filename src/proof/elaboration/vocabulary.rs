//! What the engine's variables stand for in the proof.

use hashbrown::HashMap;

use crate::engine::{Atom, Expression, IntVar, Operand};
use crate::proof::encoding::{Lit, Sum, Term, Var, Variables};

#[derive(Default)]
pub struct Vocabulary {
    /// The encoding's, and then the totals that search has added.
    pub variables: Variables,
    /// By the index of the engine's integer, and of its Boolean.
    pub integers: HashMap<usize, Var>,
    pub booleans: HashMap<usize, Lit>,
    /// A total has no bits of its own. It stands for this sum of the encoding's variables.
    totals: HashMap<Var, Sum>,
}

impl Vocabulary {
    pub fn new(variables: Variables) -> Self {
        Self { variables, booleans: [(0, Lit::TRUE)].into(), ..Self::default() }
    }

    pub fn var(&self, var: IntVar) -> Var {
        self.integers[&var.integer()]
    }

    pub fn lit(&self, atom: Atom) -> Lit {
        match atom {
            Atom::Lit(lit) => self.booleans[&lit.boolean()].negated_if(lit.is_negated()),
            Atom::AtLeast(var, value) if var.is_twin() => {
                self.variables.at_most(self.var(var), -i128::from(value))
            }
            Atom::AtLeast(var, value) => self.variables.at_least(self.var(var), value),
            Atom::Equal(var, value) => self.variables.equals(self.var(var), value),
            Atom::NotEqual(var, value) => !self.variables.equals(self.var(var), value),
        }
    }

    pub fn sum(&self, Expression { terms, constant }: &Expression) -> Sum {
        let term = |&(factor, operand): &(i128, Operand)| match operand {
            Operand::Int(var) => {
                (if var.is_twin() { -factor } else { factor }, Term::Int(self.var(var)))
            }
            Operand::Atom(atom) => (factor, Term::Is(self.lit(atom))),
        };
        self.variables
            .normalise(Sum { terms: terms.iter().map(term).collect(), constant: *constant })
    }

    /// Its bounds are those of the parts' bits, so that they hold without a proof.
    pub fn add_total(&mut self, total: IntVar, parts: &Expression) {
        let parts = self.spell_out(self.sum(parts));
        let (low, high) = self.variables.range(&parts);
        let var = self.variables.add(crate::engine::saturate(low), crate::engine::saturate(high));
        self.integers.insert(total.integer(), var);
        self.totals.insert(var, parts);
    }

    /// The same sum, with each total replaced by its parts.
    pub fn spell_out(&self, Sum { terms, constant }: Sum) -> Sum {
        let parts =
            terms.into_iter().map(|(factor, term)| match (term, self.totals.get(&term.var())) {
                (Term::Int(_), Some(parts)) => parts.clone() * factor,
                _ => Sum::from(term) * factor,
            });
        self.variables.normalise(Sum { terms: Vec::new(), constant } + Sum::of(parts))
    }
}
