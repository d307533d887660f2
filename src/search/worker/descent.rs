//! The search loop: propagate, then either learn from a conflict or make a decision.

use super::branchers::{Decision, Mode};
use super::completing::Completed;
use super::contact::Contact;
use super::run::{Outcome, Phases, Run};
use super::solver::Solver;
use crate::engine::Conflict;
use crate::search::lp::Advice;
use crate::sharing::Stop;

/// In a portfolio, a run that has lasted this many turns ends at its next conflict. Raising it
/// makes the other strategies wait longer; lowering it cuts off more runs that would succeed.
const MOST_TURNS_PER_RUN: u64 = 10;
/// The same with a strong LP. Each node then costs more, and so does the way down after a restart.
const MOST_TURNS_PER_RELAXED_RUN: u64 = 30;
/// A run that meets no conflict may be about to succeed, so it is cut off 4 times later. Without
/// any limit, one dive on a large schedule could take a third of the whole search.
const GRACE_WITHOUT_CONFLICT: u64 = 4;

impl Solver<'_> {
    /// Searches on from where the engine stands, until the run has an outcome.
    ///
    /// Without a `contact` the search is private. It tells the team nothing, is never overtaken,
    /// and leaves the order of branching as it is. It counts as solved once the integers are fixed.
    pub fn descend(
        &mut self,
        run: &mut Run,
        mut contact: Option<&mut Contact>,
    ) -> Result<Outcome, Stop> {
        let started = self.engine.state.ticks();
        let (mut relaxes, mut prompt_has_failed) = (false, false);
        loop {
            if let Some(contact) = &mut contact {
                self.keep_in_touch(contact)?;
            }
            if std::mem::take(&mut prompt_has_failed) || self.propagate().is_err() {
                if run.phases == Phases::Reset {
                    self.engine.note_best_trail();
                }
                self.last_values.note(&self.engine.state);
                self.engine.analyse()?;
                if let Some(level) = self.engine.lacks_uip() {
                    self.engine.backtrack(level - 1);
                    return Ok(Outcome::Refuted(self.assumed.decided_at(level)));
                }
                self.learn(contact.as_deref_mut());
                let ticks = self.engine.state.ticks();
                self.relaxed.note_conflict(relaxes, self.real_incumbent_cost(), ticks);
                let is_overdue = ticks - started > self.most_ticks(contact.as_deref());
                run.conflicts = if is_overdue { 0 } else { run.conflicts.saturating_sub(1) };
                continue;
            }
            let ticks = self.engine.state.ticks();
            if run.conflicts == 0
                || ticks > run.deadline
                || (ticks - started) / GRACE_WITHOUT_CONFLICT > self.most_ticks(contact.as_deref())
            {
                return Ok(Outcome::OutOfConflicts);
            }
            if contact.as_ref().is_some_and(|it| it.has_better_than(self.incumbent_cost)) {
                return Ok(Outcome::Overtaken);
            }
            relaxes = self.relaxed.serves(run, &self.branchers.mode, ticks);
            if relaxes && self.relaxed.lp.needs_root() {
                match self.engine.state.level() {
                    0 => _ = self.relaxed.solve(run, &mut self.engine, &mut self.rng),
                    _ => self.engine.backtrack(0),
                }
                continue;
            }
            match self.assumed.decide_next(run, &mut self.engine) {
                Err(index) => return Ok(Outcome::Refuted(index)),
                Ok(true) => continue,
                Ok(false) => {}
            }
            if let Some(contact) = &mut contact
                && self.enter_subtree(contact)?
            {
                continue;
            }
            let advice = match relaxes {
                true => self.relaxed.solve(run, &mut self.engine, &mut self.rng),
                false => Advice::Branch,
            };
            if matches!(advice, Advice::Propagate | Advice::GiveUp) {
                continue;
            }
            let decision = match (self.next_decision(run, advice), &mut contact) {
                (Some(it), _) if it.is_annotated && self.engine.state.is_passive(it.atom) => {
                    if self.spares_split(it.atom) {
                        continue;
                    }
                    it.atom.into()
                }
                (Some(decision), _) => decision,
                (None, None) => return Ok(Outcome::Solved),
                (None, Some(contact)) => match self.complete_floats(contact)? {
                    Completed::NotYet => continue,
                    Completed::AfterSplit(half) => half.into(),
                    Completed::Yes => return Ok(Outcome::Solved),
                },
            };
            if run.pauses
                && self.engine.state.level() == self.assumed.levels()
                && self.relaxed.pause(self.engine.state.resolve(decision.atom), advice)
            {
                return Ok(Outcome::OutOfConflicts);
            }
            prompt_has_failed = self.try_deciding(decision).is_err();
        }
    }

    /// `None` once every integer is fixed.
    fn next_decision(&mut self, run: &Run, advice: Advice) -> Option<Decision> {
        let Self { engine, branchers, relaxed, rng, .. } = self;
        relaxed.lp.note_decision();
        if run.takes_steps
            && engine.state.level() == self.assumed.levels()
            && let Some(step) = branchers.steps.decision(&engine.state)
        {
            return Some(step.into());
        }
        if let Some(atom) = run.chooser.and_then(|choose| choose(&mut engine.state)) {
            return Some(atom.into());
        }
        if run.brancher.needs_relaxation()
            && let Some(atom) = relaxed.decide((run.brancher, advice), branchers, engine, rng)
        {
            return Some(atom.into());
        }
        branchers.decide(run, self.images.as_ref(), engine)
    }

    /// Lean propagators are prompted first. If one moves a bound, the decision may no longer make
    /// sense, so it is dropped, and the loop propagates and chooses again.
    fn try_deciding(&mut self, Decision { atom, is_annotated }: Decision) -> Result<(), Conflict> {
        if !self.engine.prompt(atom)? {
            if let Some(enumeration) = &mut self.enumeration {
                enumeration.note_decision(atom, is_annotated, &self.engine.state);
            }
            self.engine.decide(atom);
        }
        Ok(())
    }

    /// After a conflict's analysis.
    fn learn(&mut self, contact: Option<&mut Contact>) {
        self.images.iter_mut().for_each(|images| images.note_nogood(&mut self.engine));
        if let Some(contact) = contact {
            contact.exchange.export_learnt(&self.engine);
            self.branchers.free.note_conflict(&self.engine);
        }
        self.engine.backjump();
        self.branchers.annotation.note_conflict(&self.engine);
    }

    /// How long a run may last. Where conflicts are slow, its budget of conflicts alone would keep
    /// the other strategies waiting. Before the first solution there is no limit, since nothing
    /// tells how long a useful run takes.
    fn most_ticks(&self, contact: Option<&Contact>) -> u64 {
        let (Some(contact), Some(_), Mode::Portfolio(_)) =
            (contact, self.incumbent_cost, &self.branchers.mode)
        else {
            return u64::MAX;
        };
        let is_relaxed = self.relaxed.lp.is_strong();
        let turns = if is_relaxed { MOST_TURNS_PER_RELAXED_RUN } else { MOST_TURNS_PER_RUN };
        (turns * self.turn_ticks()).max(2 * contact.progress.ticks_to_solution)
    }

    /// Stops as soon as the search is over, and reports every few milliseconds of work.
    #[inline]
    pub fn keep_in_touch(&mut self, contact: &mut Contact) -> Result<(), Stop> {
        if contact.link.is_over() || self.has_finding(contact) {
            return Err(Stop::Halted);
        }
        if contact.link.is_report_due(self.engine.state.ticks()) {
            let work = self.statistics(&contact.progress);
            // A worker that lists solutions has to stay, as nobody else knows how far it has got.
            contact.report(work, self.cost, self.enumeration.is_none(), &mut self.engine)?;
        }
        Ok(())
    }

    /// Whether the audit has found an unsound inference. A node that is passed over undecided loses
    /// its solutions on purpose, and no verdict rests on that, so the audit ends there.
    pub fn has_finding(&mut self, contact: &mut Contact) -> bool {
        if self.engine.audit_finding().is_some() && contact.link.has_undecided() {
            self.engine.audit_against(Vec::new());
        }
        self.engine.audit_finding().is_some()
    }

    /// While listing solutions: takes one step towards this worker's subtree, or gives a part of it
    /// to an idle worker. Returns false if there was neither to do.
    fn enter_subtree(&mut self, contact: &mut Contact) -> Result<bool, Stop> {
        let Some(enumeration) = &mut self.enumeration else { return Ok(false) };
        let Ok(has_decided) = enumeration.enter_subtree(&mut self.engine) else {
            return self.take_subtree(contact).map(|()| true);
        };
        if !has_decided
            && contact.link.wants_subtree()
            && let Some(subtree) = enumeration.split(&self.engine.state)
        {
            contact.link.give_subtree(subtree);
            return Ok(true);
        }
        Ok(has_decided)
    }

    /// Waits until there is another subtree to list.
    pub fn take_subtree(&mut self, contact: &mut Contact) -> Result<(), Stop> {
        let work = self.statistics(&contact.progress);
        let subtree = contact.link.take_subtree(self.engine.state.ticks(), work)?;
        if let Some(enumeration) = &mut self.enumeration {
            enumeration.begin(subtree, &mut self.engine);
        }
        Ok(())
    }
}
