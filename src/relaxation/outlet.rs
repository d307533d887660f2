//! The propagator through which a linear program's inferences reach the engine.
//!
//! The LP is solved between the engine's fixpoints, and not as a propagator. It leaves what it has
//! proved in an inbox. The propagator applies that, and keeps it until backtracking, so that
//! reasons are built only when conflict analysis asks for them.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use crate::engine::{
    Atom, Cell, Conflict, Engine, Past, Priority, Propagator, PropagatorId, State, Subscriptions,
};
use crate::propagators::SumReasons;

/// A conflict or some new bounds, with the proof that explains them.
pub trait Inference {
    /// Implies its atoms lazily, with payloads from `first` on.
    fn apply(&self, first: u32, state: &mut State) -> Result<(), Conflict>;

    /// How many payloads it needs.
    fn payloads(&self) -> u32;

    /// Explains the atom that was implied with the payload `first + index`. `sums` is scratch space.
    fn explain(
        &self,
        index: usize,
        needed: Atom,
        past: Past,
        sums: &mut SumReasons,
        reason: &mut Vec<Atom>,
    );
}

type Inbox = Rc<RefCell<Option<Box<dyn Inference>>>>;

/// The sender's end.
pub struct Outlet {
    inbox: Inbox,
    propagator: PropagatorId,
}

impl Outlet {
    pub fn new(engine: &mut Engine) -> Self {
        let (inbox, depth) = (Inbox::default(), engine.new_cell(0));
        let sums = SumReasons::default();
        let receiver = Receiver { inbox: Rc::clone(&inbox), kept: Vec::new(), depth, sums };
        Self { inbox, propagator: engine.post_on_call(receiver) }
    }

    /// The engine has to propagate next, before any bound changes.
    pub fn send(&self, inference: Box<dyn Inference>, engine: &mut Engine) {
        self.inbox.replace(Some(inference));
        engine.state.trace(|it| it.attribute(self.propagator));
        engine.wake(self.propagator);
    }
}

struct Receiver {
    inbox: Inbox,
    /// The applied inferences, each with its payloads.
    kept: Vec<(Range<u32>, Box<dyn Inference>)>,
    /// How many of them belong to the current branch. Backtracking restores it.
    depth: Cell,
    sums: SumReasons,
}

impl Propagator for Receiver {
    fn subscribe(&mut self, _: &mut Subscriptions) -> Priority {
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Some(inference) = self.inbox.take() else { return Ok(()) };
        self.kept.truncate(state.get(self.depth) as usize);
        let first = self.kept.last().map_or(0, |it| it.0.end);
        self.kept.push((first..first + inference.payloads(), inference));
        // Nothing at the root is ever explained, so the next inference may replace this one.
        if state.level() > 0 {
            state.set(self.depth, self.kept.len() as i64);
        }
        self.kept[self.kept.len() - 1].1.apply(first, state)
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (payloads, inference) = &self.kept[self.kept.partition_point(|it| it.0.end <= payload)];
        let index = (payload - payloads.start) as usize;
        inference.explain(index, needed, past, &mut self.sums, reason);
    }
}
