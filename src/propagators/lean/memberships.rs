//! All constraints that put an integer in one set, or keep it out. The set is watched only once.

use std::collections::BTreeSet;

use super::inbox::{Inbox, gap_around, hop, hopped};
use super::members::{Members, forbid};
use crate::engine::{
    Atom, Change, Conflict, Int, Lit, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::oriented;

/// If the condition is true, the set has the integer, or else hasn't.
#[derive(Clone, Copy)]
pub struct Membership {
    pub condition: Lit,
    pub int: Int,
    pub is_in: bool,
}

/// The items of its inbox are the constraints, and then the elements. A payload is
/// `2 * constraint + side`.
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

    /// The literal that breaks a constraint if its integer is the element at this position.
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

    fn check_fixed(&mut self, constraint: usize, state: &mut State) -> Result<(), Conflict> {
        let Membership { condition, int, is_in } = self.constraints[constraint];
        let Some(value) = state.fixed(int) else { return Ok(()) };
        let Some(position) = self.set.position(value) else {
            let [below, above] = gap_around(int, value, &self.set.0, |it| it.0);
            return if is_in { state.imply((!condition).into(), [below, above]) } else { Ok(()) };
        };
        if let Some(earlier) = self.last_read[constraint].replace(position) {
            self.readers.remove(&(earlier, constraint));
        }
        self.readers.insert((position, constraint));
        self.check(constraint, position, state)
    }

    /// The possible elements from `low` on. On side 1 they are negated, and so come in descending
    /// order.
    fn elements_from(&self, side: usize, low: i64) -> impl Iterator<Item = (i64, Lit)> {
        let elements = &self.set.0;
        let (rising, falling) = match side {
            0 => (&elements[elements.partition_point(|it| it.0 < low)..], &[][..]),
            _ => (&[][..], &elements[..elements.partition_point(|it| it.0 <= -low)]),
        };
        rising.iter().copied().chain(falling.iter().rev().map(|&(value, lit)| (-value, lit)))
    }

    /// The bound that takes a side past the values that would break a constraint.
    fn next_bound(&self, constraint: usize, side: usize, state: &mut State) -> Option<Atom> {
        let Membership { int, is_in, .. } = self.constraints[constraint];
        if !is_in {
            return hop(int, side, state, |value, state| state.is_true(self.set.has(value)));
        }
        let (view, mut steps) = (oriented(int, side), 0);
        let (low, high) = state.bounds(view);
        let next = (self.elements_from(side, low).inspect(|_| steps += 1))
            .find(|it| it.0 > high || (!state.is_false(it.1) && state.contains(view, it.0)));
        state.spend(steps);
        Some(view.at_least(next.map_or(high + 1, |it| it.0.min(high + 1))))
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
            } else {
                self.check_fixed(item, state)?;
            }
        }
        for (item, side) in inbox.prompted() {
            if state.is_true(self.constraints[item].condition)
                && let Some(bound) = self.next_bound(item, side, state)
            {
                state.imply_lazily(bound, (2 * item + side) as u32)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (item, side) = (payload as usize / 2, payload as usize % 2);
        let Membership { condition, int, is_in } = self.constraints[item];
        let (start, values) = hopped(int, side, needed, past);
        reason.extend([condition.into(), start]);
        if !is_in {
            return reason.extend(values.map(|value| Atom::from(self.set.has(value))));
        }
        let view = oriented(int, side);
        let passed = self.elements_from(side, past.lower(view));
        reason.extend(passed.take_while(|it| it.0 < view.needed_lower(needed)).map(
            |(value, lit)| {
                if past.is_true(!lit) { (!lit).into() } else { view.differs_from(value) }
            },
        ));
    }
}
