//! Replacing a nogood's atoms on one level by a single one that implies them all (Fleury and Biere,
//! *Efficient All-UIP Learned Clause Minimization*).
//!
//! The atoms of a level are a **block**. We resolve them as the conflict's own level is resolved, until one
//! is left. The marks of minimisation stay true meanwhile: each atom that is replaced follows from earlier
//! ones of the new nogood.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::{Analysis, Explainer};
use crate::engine::state::{Position, Premise, Reason};

/// The events of one level that are yet to be resolved, the latest on top, with the bounds needed.
pub(super) type Block = BinaryHeap<(Position, i64)>;

impl Analysis {
    /// The nogood must be minimised, and in order. It stays so, on the same levels.
    pub(super) fn shrink(&mut self, explainer: &mut Explainer) {
        let state = explainer.state;
        let level = |premise: &Premise| state.event(premise.position).level;
        let (mut kept, mut start) = (1, 1);
        while let Some(first) = self.nogood.get(start).map(level) {
            let end =
                start + self.nogood[start..].iter().take_while(|it| level(it) == first).count();
            if let Some(uip) = self.resolve_block(start..end, first, explainer) {
                self.nogood[kept] = uip;
                kept += 1;
            } else {
                self.nogood.copy_within(start..end, kept);
                kept += end - start;
            }
            start = end;
        }
        self.nogood.truncate(kept);
    }

    /// The block's UIP, unless the way there needs an atom of a lower level that the nogood doesn't imply.
    fn resolve_block(
        &mut self,
        block: Range<usize>,
        level: u32,
        explainer: &mut Explainer,
    ) -> Option<Premise> {
        let state = explainer.state;
        if let [only] = self.nogood[block.clone()] {
            return Some(only);
        }
        self.block.clear();
        self.block.extend(self.nogood[block].iter().map(|it| (it.position, it.needed)));
        loop {
            let (position, needed) = self.block.pop()?;
            // The first copy of an event needs the strongest bound.
            while self.block.peek().is_some_and(|it| it.0 == position) {
                self.block.pop();
            }
            let premise = Premise { position, needed };
            if self.block.is_empty() {
                return Some(premise);
            }

            if state.event(position).reason == Reason::Decision {
                return None;
            }
            explainer.explain(premise, &mut self.premises);
            state.present().spend(self.premises.len());
            let stays_within = (0..self.premises.len()).all(|index| {
                let cause = self.premises[index];
                if state.event(cause.position).level == level {
                    self.block.push((cause.position, cause.needed));
                    return true;
                }
                self.follows(cause, position, 0, explainer)
            });
            self.premises.clear();
            stays_within.then_some(())?;
        }
    }
}
