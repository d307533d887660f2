//! The constraints that can be reified.

use super::encoder::{Encoder, vars};
use super::sum::{Lit, Sum};
use crate::model::{Comparison, Condition, Linear, Literal};

impl Encoder<'_> {
    /// Under the guard, the condition has the truth value `holds`.
    pub fn condition(&mut self, guard: Lit, condition: &Condition, holds: bool) {
        match condition {
            Condition::Linear(linear) => self.linear(guard, linear, holds),
            Condition::Any(literals) | Condition::All(literals) => {
                let lits = self.lits(literals).into_iter().map(|it| it.negated_if(!holds));
                match matches!(condition, Condition::Any(_)) == holds {
                    true => self.clause(guard, lits),
                    false => lits.for_each(|lit| self.clause(guard, [lit])),
                }
            }
            Condition::Odd(literals) => {
                let mut lits = self.lits(literals);
                let last = lits.pop().unwrap_or(Lit::FALSE);
                let others = lits.into_iter().fold(Lit::FALSE, |odd, lit| self.xor(odd, lit));
                self.agree(guard, others, last.negated_if(holds));
            }
            Condition::In(variable, set) if holds => self.confine(guard, (*variable).into(), set),
            Condition::In(variable, set) => {
                self.confine(guard, (*variable).into(), &set.complement())
            }
            Condition::Member(variable, set) => {
                self.member(guard, (*variable).into(), &self.model.set(*set).members, holds);
            }
            Condition::Sets(left, comparison, right) => {
                self.compare_sets(guard, [*left, *right], *comparison, holds);
            }
            Condition::Table(variables, rows) if holds => {
                self.table(guard, &vars(variables), rows.iter().map(|&it| (it, it)).collect());
            }
            Condition::Table(variables, rows) => {
                for row in rows.chunks(variables.len()) {
                    let cells =
                        variables.iter().zip(row).map(|(&it, &value)| !self.takes(it, value));
                    self.clause(guard, Vec::from_iter(cells));
                }
            }
        }
    }

    fn lits(&self, literals: &[Literal]) -> Vec<Lit> {
        literals.iter().map(|&it| self.lit(it)).collect()
    }

    fn linear(&mut self, guard: Lit, linear: &Linear, holds: bool) {
        let terms = linear.terms.iter().map(|&(factor, it)| Sum::from(it) * factor.into());
        let excess = Sum::of(terms) - linear.bound;
        match (linear.comparison, holds) {
            (Comparison::AtMost, true) => self.at_most(guard, excess, 0),
            (Comparison::AtMost, false) => self.at_most(guard, 1, excess),
            (Comparison::Equal, true) | (Comparison::NotEqual, false) => {
                self.equation(guard, excess, linear.on_domains);
            }
            (Comparison::Equal, false) | (Comparison::NotEqual, true) => {
                self.differ(guard, excess, 0)
            }
        }
    }
}
