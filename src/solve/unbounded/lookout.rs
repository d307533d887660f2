//! Looking for a ray while the objective is still improving.
//!
//! Over integers alone, steps that double soon come to the end of the range. With floats, each
//! solution may be a step of one integer better than the last, and the range would never end.

use std::ops::ControlFlow;

use super::question::{Answer, ask};
use super::ray;
use crate::model::{Assignment, Model, VarId};
use crate::reach::Reach;
use crate::search::{Options, Tuning};
use crate::sharing::{Observer, Statistics};

/// The first look is after this many solutions or rounds, and the next ones each time that either
/// number has doubled. Each look prepares a model, which a short search is spared.
const FIRST_LOOK: u64 = 4;
/// A look may take one round of work, and one more for this many rounds of the main search. If it
/// is lower, a hard ray is found sooner, and a model with an optimum loses more time.
const ROUNDS_PER_ROUND_OF_LOOKING: u64 = 4;

/// Passes all on to the observer, and stops the search once a solution has a ray.
pub struct Lookout<'a> {
    observer: &'a mut dyn Observer,
    model: &'a Model,
    options: Options,
    tuning: Tuning,
    /// Whether the model is one that needs looks.
    looks: bool,
    solutions: u64,
    /// The best solution, unless it is known to have no ray.
    start: Option<Assignment>,
    /// In which a look is due without further solutions, since a search may stall on its way up.
    next_round: u64,
    pub has_found_ray: bool,
}

impl<'a> Lookout<'a> {
    pub fn new(
        observer: &'a mut dyn Observer,
        model: &'a Model,
        options: &Options,
        tuning: Tuning,
        reach: Reach,
    ) -> Self {
        let lacks_bound = |objective: VarId| match model.is_float(objective) {
            true => model.interval(objective).least_multiple(model.goal.sign() as f64) <= f64::MIN,
            false => !reach.is_bounded_below(),
        };
        // Only the first rank's verdict is heard.
        let is_heard = options.ticket.as_ref().is_none_or(|ticket| ticket.is_for_first_rank());
        let looks =
            is_heard && model.has_floats() && model.goal.objective().is_some_and(lacks_bound);
        let options = Options { threads: 1, ..options.for_side_search() };
        let (solutions, start, next_round) = (0, None, FIRST_LOOK);
        Self {
            observer,
            model,
            options,
            tuning,
            looks,
            solutions,
            start,
            next_round,
            has_found_ray: false,
        }
    }

    fn look(&mut self, shown: &Statistics) -> ControlFlow<()> {
        let Some(solution) = self.start.take() else { return ControlFlow::Continue(()) };
        let rounds = 1 + shown.rounds / ROUNDS_PER_ROUND_OF_LOOKING;
        let mut budget =
            Budget { observer: self.observer, shown, rounds, flow: ControlFlow::Continue(()) };
        let steps = ray::directions(self.model, &solution);
        // The main search doesn't need this one, so its errors are no reason to end.
        let answer = ask(&steps, &self.options, self.tuning, &mut budget);
        match answer {
            Ok(Answer::Satisfied(step)) => {
                self.has_found_ray = ray::is_clear(self.model, &steps, &step)
            }
            Ok(Answer::Stopped) => self.start = Some(solution),
            _ => {}
        }
        if self.has_found_ray { ControlFlow::Break(()) } else { budget.flow }
    }
}

impl Observer for Lookout<'_> {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        self.observer.solution(values, statistics)?;
        (self.solutions, self.start) = (self.solutions + 1, self.looks.then(|| values.clone()));
        match self.solutions >= FIRST_LOOK && self.solutions.is_power_of_two() {
            true => self.look(statistics),
            false => ControlFlow::Continue(()),
        }
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.observer.progress(statistics)?;
        if statistics.rounds < self.next_round || self.start.is_none() {
            return ControlFlow::Continue(());
        }
        self.next_round = 2 * statistics.rounds;
        self.look(statistics)
    }

    fn preview(&mut self, values: &Assignment) {
        self.observer.preview(values);
    }

    fn name(&self, variable: VarId) -> Option<String> {
        self.observer.name(variable)
    }
}

/// Ends a look once it has used its rounds, or when the observer stops the main search.
struct Budget<'a> {
    observer: &'a mut dyn Observer,
    shown: &'a Statistics,
    rounds: u64,
    /// What the observer has said.
    flow: ControlFlow<()>,
}

impl Observer for Budget<'_> {
    fn solution(&mut self, _: &Assignment, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    fn progress(&mut self, own: &Statistics) -> ControlFlow<()> {
        self.flow?;
        self.flow = self.observer.progress(self.shown);
        if own.rounds < self.rounds { self.flow } else { ControlFlow::Break(()) }
    }
}
