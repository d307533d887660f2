//! The search loop: propagate, then learn or decide.

use super::Worker;
use super::completing::Completed;
use super::enumeration::Finished;
use super::mode::Mode;
use super::run::{Outcome, Run};
use crate::engine::Conflict;
use crate::search::branching::Brancher;
use crate::search::lp::Advice;
use crate::sharing::Stop;

/// A run in a portfolio is cut off at its first conflict after it has worked for so many turns.
const MOST_TURNS_PER_RUN: u64 = 10;
/// With a strong relaxation each node is dear, and so is the way back down after a restart.
const MOST_TURNS_PER_RELAXED_RUN: u64 = 30;
/// A dive without conflicts may be about to succeed, so it gets so many times as long.
const GRACE_WITHOUT_CONFLICT: u64 = 4;

impl Worker<'_> {
    /// Restarts, runs, and reports what is found. An enumeration goes on past its solutions.
    pub fn attempt(&mut self, mut run: Run) -> Result<Outcome, Stop> {
        self.restart()?;
        if let Some(diverse) = self.mode.diverse().filter(|_| run.brancher == Brancher::Diverse) {
            diverse.draw(&mut self.engine.state);
        }
        loop {
            let outcome = self.descend(&mut run)?;
            if outcome != Outcome::Solved {
                return Ok(outcome);
            }
            let Some(enumeration) = &mut self.enumeration else {
                return self.offer_solution(self.checked_values()?).map(|()| outcome);
            };
            if enumeration.is_new(&self.engine.state) {
                self.list(&self.checked_values()?)?;
            }
            if let Some(enumeration) = &mut self.enumeration
                && let Err(Finished) = enumeration.leave_solution(&mut self.engine)
            {
                self.take_subtree()?;
            }
        }
    }

    /// Searches on from where the engine stands.
    pub fn descend(&mut self, run: &mut Run) -> Result<Outcome, Stop> {
        let started = self.engine.state.ticks();
        let (mut relaxes, mut prompt_has_failed) = (false, false);
        let outcome = loop {
            self.keep_in_touch()?;
            if std::mem::take(&mut prompt_has_failed) || self.propagate().is_err() {
                self.learn(run)?;
                self.note_relaxed_conflict(relaxes);
                if self.engine.state.ticks() - started > self.most_ticks() {
                    run.conflicts = 0;
                }
                continue;
            }
            let is_overdue =
                (self.engine.state.ticks() - started) / GRACE_WITHOUT_CONFLICT > self.most_ticks();
            if run.conflicts == 0 || is_overdue {
                self.progress.restarts += 1;
                break Outcome::OutOfConflicts;
            }
            if self.is_overtaken() {
                return Ok(Outcome::Overtaken);
            }
            relaxes = self.relaxes(run);
            if relaxes && self.lp.needs_root() {
                self.relax_root(run);
                continue;
            }
            match self.assumed.decide_next(run, &mut self.engine) {
                Err(index) => break Outcome::Refuted(index),
                Ok(has_decided) if has_decided || self.enter_subtree()? => continue,
                Ok(_) => {}
            }
            let advice = if relaxes { self.relax(run) } else { Advice::Branch };
            if matches!(advice, Advice::Propagate | Advice::GiveUp) {
                continue;
            }
            self.lp.note_decision();
            let (decision, is_annotated) = match self.next_decision(run, advice) {
                Some((decision, true)) if self.engine.state.is_passive(decision) => {
                    if self.spares_split(decision) {
                        continue;
                    }
                    (decision, false)
                }
                Some(chosen) => chosen,
                None => match self.complete_floats()? {
                    Completed::NotYet => continue,
                    Completed::AfterSplit(half) => (half, false),
                    Completed::Yes => {
                        self.branchers.annotation.drop_warm_starts();
                        break Outcome::Solved;
                    }
                },
            };
            let has_moved = self.engine.prompt(decision);
            if has_moved != Ok(false) {
                prompt_has_failed = has_moved.is_err();
                continue;
            }
            if let Some(enumeration) = &mut self.enumeration {
                enumeration.note_decision(decision, is_annotated, &self.engine.state);
            }
            self.engine.decide(decision);
        };
        self.note_outcome(outcome, run, self.engine.state.ticks() - started);
        Ok(outcome)
    }

    fn note_outcome(&mut self, outcome: Outcome, run: &Run, ticks: u64) {
        if outcome == Outcome::Solved {
            self.progress.ticks_to_solution = ticks.midpoint(self.progress.ticks_to_solution);
        }
        match outcome {
            _ if !run.takes_steps => {}
            Outcome::Solved => self.branchers.steps.note_solution(self.improvement().unwrap_or(0)),
            _ => self.branchers.steps.note_failure(),
        }
    }

    /// Where conflicts are slow, a run's budget of them would keep the other strategies waiting.
    /// Until there is a solution, nothing tells how long a useful run takes.
    fn most_ticks(&self) -> u64 {
        match self.incumbent {
            Some(_) if matches!(self.mode, Mode::Portfolio(_)) => {
                let turns = if self.lp.is_strong() {
                    MOST_TURNS_PER_RELAXED_RUN
                } else {
                    MOST_TURNS_PER_RUN
                };
                (turns * self.turn_ticks()).max(2 * self.progress.ticks_to_solution)
            }
            _ => u64::MAX,
        }
    }

    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        self.engine.propagate()?;
        while let Some(images) = &mut self.images
            && images.post(&mut self.engine)?
        {
            self.engine.propagate()?;
        }
        Ok(())
    }

    fn learn(&mut self, run: &mut Run) -> Result<(), Conflict> {
        self.last_values.note(&self.engine.state);
        self.engine.analyse()?;
        self.images.iter_mut().for_each(|images| images.note_nogood(&mut self.engine));
        self.exchange.export_learnt(&self.engine);
        self.branchers.free.note_conflict(&self.engine);
        self.engine.backjump();
        self.branchers.annotation.note_conflict(&self.engine);
        run.conflicts = run.conflicts.saturating_sub(1);
        Ok(())
    }

    /// Returns whether it has moved, on the way to the subtree that is being enumerated.
    fn enter_subtree(&mut self) -> Result<bool, Stop> {
        let Some(enumeration) = &mut self.enumeration else { return Ok(false) };
        let Ok(has_decided) = enumeration.enter_subtree(&mut self.engine) else {
            return self.take_subtree().map(|()| true);
        };
        if !has_decided
            && self.link.wants_subtree()
            && let Some(subtree) = enumeration.split(&self.engine.state)
        {
            self.link.give_subtree(subtree);
            return Ok(true);
        }
        Ok(has_decided)
    }

    pub(super) fn take_subtree(&mut self) -> Result<(), Stop> {
        let subtree = self.link.take_subtree(self.engine.state.ticks(), self.statistics())?;
        if let Some(enumeration) = &mut self.enumeration {
            enumeration.begin(subtree, &mut self.engine);
        }
        Ok(())
    }
}
