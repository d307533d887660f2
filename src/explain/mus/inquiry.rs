//! Deciding whether some of a model's constraints have a solution, within a budget.
//!
//! Work is counted in the progress reports of the searches, which come once in each round of ticks.

use std::ops::ControlFlow;

use super::submodel::{Compact, Definitions, submodel};
use crate::model::{Assignment, Model, Precision};
use crate::search::{Options, Tuning};
use crate::sharing::{Muted, Observer, SolveError, Statistics, Status, Stop};
use crate::solve;

/// The work that a first attempt gets, however easy the refutation was.
const LEAST_PATIENCE: u64 = 100;
/// Preparing a search for this many constraints counts as one report.
const CONSTRAINTS_PER_REPORT: usize = 2_000;
/// With functions, a search at the finest tolerance gets a first attempt's work divided by this.
const SCRUTINY_DIVISOR: u64 = 10;

/// Constraints, by their positions in the model. Those that are in neither list are absent.
pub struct Suspects<'a> {
    pub groups: Vec<&'a [usize]>,
    /// These always hold.
    pub held: Vec<usize>,
}

impl Suspects<'_> {
    pub(super) fn constraints(&self, groups: &[usize]) -> Vec<usize> {
        groups.iter().flat_map(|&group| self.groups[group]).copied().collect()
    }
}

/// Positions among the suspects' groups, ascending.
pub struct Subset {
    pub members: Vec<usize>,
    pub is_minimal: bool,
}

/// How much work a question may take.
#[derive(Clone, Copy)]
pub enum Effort {
    Unlimited,
    /// The work of this many first attempts.
    Attempts(u64),
}

pub(super) enum Answer {
    /// With the model that was searched.
    Solved(Assignment, Box<Model>),
    Refuted,
    /// More work may decide it.
    Open,
    /// No more work will, for want of larger integers, finer floats or memory.
    Undecidable,
}

/// A series of questions on one model. Its methods fail with [`Stop::Halted`] once the observer
/// stops them.
pub struct Inquiry<'a> {
    pub(super) model: &'a Model,
    pub(super) definitions: &'a Definitions,
    pub(super) options: Options,
    pub(super) meter: Meter<'a>,
    /// The work of a first attempt.
    pub(super) patience: u64,
    /// When the meter gets here, the present question has had its effort.
    deadline: u64,
}

impl<'a> Inquiry<'a> {
    /// The observer hears of nothing but the `statistics` of the refutation, which took `reports`.
    pub fn new(
        (model, definitions): (&'a Model, &'a Definitions),
        options: &Options,
        observer: &'a mut dyn Observer,
        (statistics, reports): (Statistics, u64),
    ) -> Self {
        let options = options.for_side_search();
        let observer = Muted::new(observer, statistics);
        let meter = Meter { observer, spent: 0, limit: 0, is_halted: false };
        let patience = LEAST_PATIENCE.max(2 * reports);
        Self { model, definitions, options, meter, patience, deadline: 0 }
    }

    /// Whether the constraints are shown to have no solution.
    pub fn refutes(&mut self, constraints: &[usize], effort: Effort) -> Result<bool, Stop> {
        self.allow(effort);
        let before = self.meter.spent;
        let answer = self.decide(constraints, &[], u64::MAX)?;
        self.patience = self.patience.max(2 * (self.meter.spent - before));
        Ok(matches!(answer, Answer::Refuted))
    }

    /// A solution of the constraints, if the effort finds one.
    pub fn solve(
        &mut self,
        constraints: &[usize],
        effort: Effort,
    ) -> Result<Option<Assignment>, Stop> {
        self.allow(effort);
        let Some(model) = submodel(self.model, self.definitions, constraints, &[]) else {
            return Ok(None);
        };
        Ok(match self.search(model, u64::MAX)? {
            Answer::Solved(solution, _) => Some(solution),
            _ => None,
        })
    }

    pub(super) fn allow(&mut self, effort: Effort) {
        self.deadline = match effort {
            Effort::Unlimited => u64::MAX,
            Effort::Attempts(count) => self.meter.spent + count * self.patience,
        };
        self.meter.limit = self.deadline;
    }

    pub(super) fn is_spent(&self) -> bool {
        self.meter.spent >= self.deadline
    }

    /// The `watched` constraints needn't hold, but a solution tells whether they do.
    pub(super) fn decide(
        &mut self,
        constraints: &[usize],
        watched: &[usize],
        patience: u64,
    ) -> Result<Answer, Stop> {
        let Some(model) = submodel(self.model, self.definitions, constraints, watched) else {
            return Ok(Answer::Refuted);
        };
        match self.search(model, patience)? {
            Answer::Solved(solution, model) if model.has_floats() => {
                self.scrutinise(solution, model, patience)
            }
            answer => Ok(answer),
        }
    }

    /// Constraints that barely conflict have solutions within the tolerance. So if the solution needs
    /// that, the question goes to a search with the finest one.
    fn scrutinise(
        &mut self,
        solution: Assignment,
        model: Box<Model>,
        patience: u64,
    ) -> Result<Answer, Stop> {
        let mut exact = (*model).clone();
        exact.floats.precision = Precision::new(0.0, model.floats.precision.gap);
        if exact.check(&solution).is_ok() {
            return Ok(Answer::Solved(solution, model));
        }
        if exact.float_constraints().all(|it| it.as_function().is_none()) {
            return self.search(exact, patience);
        }
        // Functions may never be met that closely, so their solution stands unless it is soon refuted.
        Ok(match self.search(exact, self.patience / SCRUTINY_DIVISOR)? {
            Answer::Refuted => Answer::Refuted,
            _ => Answer::Solved(solution, model),
        })
    }

    fn search(&mut self, model: Model, patience: u64) -> Result<Answer, Stop> {
        self.meter.spent += (model.constraints.len() / CONSTRAINTS_PER_REPORT) as u64;
        self.meter.limit = self.deadline.min(self.meter.spent.saturating_add(patience));
        let compact = Compact::of(&model);
        let searched = compact.as_ref().map_or(&model, |it| &it.model);
        let outcome =
            solve::search(searched, &self.options, Tuning::default(), &[], &mut self.meter);
        self.meter.check()?;
        let verdict = match outcome {
            Err(SolveError::TooLarge(_)) => return Ok(Answer::Undecidable),
            other => other.map_err(Stop::Failed)?,
        };
        Ok(match (verdict.incumbent, verdict.status) {
            (Some(solution), _) => {
                let expanded = compact.map(|it| it.expand(&solution, &model));
                Answer::Solved(expanded.unwrap_or(solution), Box::new(model))
            }
            (None, Status::Exhausted) => Answer::Refuted,
            _ if self.meter.spent >= self.meter.limit => Answer::Open,
            _ => Answer::Undecidable,
        })
    }
}

/// Ends a search at its first solution, or at a limit on the work.
pub(super) struct Meter<'a> {
    observer: Muted<'a>,
    spent: u64,
    limit: u64,
    /// By the observer, and so for good.
    is_halted: bool,
}

impl Meter<'_> {
    pub fn check(&self) -> Result<(), Stop> {
        if self.is_halted { Err(Stop::Halted) } else { Ok(()) }
    }

    /// Those of the refutation of the whole model.
    pub fn first_conflicts(&self) -> u64 {
        self.observer.shown.conflicts
    }
}

impl Observer for Meter<'_> {
    fn solution(&mut self, _: &Assignment, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.spent += 1;
        self.is_halted |= self.observer.progress(statistics).is_break();
        match self.is_halted || self.spent >= self.limit {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}
