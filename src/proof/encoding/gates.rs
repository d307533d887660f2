//! Literals that are true exactly if something holds.

use super::encoder::Encoder;
use super::sum::{Lit, Sum, Var};
use crate::model::IntSet;

impl Encoder<'_> {
    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits = Vec::from_iter(lits.into_iter().filter(|&it| it != Lit::TRUE));
        match lits[..] {
            [] => Lit::TRUE,
            [only] => only,
            _ if lits.contains(&Lit::FALSE) => Lit::FALSE,
            _ => {
                let all = self.flag();
                lits.iter().for_each(|&lit| self.clause(all, [lit]));
                self.clause(!all, lits.iter().map(|&lit| !lit));
                all
            }
        }
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit))
    }

    pub fn xor(&mut self, left: Lit, right: Lit) -> Lit {
        let cases = [self.all([left, !right]), self.all([!left, right])];
        self.any(cases)
    }

    /// `guard → (left ↔ right)`.
    pub fn agree(&mut self, guard: Lit, left: Lit, right: Lit) {
        self.clause(guard, [!left, right]);
        self.clause(guard, [left, !right]);
    }

    /// `smaller ≤ larger`. It always adds two rows, whose guards are the literal and its negation.
    pub fn is_at_most(&mut self, smaller: impl Into<Sum>, larger: impl Into<Sum>) -> Lit {
        let (sum, flag) = (larger.into() - smaller, self.flag());
        self.row(flag, sum.clone());
        self.row(!flag, -sum - 1);
        flag
    }

    pub fn is_equal(&mut self, left: impl Into<Sum>, right: impl Into<Sum>) -> Lit {
        let difference = self.normalise(left.into() - right);
        self.is_zero(&difference).unwrap_or_else(|| {
            let flag = self.flag();
            self.equal(flag, difference.clone(), 0);
            self.differ(!flag, difference, 0);
            flag
        })
    }

    pub fn is_in(&mut self, var: Var, set: &IntSet) -> Lit {
        if let Some(value) = set.fixed() {
            return self.takes(var, value);
        }
        let flag = self.flag();
        self.confine(flag, var, set);
        self.confine(!flag, var, &set.complement());
        flag
    }
}
