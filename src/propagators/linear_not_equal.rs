//! `condition → Σ coefficient · base ≠ bound`, once all terms but one are fixed.

use super::Term;
use crate::engine::{
    Change, Conflict, Int, Lit, Priority, Propagator, State, Subscriptions, saturate,
};

/// The terms' magnitudes add up to less than 2^126.
pub struct LinearNotEqual {
    pub condition: Lit,
    pub terms: Box<[Term]>,
    pub bound: i128,
}

impl Propagator for LinearNotEqual {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.change(Change::True(self.condition));
        self.terms.iter().for_each(|term| on.change(Change::Fixed(term.base.into())));
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        if state.is_false(self.condition) {
            return Ok(());
        }
        let (mut rest, mut open) = (self.bound, None);
        let mut reason = smallvec::SmallVec::<[_; 4]>::new();
        for term in &self.terms {
            let int = Int::from(term.base);
            if let Some(value) = state.fixed(int) {
                rest -= term.lower(state);
                reason.push(int.equals(value));
            } else if open.replace(term).is_some() {
                return Ok(());
            }
        }
        match open {
            None if rest == 0 => state.imply((!self.condition).into(), reason),
            Some(term) if state.is_true(self.condition) => {
                let coefficient = i128::from(term.coefficient);
                if rest % coefficient != 0 {
                    return Ok(());
                }
                reason.push(self.condition.into());
                state.imply(Int::from(term.base).differs_from(saturate(rest / coefficient)), reason)
            }
            _ => Ok(()),
        }
    }
}
