//! One thread of a search: a solver, its contact with the team, and the runs that strategies ask of
//! the two. What else a strategy may see or do is in `access`.

mod access;
mod assumptions;
mod branchers;
mod completing;
mod contact;
mod core;
mod descent;
mod enumeration;
mod exchange;
mod last_values;
mod nodes;
mod probing;
mod progress;
mod proposals;
mod relaxed;
mod run;
mod scout;
mod shrinking;
mod solver;
mod steps;

pub use access::Context;
pub use nodes::Node;
pub use progress::Gains;
pub use run::{Outcome, Phases, Run};
pub use scout::Scout;
pub use solver::lower_job;
pub use steps::STEPS;

use super::branching::{Brancher, DiverseSearch};
use super::job::Job;
use crate::engine::{Atom, Base, Conflict, Int, Source};
use crate::lower::Lowered;
use crate::model::Assignment;
use crate::sharing::{Link, SolveError, Stop, Technique, Techniques};
use crate::symmetry::Images;
use branchers::Mode;
use contact::Contact;
use enumeration::{Enumeration, Finished};
use exchange::Exchange;
use progress::Progress;
use solver::Solver;

pub struct Worker<'a> {
    solver: Solver<'a>,
    contact: Contact<'a>,
}

impl<'a> Worker<'a> {
    pub fn new(job: Job<'a>, link: Link<'a>) -> Result<Self, Stop> {
        Ok(Self::on(lower_job(job)?, job, link))
    }

    /// A worker on an engine that has the job's model already.
    pub fn on(lowered: Lowered, job: Job<'a>, link: Link<'a>) -> Self {
        let Job { presolved, options, group, .. } = job;
        let steps = presolved.steps.iter().copied().map(Technique::Presolve);
        let mut techniques: Techniques =
            steps.chain(lowered.lean.iter().copied().map(Technique::Lean)).collect();
        techniques.insert_if(!lowered.system.rows.is_empty(), Technique::FloatRows);
        techniques.insert_if(!lowered.system.functions.is_empty(), Technique::FloatFunctions);
        let seed = options.seed.wrapping_add((link.number() as u64) << 32);
        let mut solver = Solver::new(job, lowered, seed);
        let (ints, engine) = (&solver.ints, &solver.engine);
        solver.images = (options.sbds.basis().filter(|_| !group.is_empty()))
            .map(|basis| Images::new(group, basis, &presolved.definitions, ints, &engine.state));
        let exchange = Exchange::new(link.listeners(), ints, engine);
        let progress = Progress { techniques, ..Progress::default() };
        let contact = Contact { link, exchange, progress, dual_bound: None, shortages: 0 };
        Self { solver, contact }
    }

    /// Probes the Booleans, and waits for a subtree if all solutions are wanted.
    pub fn prepare(&mut self) -> Result<(), Stop> {
        let Job { model, options, .. } = self.job();
        if !options.no_presolve {
            let booleans = self.solver.ints.iter().filter_map(|int| match int.base {
                Base::Lit(lit) => Some(lit),
                Base::Var(_) => None,
            });
            probing::probe_booleans(&mut self.solver.engine, booleans)?;
            self.note_if(self.engine().counters.nogoods > 0, Technique::Probing);
        }
        if !model.search.branches() {
            self.set_free();
        }
        if self.lists_solutions() && model.search.hooks.is_empty() {
            let outputs = model.outputs.iter().map(|&output| self.int(output)).collect();
            // Only a lone worker may split on hidden variables. Two subtrees that differ only in
            // those have the same outputs, and two workers would both report them.
            let is_alone = self.contact.link.workers() == 1;
            let branched = self.solver.branchers.annotation.branched_ints().filter(|_| is_alone);
            let enumeration = Enumeration::new(outputs, branched, &self.engine().state);
            self.solver.enumeration = Some(enumeration);
            self.solver.take_subtree(&mut self.contact)?;
        }
        self.restart()
    }

    /// Lets the search depart from the annotation: towards the incumbent, and by longer steps.
    pub fn set_free(&mut self) {
        self.solver.branchers.mode = Mode::Free;
        self.solver.branchers.steps.is_allowed = self.job().options.allows(STEPS);
    }

    /// Gets ready for a portfolio, whose diverse runs branch on the `decisions`. At the root.
    pub fn enter_portfolio(&mut self, decisions: &[Int]) {
        self.set_free();
        let Solver { engine, rng, branchers, .. } = &mut self.solver;
        branchers.mode = Mode::Portfolio(DiverseSearch::new(decisions, engine, rng.fork()).into());
    }

    /// Returns to the root, and takes in the team's incumbent, dual bound and nogoods.
    pub fn restart(&mut self) -> Result<(), Stop> {
        let Self { solver, contact } = self;
        solver.go_to_root();
        // A nogood may depend on a solution that was found before it, so the bounds are read last.
        let nogoods = contact.link.receive();
        let (incumbent, dual_bound) = contact.link.bounds();
        if let Some(incumbent) = incumbent {
            solver.follow(&incumbent)?;
        }
        solver.relaxed.note_restart(solver.real_incumbent_cost(), solver.engine.state.ticks());
        if let Some(cost) = solver.cost {
            if let Some(best) = solver.incumbent_cost {
                solver.branchers.annotation.drop_warm_starts();
                let model = solver.job.model;
                solver.engine.state.trace(|it| it.cite(Source::Incumbent));
                solver.engine.require(cost.at_most(model.cutoff(model.goal, best)))?;
            }
            if let Some(dual_bound) = dual_bound {
                solver.engine.deduce(cost.at_least(dual_bound))?;
            }
            contact.dual_bound = dual_bound;
        }
        nogoods.iter().try_for_each(|nogood| contact.adopt(nogood, &mut solver.engine))?;
        solver.propagate()?;
        contact.publish(solver.cost, &solver.engine)
    }

    /// Restarts, makes the run, and reports the solution if it finds one. While all solutions are
    /// being listed, the run goes on past each of them.
    pub fn attempt(&mut self, mut run: Run) -> Result<Outcome, Stop> {
        self.restart()?;
        // Runs under assumptions are many and short, and their strategies shouldn't pay for this.
        if run.assumptions.is_empty() {
            self.solver.engine.vivify()?;
        }
        if run.phases == Phases::Reset {
            self.solver.engine.rephase(&mut self.solver.rng);
        }
        if let (Brancher::Diverse, Mode::Portfolio(diverse)) =
            (run.brancher, &mut self.solver.branchers.mode)
        {
            diverse.draw(&mut self.solver.engine.state);
        }
        loop {
            let outcome = self.descend(&mut run)?;
            if outcome != Outcome::Solved {
                return Ok(outcome);
            }
            let Some(enumeration) = &mut self.solver.enumeration else {
                return self.offer_solution(self.checked_values()?).map(|()| outcome);
            };
            if enumeration.is_new(&self.solver.engine.state) {
                self.list(&self.checked_values()?)?;
            }
            if let Some(enumeration) = &mut self.solver.enumeration
                && let Err(Finished) = enumeration.leave_solution(&mut self.solver.engine)
            {
                self.solver.take_subtree(&mut self.contact)?;
            }
        }
    }

    /// Searches on from where the engine stands. A solution is left to the caller to report.
    pub fn descend(&mut self, run: &mut Run) -> Result<Outcome, Stop> {
        let Self { solver, contact } = self;
        let started = solver.engine.state.ticks();
        let outcome = solver.descend(run, Some(contact))?;
        solver.last_values.note(&solver.engine.state);
        let progress = &mut contact.progress;
        progress.restarts += u64::from(outcome == Outcome::OutOfConflicts && !run.pauses);
        if outcome == Outcome::Solved {
            let ticks = solver.engine.state.ticks() - started;
            progress.ticks_to_solution = ticks.midpoint(progress.ticks_to_solution);
            solver.branchers.annotation.drop_warm_starts();
        }
        match outcome {
            _ if !run.takes_steps => {}
            Outcome::Solved => {
                let costs =
                    solver.incumbent_cost.zip(solver.cost.map(|it| solver.solved_value(it)));
                let gain = costs.map_or(0, |(old, new)| old.saturating_sub(new));
                solver.branchers.steps.note_solution(gain);
            }
            Outcome::Refuted(_) | Outcome::OutOfConflicts => solver.branchers.steps.note_failure(),
            Outcome::Overtaken => {}
        }
        Ok(outcome)
    }

    /// The solution that the engine stands at, as values of the original model.
    pub fn checked_values(&self) -> Result<Assignment, Stop> {
        self.solver.checked_values()
    }

    /// Offers the solution that the engine stands at, given its [values](Self::checked_values).
    pub fn offer_solution(&mut self, values: Assignment) -> Result<(), Stop> {
        self.solver.offer(values, &mut self.contact)
    }

    /// Reports one of many solutions of a satisfaction problem.
    pub fn list(&mut self, values: &Assignment) -> Result<(), Stop> {
        self.contact.link.list(values, self.solver.statistics(&self.contact.progress))
    }

    /// Returns to the root, and adds a fact that holds in every better solution. The team hears of
    /// it too.
    pub fn deduce(&mut self, fact: Atom) -> Result<(), Conflict> {
        let engine = &mut self.solver.engine;
        engine.backtrack(0);
        if !engine.state.holds(fact) {
            self.contact.exchange.export(&[!fact], engine);
            engine.deduce(fact)?;
        }
        Ok(())
    }

    /// Fails if the search is over. Runs do this themselves; other long work has to call it.
    pub fn keep_in_touch(&mut self) -> Result<(), Stop> {
        self.solver.keep_in_touch(&mut self.contact)
    }

    /// Tells the team why this worker has stopped. A finding of the audit overrides the reason.
    pub fn sign_off(&mut self, stop: Stop) {
        let has_finding = self.solver.has_finding(&mut self.contact);
        let finding = self
            .engine()
            .audit_finding()
            .filter(|_| has_finding)
            .map(|it| SolveError::CutOff(it.to_owned()));
        let work = self.solver.statistics(&self.contact.progress);
        self.contact.link.sign_off(finding.map_or(stop, Stop::Failed), self.ticks(), work);
    }
}
