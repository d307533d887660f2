//! What a constraint implements, and how it asks to be woken.

use super::queue::{Action, Subscriber};
use super::{Atom, Base, Cell, Conflict, Int, IntVar, Lit, Past, Shunned, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PropagatorId(pub(super) u32);

impl PropagatorId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A propagator runs only when clauses and all of an earlier priority are at their fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// Constant time, or little more than the changes that woke it.
    Cheap,
    /// About linear in its variables.
    Linear,
    Expensive,
    /// Expensive, and implied by other propagators. It is skipped more and more often while it
    /// seldom prunes, so it must not rely on tags.
    Optional,
}

pub trait Propagator {
    /// Asks for wake-ups. Called once, at the root, before the first run.
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority;

    /// Prunes, and fails on any full assignment that breaks the constraint. Its own inferences
    /// wake it like any others, so it need not reach a fixpoint in one run.
    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict>;

    /// Adds the reason for an inference of [`State::imply_lazily`]: atoms that held in `past` and
    /// imply `needed`. For a bound, `needed` may be weaker than what was inferred.
    ///
    /// The engine counts the atoms. Any work beyond a few steps for each goes to [`Past::spend`].
    fn explain(&mut self, _payload: u32, _needed: Atom, _past: Past, _reason: &mut Vec<Atom>) {
        unreachable!("this propagator gives all its reasons eagerly")
    }

    /// The linear inequality by which it last raised `pushed`, if there is one. It lets the engine
    /// add up a cycle of propagators that move bounds in small steps.
    fn inequality(&self, _pushed: IntVar, _state: &State) -> Option<Inequality> {
        None
    }
}

/// `Σ coefficient · term ≤ bound` holds wherever the conditions do.
pub struct Inequality {
    pub terms: Vec<(i64, Int)>,
    pub bound: i128,
    pub conditions: Vec<Atom>,
}

impl Inequality {
    /// `smaller ≤ larger`.
    pub fn ordering(smaller: Int, larger: Int, conditions: Vec<Atom>) -> Self {
        Self { terms: vec![(1, smaller), (1, -larger)], bound: 0, conditions }
    }
}

/// A change that a propagator can subscribe to.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    True(Lit),
    Lower(Int),
    Upper(Int),
    Bounds(Int),
    Fixed(Int),
    /// Any value is removed.
    Domain(Int),
    /// Search is about to settle for the lower bound. See [`Engine::prompt`](super::Engine::prompt).
    Prompt(Int),
}

/// Takes one propagator's subscriptions.
pub struct Subscriptions<'a> {
    pub(super) state: &'a mut State,
    pub(super) propagator: PropagatorId,
    pub(super) first_tags: Vec<u32>,
}

impl Subscriptions<'_> {
    pub fn state(&self) -> &State {
        self.state
    }

    pub fn change(&mut self, change: Change) {
        self.add(change, Action::Wake);
    }

    /// Also sends `tag`, for [`State::take_tags`]. The first run gets every tag, changed or not.
    pub fn tagged(&mut self, change: Change, tag: u32) {
        self.first_tags.push(tag);
        self.add(change, Action::Tag(tag));
    }

    pub fn new_cell(&mut self, value: i64) -> Cell {
        self.state.cells.add(value)
    }

    /// An empty set of values that these integers had better avoid. `None` if they are too wide.
    pub fn new_shunned(&mut self, ints: &[Int]) -> Option<Shunned> {
        self.state.add_shunned(ints)
    }

    /// Takes `weight` from a cell for each step by which `base` rises, and wakes the propagator
    /// only once the cell is below its threshold. The caller makes sure that it can't overflow.
    pub fn drain(&mut self, cell: Cell, weight: i64, base: Base) {
        self.add(Change::Lower(base.into()), Action::Drain(cell, weight));
    }

    fn add(&mut self, change: Change, action: Action) {
        let subscriber = Subscriber { propagator: self.propagator, action };
        match change {
            Change::True(lit) if self.state.is_open(lit) => {
                self.state.queue.subscribe_to_lit(lit, subscriber);
            }
            Change::Prompt(Int { base: Base::Var(var), .. }) => {
                self.state.queue.of_var(var).prompted.push(subscriber);
            }
            Change::True(_) | Change::Prompt(_) => {}
            Change::Lower(int) => match int.base {
                Base::Var(var) => self.state.queue.of_var(var).raised.push(subscriber),
                Base::Lit(lit) => self.add(Change::True(lit), action),
            },
            Change::Upper(int) => self.add(Change::Lower(-int), action),
            Change::Fixed(Int { base: Base::Var(var), .. }) => {
                self.state.queue.of_var(IntVar::positive(var.integer())).fixed.push(subscriber);
            }
            Change::Bounds(int) | Change::Fixed(int) | Change::Domain(int) => {
                self.add(Change::Lower(int), action);
                self.add(Change::Upper(int), action);
                if let (Change::Domain(_), Base::Var(var)) = (change, int.base) {
                    self.state.queue.of_var(IntVar::positive(var.integer())).holed.push(subscriber);
                }
            }
        }
    }
}
