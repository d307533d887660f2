//! Hands the consequences of certificates to the engine, and explains them.

use std::cell::RefCell;
use std::rc::Rc;

use crate::engine::{
    Atom, Cell, Conflict, Engine, Past, Priority, Propagator, PropagatorId, State, Subscriptions,
};

/// A reason gives up only this part of what it can spare, which leaves room for adding that up.
const SPENT_PART: f64 = 0.999;

pub struct Consequence {
    conditions: Vec<Atom>,
    /// The bounds that it rests on, each with what it is worth, the least first.
    gains: Vec<(f64, Atom)>,
    /// Each with the worth that its reason can spare.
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

/// The caller's end.
pub struct Outlet {
    inbox: Rc<RefCell<Option<Consequence>>>,
    propagator: PropagatorId,
}

impl Outlet {
    pub fn new(engine: &mut Engine) -> Self {
        let (inbox, depth) = (Rc::default(), engine.new_cell(0));
        let propagator =
            engine.post_on_call(Inferences { inbox: Rc::clone(&inbox), kept: Vec::new(), depth });
        Self { inbox, propagator }
    }

    /// The engine has to propagate next.
    pub fn send(&self, consequence: Consequence, engine: &mut Engine) {
        self.inbox.replace(Some(consequence));
        engine.wake(self.propagator);
    }
}

struct Inferences {
    inbox: Rc<RefCell<Option<Consequence>>>,
    /// Each with the payload of its first inference.
    kept: Vec<(u32, Consequence)>,
    /// How many of them belong to the current branch.
    depth: Cell,
}

impl Propagator for Inferences {
    fn subscribe(&mut self, _: &mut Subscriptions) -> Priority {
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Some(consequence) = self.inbox.take() else { return Ok(()) };
        self.kept.truncate(state.get(self.depth) as usize);
        let first = self.kept.last().map_or(0, |(first, it)| first + it.inferences.len() as u32);
        self.kept.push((first, consequence));
        if state.level() > 0 {
            state.set(self.depth, self.kept.len() as i64);
        }
        let inferences = &self.kept[self.kept.len() - 1].1.inferences;
        (first..)
            .zip(inferences)
            .try_for_each(|(payload, &(atom, _))| state.imply_lazily(atom, payload))
    }

    fn explain(&mut self, payload: u32, _: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (first, consequence) = &self.kept[self.kept.partition_point(|it| it.0 <= payload) - 1];
        past.spend(consequence.gains.len() / 8);
        let mut spare = SPENT_PART * consequence.inferences[(payload - first) as usize].1;
        let needed = consequence.gains.iter().skip_while(|gain| {
            spare -= gain.0;
            spare > 0.0
        });
        reason.extend(needed.map(|gain| gain.1).chain(consequence.conditions.iter().copied()));
    }
}
