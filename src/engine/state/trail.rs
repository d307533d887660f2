//! The events that led to the current domains, and undoing them.

use super::{State, Truth};
use crate::engine::clauses::ClauseRef;
use crate::engine::{Atom, IntVar, Lit, PropagatorId};

/// An event's place on the trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::engine) struct Position(pub u32);

impl Position {
    /// Stands for everything that holds before the first decision.
    pub const ROOT: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Reason {
    Decision,
    /// The negations of the clause's literals but the first.
    Clause(ClauseRef),
    /// One true literal.
    Lit(Lit),
    /// A range of the stored atoms.
    Stored {
        start: u32,
        end: u32,
    },
    /// The propagator explains when asked.
    Lazy {
        propagator: PropagatorId,
        payload: u32,
    },
    /// An equality literal follows from its variable's bounds.
    Bounds,
    /// The bound had reached a value that this true literal excludes, and moved one step past it.
    Excluded(Lit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Subject {
    /// A literal became true. Bound literals have no events of their own.
    Lit(Lit),
    /// A lower bound rose.
    Bound(IntVar),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Event {
    pub subject: Subject,
    pub reason: Reason,
    pub level: u32,
    /// For a bound: the event that raised it before, and the value that it had.
    pub previous: Position,
    pub old: i64,
}

impl Event {
    pub const ROOT: Self = Self {
        subject: Subject::Lit(Lit::TRUE),
        reason: Reason::Decision,
        level: 0,
        previous: Position::ROOT,
        old: 0,
    };
}

/// The lengths of the undo stacks before a level's decisions, and whether it has more than one.
pub(super) struct LevelStart {
    events: usize,
    stored: usize,
    cells: usize,
    has_many_decisions: bool,
}

impl State {
    /// How many levels of decisions are in force.
    #[inline]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// The position that the next event will get.
    pub(in crate::engine) fn now(&self) -> Position {
        Position(self.trail.len() as u32)
    }

    #[inline]
    pub(in crate::engine) fn event(&self, position: Position) -> &Event {
        &self.trail[position.index()]
    }

    /// The position of the decision that ended `level`.
    pub(in crate::engine) fn end_of_level(&self, level: usize) -> Position {
        Position(self.levels[level].events as u32)
    }

    /// The decisions that a level above the root begins with.
    pub(in crate::engine) fn decisions_of(&self, level: usize) -> impl Iterator<Item = Position> {
        let is_decision =
            move |it: &Event| it.reason == Reason::Decision && it.level as usize == level;
        let first = self.end_of_level(level - 1);
        (first.0..)
            .zip(&self.trail[first.index()..])
            .take_while(move |it| is_decision(it.1))
            .map(|it| Position(it.0))
    }

    #[inline]
    pub(in crate::engine) fn has_many_decisions(&self, level: u32) -> bool {
        level > 0 && self.levels[level as usize - 1].has_many_decisions
    }

    /// Notes that the current level gets another decision.
    pub(in crate::engine) fn widen_level(&mut self) {
        self.levels.last_mut().expect("a level is open").has_many_decisions = true;
    }

    pub(in crate::engine) fn open_level(&mut self) {
        if self.levels.is_empty() {
            self.cells.commit();
        }
        self.levels.push(LevelStart {
            events: self.trail.len(),
            stored: self.stored.len(),
            cells: self.cells.mark(),
            has_many_decisions: false,
        });
    }

    #[inline(always)]
    pub(super) fn record(
        &mut self,
        subject: Subject,
        reason: Reason,
        previous: Position,
        old: i64,
    ) -> Position {
        self.inferences += 1;
        if self.levels.is_empty() {
            if self.is_traced() {
                self.trace_root(subject, reason);
            }
            return Position::ROOT;
        }
        let position = self.now();
        self.trail.push(Event { subject, reason, level: self.level() as u32, previous, old });
        position
    }

    /// Undoes all above `level`, and reports each literal that stops being true.
    pub(in crate::engine) fn undo_to(&mut self, level: usize, mut released: impl FnMut(Lit)) {
        self.new_lits.clear();
        self.new_bounds.clear();
        self.queue.clear();
        let start = self.levels.drain(level..).next().expect("there is a level to undo");
        self.stored.truncate(start.stored);
        self.cells.restore(start.cells);
        for index in (start.events..self.trail.len()).rev() {
            let event = self.trail[index];
            match event.subject {
                Subject::Lit(lit) => {
                    if lit.is_negated()
                        && let Atom::Equal(var, _) = self.meanings[lit.boolean()]
                    {
                        self.encodings[var.integer()].false_values -= 1;
                    }
                    unassign(&mut self.truth, lit);
                    released(lit);
                }
                Subject::Bound(var) => self.undo_bound(var, &event, &mut released),
            }
        }
        self.trail.truncate(start.events);
    }

    #[inline]
    fn undo_bound(&mut self, var: IntVar, event: &Event, released: &mut impl FnMut(Lit)) {
        self.lower[var.index()] = event.old;
        let side = &mut self.sides[var.index()];
        side.pop_event(event.previous);
        side.announced = event.old;
        let bounds = &self.encodings[var.integer()].bounds;
        while side.crossed > 0
            && let Some((value, lit)) = bounds.nth_bound(var, side.crossed - 1)
            && value > event.old
        {
            side.crossed -= 1;
            unassign(&mut self.truth, lit);
            released(lit);
        }
    }
}

#[inline]
fn unassign(truth: &mut [Truth], lit: Lit) {
    truth[lit.index()] = Truth::Unknown;
    truth[(!lit).index()] = Truth::Unknown;
}
