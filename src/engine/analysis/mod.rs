//! Conflict analysis: from a failure to its first-UIP nogood.

mod explainer;
mod levels;
mod minimisation;
mod shrinking;

pub(super) use explainer::Explainer;

use super::state::{Position, Premise, Reason, Subject};
use super::{Atom, State};
use levels::LevelSet;
use minimisation::Redundancy;

/// If the UIP is a bound of a float, learning may move that bound by only its last digit, and the
/// same conflict comes straight back. After this many such UIPs in a row, analysis resolves past
/// the bound, to the choice behind it. A lower limit breaks out sooner, but gives up more first
/// UIPs.
const MOST_PASSIVE_UIPS: u32 = 32;

/// What analysis knows of one event.
#[derive(Clone, Copy, Default)]
struct Mark {
    in_nogood: bool,
    redundancy: Redundancy,
    /// For a bound in the nogood, the weakest value that will do.
    needed: i64,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// By event.
    marks: Vec<Mark>,
    /// The events whose marks need clearing.
    marked: Vec<Position>,
    /// By signed variable: the event of its strongest bound in the nogood, or the root if it has
    /// none.
    strongest: Vec<Position>,
    /// The level that is being resolved, and how many events of the nogood are on it.
    level: u32,
    open: usize,
    pub levels: LevelSet,
    premises: Vec<Premise>,
    block: shrinking::Block,
    /// How many nogoods in a row have had a bound of a passive integer as their UIP.
    passive_uips: u32,

    /// The result: the UIP, then an event of the next highest level, then the rest.
    pub nogood: Vec<Premise>,
    pub lbd: u32,
    /// If there is no nogood, because the failure rests on several decisions of one level: that level.
    pub level_without_uip: Option<usize>,
    /// The atoms of the failure itself.
    pub culprits: Vec<Atom>,
    /// The atoms that resolution or minimisation took out of the nogood. They gain activity too.
    pub involved: Vec<Atom>,
}

impl Analysis {
    /// Finds the nogood for the state's failure. It is empty if the failure follows from the root
    /// alone.
    pub fn run(&mut self, explainer: &mut Explainer) {
        let state = explainer.state;
        self.marks.resize(self.marks.len().max(state.trail.len()), Mark::default());
        self.strongest.resize(state.sides.len(), Position::ROOT);
        (self.level, self.open) = (state.level() as u32, 0);
        self.nogood.clear();
        self.level_without_uip = None;
        self.involved.clear();

        explainer.explain_failure(&mut self.premises);
        self.culprits.clear();
        self.culprits.extend(self.premises.iter().map(|&premise| explainer.atom(premise)));
        self.add_premises(state.failure.1, explainer);

        if let Some(uip) = self.resolve_to_uip(explainer) {
            self.nogood.push(self.premise_at(uip));
            for &position in &self.marked {
                if position != uip && self.marks[position.index()].in_nogood {
                    self.nogood.push(self.premise_at(position));
                }
            }
            self.minimise(explainer);
            self.nogood[1..].sort_unstable_by_key(|premise| std::cmp::Reverse(premise.position));
            self.shrink(explainer);
            self.lbd = self.levels.lbd(self.nogood.iter().map(|it| it.position), u32::MAX, state);
        }
        self.clear_marks(state);
    }

    fn resolve_to_uip(&mut self, explainer: &mut Explainer) -> Option<Position> {
        let state = explainer.state;
        let mut index = state.trail.len();
        loop {
            index = self.marks[..index].iter().rposition(|mark| mark.in_nogood)?;
            let position = Position(index as u32);
            let event = state.event(position);
            if event.level < self.level {
                // The failure could have been found on an earlier level, since none of its events
                // is on this one. Go on from the highest level that has one.
                self.level = event.level;
                self.open = self.count_on_level(state);
            }
            let premise = self.premise_at(position);
            if self.open == 1 {
                let is_passive = !matches!(event.reason, Reason::Decision)
                    && state.is_passive(explainer.atom(premise));
                if !is_passive || self.passive_uips < MOST_PASSIVE_UIPS {
                    self.passive_uips = if is_passive { self.passive_uips + 1 } else { 0 };
                    return Some(position);
                }
            }
            if event.reason == Reason::Decision {
                self.level_without_uip = Some(self.level as usize);
                return None;
            }
            self.remove(position, state);
            self.involved.push(explainer.atom(premise));
            explainer.explain(premise, &mut self.premises);
            self.add_premises(event.reason, explainer);
        }
    }

    fn count_on_level(&self, state: &State) -> usize {
        let is_on_level = |&&position: &&Position| {
            self.marks[position.index()].in_nogood && state.event(position).level == self.level
        };
        self.marked.iter().filter(is_on_level).count()
    }

    fn premise_at(&self, position: Position) -> Premise {
        Premise { position, needed: self.marks[position.index()].needed }
    }

    fn add_premises(&mut self, reason: Reason, explainer: &mut Explainer) {
        let state = explainer.state;
        if let Reason::Clause(clause) = reason {
            explainer.clauses.mark_used(clause, |lits, limit| {
                self.levels.lbd(lits.iter().map(|it| state.positions[it.boolean()]), limit, state)
            });
        }
        for index in 0..self.premises.len() {
            self.add(self.premises[index], state);
        }
        self.premises.clear();
    }

    /// Adds a premise to the nogood, which keeps only the strongest bound of each variable.
    #[inline]
    fn add(&mut self, Premise { position, needed }: Premise, state: &State) {
        let mark = &mut self.marks[position.index()];
        if mark.in_nogood {
            mark.needed = mark.needed.max(needed);
            return;
        }
        let event = state.event(position);
        if let Subject::Bound(var) = event.subject {
            let rival = self.strongest[var.index()];
            if rival > position {
                return;
            }
            if rival != Position::ROOT {
                self.remove(rival, state);
            }
            self.strongest[var.index()] = position;
        }
        let mark = &mut self.marks[position.index()];
        if mark.redundancy == Redundancy::Unvisited {
            self.marked.push(position);
        }
        *mark = Mark { in_nogood: true, redundancy: Redundancy::Unknown, needed };
        self.open += usize::from(event.level == self.level);
    }

    fn remove(&mut self, position: Position, state: &State) {
        let event = state.event(position);
        self.marks[position.index()].in_nogood = false;
        self.open -= usize::from(event.level == self.level);
        if let Subject::Bound(var) = event.subject {
            self.strongest[var.index()] = Position::ROOT;
        }
    }

    fn clear_marks(&mut self, state: &State) {
        for position in self.marked.drain(..) {
            self.marks[position.index()] = Mark::default();
            if let Subject::Bound(var) = state.event(position).subject {
                self.strongest[var.index()] = Position::ROOT;
            }
        }
    }
}
