//! Creates an atom's literal when it is first needed, and reclaims it when no clause uses it.

use super::{Position, State, Truth};
use crate::engine::{Atom, Base, Int, IntVar, Lit};

impl State {
    /// The atom that a literal stands for: the literal itself, unless it belongs to an integer.
    #[inline]
    pub fn meaning(&self, lit: Lit) -> Atom {
        self.meanings[lit.boolean()].negated_if(lit.is_negated())
    }

    /// Replaces an integer's literal by the bound or equality that it stands for. The result stays
    /// valid even if the literal is reclaimed.
    #[inline]
    pub fn resolve(&self, atom: Atom) -> Atom {
        if let Atom::Lit(lit) = atom { self.meaning(lit) } else { atom }
    }

    #[inline]
    pub(in crate::engine) fn value_literal(&self, var: IntVar, value: i64) -> Option<Lit> {
        self.encodings[var.integer()].values.get(value)
    }

    /// Atoms that say `int = value`. If that equality has no literal, they are two bounds, so that
    /// none has to be created.
    pub fn fixing(&self, int: Int, value: i64) -> impl Iterator<Item = Atom> + use<> {
        let atoms = match self.has_literal(int.equals(value)) {
            true => [int.equals(value), Atom::TRUE],
            false => [int.at_most(value), int.at_least(value)],
        };
        atoms.map(|atom| self.resolve(atom)).into_iter().filter(|&atom| atom != Atom::TRUE)
    }

    /// Whether most of an integer's values have a literal.
    pub fn is_value_encoded(&self, base: Base) -> bool {
        let Base::Var(var) = base else { return true };
        self.encodings[var.integer()].values.entries.len() as u64 > self.size(base.into()) / 2
    }

    /// Whether the atom has a literal already.
    pub fn has_literal(&self, atom: Atom) -> bool {
        self.existing_literal(atom).is_some()
    }

    pub fn existing_literal(&self, atom: Atom) -> Option<Lit> {
        match atom {
            Atom::Lit(lit) => Some(lit),
            Atom::AtLeast(var, value) => self.bound_literal(var, value),
            Atom::Equal(var, value) => self.value_literal(var, value),
            Atom::NotEqual(var, value) => self.value_literal(var, value).map(|lit| !lit),
        }
    }

    /// The literal for `var ≥ value`, if there is one.
    pub(in crate::engine) fn bound_literal(&self, var: IntVar, value: i64) -> Option<Lit> {
        let bounds = &self.encodings[var.integer()].bounds;
        Some(bounds.get(self.bound_key(var, value))?.negated_if(var.is_twin()))
    }

    pub(in crate::engine) fn add_boolean(&mut self) -> Lit {
        let lit = self.allocate(Atom::TRUE);
        self.meanings[lit.boolean()] = lit.into();
        self.pin(lit);
        lit
    }

    /// Keeps a literal from being reclaimed.
    pub(in crate::engine) fn pin(&mut self, lit: Lit) {
        self.pinned[lit.boolean()] = true;
    }

    /// Finds or creates the literal for an atom.
    ///
    /// A bound's literal can be created at any time, because it takes its value and its reason from
    /// the bound's events. An equality's literal has events of its own, which can't be added to the
    /// trail afterwards. So above the root, it can be created only while the equality is undecided.
    pub(in crate::engine) fn literal(&mut self, atom: Atom) -> Lit {
        match atom {
            Atom::Lit(lit) => lit,
            Atom::AtLeast(var, value) => {
                if value <= self.root_lower(var) {
                    Lit::TRUE
                } else if value > -self.root_lower(-var) {
                    Lit::FALSE
                } else {
                    self.bound_literal(var, value).unwrap_or_else(|| self.add_bound(var, value))
                }
            }
            Atom::Equal(var, value) => {
                self.value_literal(var, value).unwrap_or_else(|| self.add_value(var, value))
            }
            Atom::NotEqual(..) => !self.literal(!atom),
        }
    }

    /// The key of `var ≥ value` in the table of bounds. Bounds that differ only by a gap share it.
    fn bound_key(&self, var: IntVar, value: i64) -> i64 {
        if var.is_twin() { self.past_gap(-var, 1 - value) } else { self.past_gap(var, value) }
    }

    fn add_bound(&mut self, side: IntVar, value: i64) -> Lit {
        let (var, key) = (IntVar::positive(side.integer()), self.bound_key(side, value));
        let lit = self.allocate(var.at_least(key));
        self.encodings[var.integer()].bounds.insert(key, lit);
        for (var, bound, lit) in [(var, key, lit), (-var, 1 - key, !lit)] {
            if self.var_lower(var) >= bound {
                self.set_true(lit, self.first_implying(var, bound));
                self.sides[var.index()].crossed += 1;
            }
        }
        lit.negated_if(side.is_twin())
    }

    fn add_value(&mut self, var: IntVar, value: i64) -> Lit {
        let atom = var.equals(value);
        if self.holds(atom) || self.holds(!atom) {
            assert_eq!(self.level(), 0, "a decided equality gets a literal only at the root");
            return Lit::constant(self.holds(atom));
        }
        let lit = self.allocate(atom);
        self.encodings[var.integer()].values.insert(value, lit);
        lit
    }

    fn allocate(&mut self, meaning: Atom) -> Lit {
        let lit = self.spare.pop().unwrap_or_else(|| {
            self.truth.extend([Truth::Unknown; 2]);
            self.positions.push(Position::ROOT);
            self.meanings.push(meaning);
            self.pinned.push(false);
            Lit::positive(self.meanings.len() - 1)
        });
        self.truth[lit.index()] = Truth::Unknown;
        self.truth[(!lit).index()] = Truth::Unknown;
        self.meanings[lit.boolean()] = meaning;
        self.fresh.push(lit);
        lit
    }

    /// Reclaims the integers' literals that are neither pinned nor `used`, at a fixpoint.
    pub(in crate::engine) fn reclaim_literals(&mut self, used: &[bool]) {
        let first_reclaimed = self.spare.len();
        for var in self.integers() {
            let encoding = &mut self.encodings[var.integer()];
            let mut keep = |lit: Lit, in_use: bool| {
                let kept = in_use || used[lit.boolean()] || self.pinned[lit.boolean()];
                if !kept {
                    self.spare.push(lit);
                }
                kept
            };
            encoding.bounds.entries.retain(|&(_, lit)| keep(lit, false));
            // An assigned equality literal has to stay: either it has an event on the trail, or it
            // is the only record of a value removed at the root.
            let is_assigned = |lit: Lit| self.truth[lit.index()] != Truth::Unknown;
            encoding.values.entries.retain(|&(_, lit)| keep(lit, is_assigned(lit)));

            let (low, high) = (self.lower[var.index()], -self.lower[(-var).index()]);
            let above = encoding.bounds.entries.len() - encoding.bounds.rank(high + 1);
            self.sides[var.index()].crossed = encoding.bounds.rank(low + 1) as u32;
            self.sides[(-var).index()].crossed = above as u32;
        }
        // A spare literal counts as true, so that nobody branches on it.
        for index in first_reclaimed..self.spare.len() {
            let lit = self.spare[index];
            self.meanings[lit.boolean()] = Atom::TRUE;
            self.set_true(lit, Position::ROOT);
        }
    }
}
