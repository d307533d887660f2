//! The tracer, which notes what each inference of a search rests on, so that it can be proved later.
//!
//! It notes no premises, only sources: whoever elaborates the trace finds those again. A traced
//! engine must have no gaps in its domains, and no clause or propagator without a source.

mod facts;

use std::rc::Rc;

use hashbrown::HashMap;

pub use facts::{Cut, Expression, Fact, Operand, Rounding, Source, Step, Steps};

use super::clauses::ClauseRef;
use super::state::{Position, Reason, Subject};
use super::{Atom, Engine, IntVar, Lit, PropagatorId, State};

/// A clause, as a reason knows it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ClauseKey {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl ClauseKey {
    /// `first` is the literal that the reason is for.
    fn new(first: Lit, reason: Reason) -> Option<Self> {
        match reason {
            Reason::Lit(other) => Some(Self::Binary([first.min(!other), first.max(!other)])),
            Reason::Clause(clause) => Some(Self::Long(clause)),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Tracer {
    facts: Vec<Fact>,
    /// The source of the clauses, the propagators and the atoms that are added next.
    current: Source,
    clauses: HashMap<ClauseKey, Source>,
    /// By propagator.
    propagators: Vec<Source>,
    /// By event, and for the latest failure: the source, if it was a propagator's.
    events: Vec<Option<Source>>,
    failure: Option<Source>,
    /// The reasons that the nogood under way has drawn on, each with its place on the trail.
    steps: Vec<(Position, Step)>,
    /// The inequalities that have been stated.
    claims: HashMap<Rc<Expression>, Source>,
}

impl Tracer {
    /// Names the source of all that is added to the engine from now on.
    pub fn cite(&mut self, source: Source) {
        self.current = source;
    }

    /// Adds a fact, and cites it.
    pub fn add(&mut self, fact: Fact) -> Source {
        self.current = Source::Fact(self.facts.len() as u32);
        self.facts.push(fact);
        self.current
    }

    /// Cites an inequality, and states it first if it is new.
    pub fn claim(&mut self, claim: Expression) -> Source {
        match self.claims.get(&claim) {
            Some(&known) => self.cite(known),
            None => self.state(claim, Fact::Claim),
        }
        self.current
    }

    /// States a cut, and cites it.
    pub fn add_cut(&mut self, inequality: Expression, cut: Cut) -> Source {
        self.state(inequality, |it| Fact::Cut(it, cut.into()));
        self.current
    }

    fn state(&mut self, inequality: Expression, fact: impl FnOnce(Rc<Expression>) -> Fact) {
        let inequality = Rc::new(inequality);
        let source = self.add(fact(Rc::clone(&inequality)));
        self.claims.entry(inequality).or_insert(source);
    }

    /// States that a new integer equals a sum, and cites that.
    pub fn add_total(&mut self, total: IntVar, parts: Expression, state: &State) {
        let source = self.add(Fact::Total(total, parts.into()));
        self.facts
            .extend([total, -total].map(|it| Fact::Root(source, it.at_least(state.var_lower(it)))));
    }

    /// Notes that the cited source, with what holds at the root, leaves no solution.
    pub fn refute(&mut self) {
        self.facts.push(Fact::Root(self.current, Atom::FALSE));
    }

    /// Has a propagator's next inferences rest on the cited source.
    pub fn attribute(&mut self, propagator: PropagatorId) {
        self.propagators.resize(self.propagators.len().max(propagator.index() + 1), self.current);
        self.propagators[propagator.index()] = self.current;
    }

    pub(super) fn note_clause(&mut self, first: Lit, reason: Reason) {
        self.clauses.extend(ClauseKey::new(first, reason).map(|key| (key, self.current)));
    }

    /// A reduction has made new reasons of old ones. Each comes with its clause's first literal.
    pub(super) fn move_clauses(&mut self, moves: &[(Lit, Reason, Reason)]) {
        let sources = moves.iter().filter_map(|&(first, old, new)| {
            Some((ClauseKey::new(first, new)?, *self.clauses.get(&ClauseKey::new(first, old)?)?))
        });
        let sources = Vec::from_iter(sources);
        self.clauses.retain(|key, _| matches!(key, ClauseKey::Binary(_)));
        self.clauses.extend(sources);
    }

    pub(super) fn note_backtrack(&mut self, state: &State) {
        self.events.truncate(state.now().index());
    }

    pub(super) fn source_of(&self, propagator: Option<PropagatorId>) -> Source {
        propagator.map_or(self.current, |it| self.propagators[it.index()])
    }

    /// The source of an inference that no propagator has made.
    fn source_of_reason(&self, atom: Atom, reason: Reason, state: &State) -> Source {
        if matches!(reason, Reason::Lit(Lit::TRUE) | Reason::Stored { .. }) {
            return self.current;
        }
        let key = state.existing_literal(atom).and_then(|lit| ClauseKey::new(lit, reason));
        key.and_then(|it| self.clauses.get(&it).copied()).unwrap_or(Source::Channelling)
    }

    /// An atom has just been inferred at the root, or has failed there or anywhere else.
    pub(super) fn note_inference(&mut self, atom: Atom, reason: Reason, state: &State) {
        let source = match state.running {
            Some(_) => self.source_of(state.running),
            None => self.source_of_reason(atom, reason, state),
        };
        self.failure = Some(source);
        if state.level() == 0 {
            self.facts.push(Fact::Root(source, state.resolve(atom)));
        }
    }

    pub(super) fn begin_nogood(&mut self) {
        self.steps.clear();
    }

    /// The nogood under way draws on the reason of an event, or of the failure, for this much of it.
    fn note_reason(&mut self, position: Position, needed: Atom, state: &State) {
        let owner = if position == state.now() {
            self.failure
        } else {
            self.events.get(position.index()).copied().flatten()
        };
        let step = owner.map(|source| (source, needed)).unwrap_or_else(|| {
            // A clause has inferred its own literal, however little of that is needed.
            let event = state.event(position);
            let atom = match event.subject {
                Subject::Lit(lit) => lit.into(),
                Subject::Bound(var) => var.at_least(state.premise_at(position).needed),
            };
            (self.source_of_reason(atom, event.reason, state), atom)
        });
        if step.0 != Source::Channelling {
            self.steps.push((position, (step.0, state.resolve(step.1))));
        }
    }

    /// Ends the nogood under way, and cites it.
    pub(super) fn end_nogood(&mut self, atoms: &[Atom], state: &State) {
        self.steps.sort_by_key(|it| it.0);
        self.steps.dedup();
        let steps = Steps::pack(&Vec::from_iter(self.steps.drain(..).map(|it| it.1)));
        self.add(Fact::Nogood(atoms.iter().map(|&it| state.resolve(it)).collect(), steps));
    }
}

impl State {
    #[inline]
    pub fn is_traced(&self) -> bool {
        self.tracer.is_some()
    }

    // The hooks on hot paths are functions of their own, since a closure would keep its captures in memory.

    /// The events since there were so many `inferences` come from a propagator, or else from the cited source.
    #[cold]
    #[inline(never)]
    pub(super) fn trace_events(&self, inferences: u64, by: Option<PropagatorId>) {
        // The root keeps no events.
        let count = if self.level() == 0 { 0 } else { (self.inferences - inferences) as usize };
        self.trace(|it| {
            it.events.resize(self.now().index() - count, None);
            it.events.resize(self.now().index(), Some(it.source_of(by)));
        });
    }

    #[cold]
    #[inline(never)]
    pub(super) fn trace_root(&self, subject: Subject, reason: Reason) {
        let atom = match subject {
            Subject::Lit(lit) => lit.into(),
            Subject::Bound(var) => var.at_least(self.var_lower(var)),
        };
        self.trace(|it| it.note_inference(atom, reason, self));
    }

    #[cold]
    #[inline(never)]
    pub(super) fn trace_reason(&self, position: Position, needed: Atom) {
        self.trace(|it| it.note_reason(position, needed, self));
    }

    /// Tells the tracer, if there is one.
    #[inline]
    pub fn trace(&self, tell: impl FnOnce(&mut Tracer)) {
        #[cold]
        #[inline(never)]
        fn out_of_line(tracer: &std::cell::RefCell<Tracer>, tell: impl FnOnce(&mut Tracer)) {
            tell(&mut tracer.borrow_mut());
        }
        if let Some(tracer) = &self.tracer {
            out_of_line(tracer, tell);
        }
    }
}

impl Engine {
    pub fn with_tracer() -> Self {
        let mut engine = Self::new();
        engine.state.tracer = Some(Box::default());
        engine
    }

    /// Ends the tracing, and returns the facts in the order in which they came.
    pub fn take_trace(&mut self) -> Vec<Fact> {
        self.state.tracer.take().map(|it| it.into_inner().facts).unwrap_or_default()
    }
}
