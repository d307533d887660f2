//! All constraints that put an integer in one set, or keep it out. The set is watched only once.

use std::collections::BTreeSet;

use super::inbox::{Inbox, hop, hopped};
use super::members::{Members, forbid};
use crate::engine::{
    Atom, Change, Conflict, Int, Lit, Past, Priority, Propagator, State, Subscriptions,
};

/// If the condition is true and the integer is a possible element, the set has it, or else hasn't.
#[derive(Clone, Copy)]
pub struct Membership {
    pub condition: Lit,
    pub int: Int,
    pub is_in: bool,
}

/// The items of its inbox are the constraints, and then the elements. A payload is a constraint,
/// doubled, plus the side of its integer.
pub struct Memberships {
    set: Members,
    constraints: Box<[Membership]>,
    /// By constraint: the position that its integer was last fixed to.
    last_read: Vec<Option<usize>>,
    /// The same, as pairs of a position and a constraint.
    readers: BTreeSet<(usize, usize)>,
}

impl Memberships {
    pub fn new(set: Members, constraints: Box<[Membership]>) -> Self {
        Self {
            set,
            last_read: vec![None; constraints.len()],
            constraints,
            readers: BTreeSet::new(),
        }
    }

    /// That the element at a position would break a constraint.
    fn offends(&self, constraint: usize, position: usize) -> Lit {
        self.set.0[position].1.negated_if(self.constraints[constraint].is_in)
    }

    fn check(&self, constraint: usize, position: usize, state: &mut State) -> Result<(), Conflict> {
        let Membership { condition, int, .. } = self.constraints[constraint];
        let takes = int.equals(self.set.0[position].0);
        state.spend(1);
        if !state.holds(takes) {
            return Ok(());
        }
        forbid([condition.into(), takes, self.offends(constraint, position).into()], state)
    }
}

impl Propagator for Memberships {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for (item, constraint) in self.constraints.iter().enumerate() {
            Inbox::watch(on, item, Change::Fixed(constraint.int));
            Inbox::watch(on, item, Change::True(constraint.condition));
            Inbox::answer_for(on, item, constraint.int);
        }
        for (&(_, lit), item) in self.set.0.iter().zip(self.constraints.len()..) {
            Inbox::watch(on, item, Change::Fixed(lit.into()));
        }
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let inbox = Inbox::read(state);
        for item in inbox.changed() {
            if let Some(position) = item.checked_sub(self.constraints.len()) {
                let mut readers = self.readers.range((position, 0)..(position + 1, 0));
                readers.try_for_each(|&(_, constraint)| self.check(constraint, position, state))?;
            } else if let Some(value) = state.fixed(self.constraints[item].int)
                && let Some(position) = self.set.position(value)
            {
                if let Some(earlier) = self.last_read[item].replace(position) {
                    self.readers.remove(&(earlier, item));
                }
                self.readers.insert((position, item));
                self.check(item, position, state)?;
            }
        }
        for (item, side) in inbox.prompted() {
            let Membership { condition, int, .. } = self.constraints[item];
            let is_barred = |value: i64, state: &State| {
                self.set.position(value).is_some_and(|it| state.is_true(self.offends(item, it)))
            };
            if state.is_true(condition)
                && let Some(bound) = hop(int, side, state, is_barred)
            {
                state.imply_lazily(bound, (2 * item + side) as u32)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let item = payload as usize / 2;
        let Membership { condition, int, .. } = self.constraints[item];
        let (start, values) = hopped(int, payload as usize % 2, needed, past);
        let lits = values.filter_map(|it| self.set.position(it)).map(|it| self.offends(item, it));
        reason.extend(lits.chain([condition]).map(Atom::from).chain([start]));
    }
}
