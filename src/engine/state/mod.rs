//! The variables' domains, and the trail of events that led to them.

mod cells;
mod channelling;
mod domain;
mod inference;
mod literal_table;
mod literals;
mod past;
mod shunning;
mod trail;

pub use cells::Cell;
pub(super) use cells::Cells;
pub use past::Past;
pub(super) use past::Premise;
pub use shunning::Shunned;
pub(super) use trail::{Event, Position, Reason, Subject};

use std::cell::RefCell;

use thin_vec::ThinVec;

use super::queue::Queue;
use super::trace::Tracer;
use super::{Atom, Int, IntVar, Lit, PropagatorId};
use literal_table::LiteralTable;
use shunning::Shunning;
use trail::LevelStart;

/// The current domains have no solution. The state remembers why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict;

/// A literal's value, one byte each so that the clause loop stays in cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Truth {
    Unknown,
    True,
    False,
}

/// The bookkeeping for the lower bound of one signed variable. The bound itself is in
/// `State::lower`.
pub(super) struct Side {
    /// The latest event that raised it.
    pub latest: Position,
    /// How many events on the trail raised it. They form a linked list, and every 16th is also a
    /// milestone, so that an old bound is found by binary search and a few steps.
    events: u32,
    milestones: ThinVec<Position>,
    /// How many bound literals, counted from this side, it makes true.
    crossed: u32,
    /// The bound that subscribers last heard of.
    pub announced: i64,
    /// The bound before any decision.
    pub root: i64,
    /// Inclusive ranges that the domain never held, in ascending order.
    gaps: ThinVec<(i64, i64)>,
}

impl Side {
    const EVENTS_PER_MILESTONE: u32 = 16;

    #[inline]
    fn push_event(&mut self, position: Position) {
        self.latest = position;
        self.events += 1;
        if self.events.is_multiple_of(Self::EVENTS_PER_MILESTONE) {
            self.milestones.push(position);
        }
    }

    #[inline]
    fn pop_event(&mut self, previous: Position) {
        if self.events.is_multiple_of(Self::EVENTS_PER_MILESTONE) {
            self.milestones.pop();
        }
        self.events -= 1;
        self.latest = previous;
    }

    /// Where to start going back through the events, to reach the last one that `is_early` within
    /// 16 steps.
    #[inline]
    fn start_of_walk(&self, is_early: impl Fn(Position) -> bool) -> Position {
        if self.events < Self::EVENTS_PER_MILESTONE {
            return self.latest;
        }
        let first_late = self.milestones.partition_point(|&position| is_early(position));
        self.milestones.get(first_late).copied().unwrap_or(self.latest)
    }
}

/// The literals that exist for one integer.
#[derive(Default)]
struct Encoding {
    /// `x ≥ value`.
    bounds: LiteralTable,
    /// `x = value`.
    values: LiteralTable,
    /// How many of `values` are false.
    false_values: u32,
    /// Whether search may leave the integer open.
    is_passive: bool,
}

/// What propagators read and change.
pub struct State {
    /// By literal.
    pub(super) truth: Vec<Truth>,
    /// By Boolean: the first event that implies its value.
    pub(super) positions: Vec<Position>,
    /// By Boolean: the atom that its positive literal stands for, which may be the literal itself.
    meanings: Vec<Atom>,
    /// By Boolean: whether something other than a learnt clause may refer to it.
    pinned: Vec<bool>,
    /// Reclaimed Booleans.
    spare: Vec<Lit>,
    /// Booleans made since the branching heuristic last looked.
    pub(super) fresh: Vec<Lit>,

    /// By signed variable.
    lower: Vec<i64>,
    pub(super) sides: Vec<Side>,
    /// By integer.
    encodings: Vec<Encoding>,

    /// Starts with a placeholder for all that holds at the root, where no events are kept.
    pub(super) trail: Vec<Event>,
    levels: Vec<LevelStart>,
    /// The atoms of eager reasons.
    stored: Vec<Atom>,
    /// The inference that failed last.
    pub(super) failure: (Atom, Reason),
    pub(super) cells: Cells,
    shunning: Shunning,

    /// Literals and bounds whose watchers haven't heard of them yet.
    pub(super) new_lits: Vec<Lit>,
    pub(super) new_bounds: Vec<IntVar>,
    pub(super) queue: Queue,
    pub(super) running: Option<PropagatorId>,
    /// Inferences so far, undone ones included.
    pub(super) inferences: u64,
    pub(super) ticks: u64,
    /// The ticks spent on lazy reasons, which only have a shared reference to the state. The cell
    /// is boxed because a cell directly inside `State` would stop the compiler from assuming that a
    /// `&State` doesn't change.
    pub(super) reason_ticks: Box<std::cell::Cell<u64>>,
    /// It is boxed for the same reason.
    pub(super) tracer: Option<Box<RefCell<Tracer>>>,
}

impl State {
    pub(super) fn new() -> Self {
        Self {
            truth: vec![Truth::True, Truth::False],
            positions: vec![Position::ROOT],
            meanings: vec![Atom::TRUE],
            pinned: vec![true],
            spare: Vec::new(),
            fresh: vec![Lit::TRUE],
            lower: Vec::new(),
            sides: Vec::new(),
            encodings: Vec::new(),
            trail: vec![Event::ROOT],
            levels: Vec::new(),
            stored: Vec::new(),
            failure: (Atom::FALSE, Reason::Decision),
            cells: Cells::default(),
            shunning: Shunning::default(),
            new_lits: Vec::new(),
            new_bounds: Vec::new(),
            queue: Queue::default(),
            running: None,
            inferences: 0,
            ticks: 0,
            reason_ticks: Box::default(),
            tracer: None,
        }
    }

    pub(super) fn add_integer(&mut self, low: i64, high: i64) -> IntVar {
        debug_assert!(-Int::LIMIT <= low && low <= high && high <= Int::LIMIT);
        for bound in [low, -high] {
            self.lower.push(bound);
            self.sides.push(Side {
                latest: Position::ROOT,
                events: 0,
                milestones: ThinVec::new(),
                crossed: 0,
                announced: bound,
                root: bound,
                gaps: ThinVec::new(),
            });
        }
        self.encodings.push(Encoding::default());
        IntVar::positive(self.encodings.len() - 1)
    }

    pub fn boolean_count(&self) -> usize {
        self.meanings.len()
    }

    pub fn integer_count(&self) -> usize {
        self.encodings.len()
    }

    pub fn integers(&self) -> impl Iterator<Item = IntVar> + use<> {
        (0..self.integer_count()).map(IntVar::positive)
    }

    /// The integers that a solution has to fix.
    pub fn active_integers(&self) -> impl Iterator<Item = IntVar> {
        self.integers().filter(|var| !self.encodings[var.integer()].is_passive)
    }

    /// Whether the atom speaks of an integer that search may leave open.
    pub fn is_passive(&self, atom: Atom) -> bool {
        self.resolve(atom).var().is_some_and(|var| self.encodings[var.integer()].is_passive)
    }

    pub(super) fn make_passive(&mut self, var: IntVar) {
        self.encodings[var.integer()].is_passive = true;
    }

    /// The Booleans that belong to no integer.
    pub fn plain_booleans(&self) -> impl Iterator<Item = Lit> {
        (1..self.boolean_count()).map(Lit::positive).filter(|&lit| self.meaning(lit) == lit.into())
    }

    /// Work done so far, in units that don't depend on the machine.
    pub fn ticks(&self) -> u64 {
        self.ticks + self.reason_ticks.get()
    }

    /// A number that grows with every inference.
    pub fn inferences(&self) -> u64 {
        self.inferences
    }

    /// Counts work, at about one tick for each variable looked at.
    pub fn spend(&mut self, ticks: usize) {
        self.ticks += ticks as u64;
    }

    /// Moves the tags that the running propagator has been sent since it last asked into `tags`.
    /// They may repeat, and they are dropped at a conflict.
    pub fn take_tags(&mut self, tags: &mut Vec<u32>) {
        tags.clear();
        let running = self.running.expect("only a running propagator has tags");
        std::mem::swap(tags, self.queue.tags_mut(running));
    }
}
