//! What a floating-point certificate infers, and how that is explained.

use crate::engine::{Atom, Conflict, Past, State};
use crate::propagators::SumReasons;
use crate::relaxation::outlet::Inference;

/// A reason uses up at most 99.9% of its inference's slack. The rest covers the rounding errors of
/// adding up the gains.
const SPENT_PART: f64 = 0.999;

pub struct Consequence {
    /// The atoms that every reason needs.
    conditions: Vec<Atom>,
    /// The bounds that it rests on, each with its gain: how much it adds to the certificate's
    /// bound. The smallest gains come first.
    gains: Vec<(f64, Atom)>,
    /// The implied atoms, each with its slack: how much of the gains its reason may leave out.
    inferences: Vec<(Atom, f64)>,
}

impl Consequence {
    pub fn new(
        conditions: Vec<Atom>,
        mut gains: Vec<(f64, Atom)>,
        inferences: Vec<(Atom, f64)>,
    ) -> Self {
        gains.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { conditions, gains, inferences }
    }

    pub fn is_failure(&self) -> bool {
        matches!(self.inferences[..], [(Atom::FALSE, _)])
    }
}

impl Inference for Consequence {
    fn apply(&self, first: u32, state: &mut State) -> Result<(), Conflict> {
        let mut numbered = (first..).zip(&self.inferences);
        numbered.try_for_each(|(payload, &(atom, _))| state.imply_lazily(atom, payload))
    }

    fn payloads(&self) -> u32 {
        self.inferences.len() as u32
    }

    /// Leaves out the bounds with the smallest gains, for as long as the proof can spare them.
    fn explain(
        &self,
        index: usize,
        _: Atom,
        past: Past,
        _: &mut SumReasons,
        reason: &mut Vec<Atom>,
    ) {
        past.spend(self.gains.len() / 8);
        let mut spare = SPENT_PART * self.inferences[index].1;
        let needed = self.gains.iter().skip_while(|gain| {
            spare -= gain.0;
            spare > 0.0
        });
        reason.extend(needed.map(|gain| gain.1).chain(self.conditions.iter().copied()));
    }
}
