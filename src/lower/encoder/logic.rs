//! Clauses, and Boolean gates whose outputs are defined in both directions.

use super::Encoder;
use super::failure::Posted;
use crate::engine::{Atom, Lit};
use crate::model::Literal;
use crate::propagators::AtMostOne;
use crate::relaxation::Level;

/// At-most-one on up to 24 literals is a binary clause for each pair, which is 276 clauses at most.
/// Longer lists get a propagator. The clauses propagate faster, but grow with the square of this
/// limit.
const MOST_PAIRWISE: u64 = 24;

impl Encoder {
    pub fn clause<A: Into<Atom>>(
        &mut self,
        atoms: impl IntoIterator<Item = A, IntoIter: Clone>,
    ) -> Posted {
        Ok(self.engine.add_clause(atoms)?)
    }

    /// A clause that is also a row of the relaxation. Most clauses inside encodings are not, since
    /// they would make it larger and hardly tighter.
    pub fn relaxed_clause<A: Into<Atom>>(
        &mut self,
        level: Level,
        atoms: impl IntoIterator<Item = A, IntoIter: Clone>,
    ) -> Posted {
        let atoms = atoms.into_iter().map(Into::into);
        self.clause(atoms.clone())?;
        self.outline.clause(level, atoms, &self.engine.state);
        Ok(())
    }

    pub fn implication(&mut self, premise: Lit, conclusion: Lit) -> Posted {
        Ok(self.engine.add_implication(premise, conclusion)?)
    }

    pub fn at_most_one(&mut self, lits: &[Lit]) -> Posted {
        let state = &self.engine.state;
        let mut lits: Vec<Lit> = lits.iter().copied().filter(|&lit| !state.is_false(lit)).collect();
        if let Some(chosen) = lits.iter().position(|&lit| state.is_true(lit)) {
            lits.swap_remove(chosen);
            return lits.into_iter().try_for_each(|lit| self.clause([!lit]));
        }
        self.outline.at_most_one(&lits);
        if !self.fits_clauses(lits.len() as u64, MOST_PAIRWISE) {
            self.engine.post(AtMostOne::new(lits.into()));
            return Ok(());
        }
        for (index, &lit) in lits.iter().enumerate() {
            lits[..index].iter().try_for_each(|&other| self.implication(lit, !other))?;
        }
        Ok(())
    }

    /// `output ↔ all inputs`.
    pub fn define_all(&mut self, output: Lit, inputs: &[Lit]) -> Posted {
        for &input in inputs {
            self.implication(output, input)?;
            self.outline.clause(
                Level::Second,
                [!output, input].map(Atom::from),
                &self.engine.state,
            );
        }
        self.relaxed_clause(Level::Second, inputs.iter().map(|&input| !input).chain([output]))
    }

    /// A literal that is true exactly if all inputs are.
    pub fn all(&mut self, inputs: &[Lit]) -> Posted<Lit> {
        let state = &self.engine.state;
        let open: Vec<Lit> = inputs.iter().copied().filter(|&lit| !state.is_true(lit)).collect();
        match open[..] {
            [] => Ok(Lit::TRUE),
            [only] => Ok(only),
            _ if open.iter().any(|&lit| state.is_false(lit)) => Ok(Lit::FALSE),
            _ => {
                let output = self.engine.new_bool();
                self.define_all(output, &open)?;
                Ok(output)
            }
        }
    }

    /// A literal that is true exactly if some input is.
    pub fn any(&mut self, inputs: &[Lit]) -> Posted<Lit> {
        let negated: Vec<Lit> = inputs.iter().map(|&input| !input).collect();
        Ok(!self.all(&negated)?)
    }

    pub fn if_then_else(&mut self, test: Lit, then: Lit, otherwise: Lit) -> Posted<Lit> {
        if self.engine.state.is_true(test) || then == otherwise {
            return Ok(then);
        }
        if self.engine.state.is_false(test) {
            return Ok(otherwise);
        }
        let output = self.engine.new_bool();
        self.agree_if(test, output, then)?;
        self.agree_if(!test, output, otherwise)?;
        // These two are implied, but they propagate before the test is decided.
        self.clause([!then, !otherwise, output])?;
        self.clause([then, otherwise, !output])?;
        Ok(output)
    }

    pub fn xor(&mut self, left: Lit, right: Lit) -> Posted<Lit> {
        match self.engine.state.is_open(left) {
            true => self.if_then_else(right, !left, left),
            false => self.if_then_else(left, !right, right),
        }
    }

    /// `condition → (left ↔ right)`.
    pub fn agree_if(&mut self, condition: Lit, left: Lit, right: Lit) -> Posted {
        self.relaxed_clause(Level::Second, [!condition, !left, right])?;
        self.relaxed_clause(Level::Second, [!condition, left, !right])
    }

    /// Two literals that differ exactly if an odd number of the inputs is true.
    pub fn parity_pair(&mut self, inputs: &[Literal]) -> Posted<(Lit, Lit)> {
        let inputs = self.lits(inputs);
        let [rest @ .., last] = &inputs[..] else { return Ok((Lit::FALSE, Lit::FALSE)) };
        let rest = rest.iter().try_fold(Lit::FALSE, |parity, &input| self.xor(parity, input))?;
        Ok((rest, *last))
    }
}
