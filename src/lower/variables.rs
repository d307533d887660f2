//! Making the model's variables, as views of one another where a constraint allows that.
//!
//! The defining constraints are still posted later, and then turn out to be trivially true.

use super::{Failure, Lowering, Posted};
use crate::engine::{Atom, Int};
use crate::model::{IntSet, VarId};
use crate::structure::{Transform, View};

impl Lowering<'_> {
    pub(super) fn create_variables(&mut self) -> Posted {
        self.ints = vec![Int::constant(0); self.model.domains.len()];
        for (variable, view) in self.structure.views.in_order() {
            let view = view.and_then(|it| self.apply(it));
            self.ints[variable.index()] = self.create(variable, view)?;
        }
        Ok(())
    }

    fn apply(&mut self, View { source, transform }: View) -> Option<Int> {
        let source = self.int(source);
        let atom: Atom = match transform {
            Transform::Affine { factor, addend } => {
                return self.engine.state.view(source, factor, addend);
            }
            Transform::AtMost { value, negated } => source.at_most(value).negated_if(negated),
            Transform::Equals { value, negated } => source.equals(value).negated_if(negated),
        };
        Some(self.engine.literal(atom).into())
    }

    fn create(&mut self, variable: VarId, view: Option<Int>) -> Posted<Int> {
        let domain = self.model.domain(variable);
        let int = match view {
            Some(view) => view,
            None => {
                let (low, high) = within_range(domain, self.settings.implicit_bound)?;
                match self.model.is_float(variable) {
                    true => self.engine.new_passive_int(low, high),
                    false => self.engine.new_int(low, high),
                }
            }
        };
        let (low, high) = self.bounds(int);
        if !matches!(domain.ranges(), [(from, to)] if *from <= low && high <= *to) {
            self.engine.restrict(int, domain.ranges())?;
        }
        Ok(int)
    }
}

/// A domain's bounds. A missing one lies at `range`, or further out if the domain itself does.
fn within_range(domain: &IntSet, range: i64) -> Posted<(i64, i64)> {
    let ([first, ..], [.., last]) = (domain.ranges(), domain.ranges()) else {
        return Err(Failure::Infeasible);
    };
    let reach = |nearest: i64| if nearest < range { range } else { Int::LIMIT };
    let low = if first.0 == IntSet::NO_LOWER { -reach(-first.1) } else { first.0 };
    let high = if last.1 == IntSet::NO_UPPER { reach(last.0) } else { last.1 };
    if low <= high { Ok((low, high)) } else { Err(Failure::TooLarge("a value of 2^63 - 1")) }
}
