//! Passes what the search finds on to the report and the log.

use std::io::Stdout;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::report::{Delivery, Report};
use super::table::Table;
use crate::explain::Audience;
use crate::flatzinc::Problem;
use crate::model::{Assignment, VarId};
use crate::sharing::{Observer, Statistics};

/// After this long without a solution, a user whose annotation is followed hears of free search.
const PATIENCE_WITH_ANNOTATION: Duration = Duration::from_secs(5);

/// The time at which a `part` of what is left until the deadline will have passed.
pub fn after_part(part: f64, deadline: Option<Instant>) -> Option<Instant> {
    let now = Instant::now();
    deadline.map(|it| now + it.saturating_duration_since(now).mul_f64(part))
}

pub struct Printer<'a> {
    problem: &'a Problem,
    report: &'a Report<Stdout>,
    delivery: Delivery,
    /// How many more solutions, or points of a Pareto front, to look for, if there is a limit.
    wanted: Option<u64>,
    /// 0 for none.
    pub round_limit: u64,
    /// Reused from one solution to the next.
    text: String,
    table: Table,
    pub statistics: Statistics,
    /// How often the search has told of its progress, which is a measure of its work.
    pub reports: u64,
    pub has_solution: bool,
    /// Since when the annotation alone has been followed, until free search has been suggested.
    pub directed_since: Option<Instant>,
    /// Once this is `Some`, it holds the latest solution, for the prices or a proof.
    pub kept: Option<Option<Assignment>>,
    /// A search that has a solution ends at this time, to leave the rest for those.
    pub curfew: Option<Instant>,
}

impl<'a> Printer<'a> {
    pub fn new(
        problem: &'a Problem,
        report: &'a Report<Stdout>,
        delivery: Delivery,
        wanted: Option<u64>,
        round_limit: u64,
    ) -> Self {
        let (text, statistics, reports, has_solution) = Default::default();
        let table = Table::new(problem.model.has_float_objective());
        report.expect_objective(problem.model.has_float_objective());
        Self {
            problem,
            report,
            delivery,
            wanted,
            round_limit,
            text,
            table,
            statistics,
            reports,
            has_solution,
            directed_since: None,
            kept: None,
            curfew: None,
        }
    }

    fn is_past_curfew(&self) -> bool {
        self.has_solution && self.curfew.is_some_and(|it| Instant::now() >= it)
    }

    fn count_one(&mut self) -> ControlFlow<()> {
        self.wanted = self.wanted.map(|wanted| wanted.saturating_sub(1));
        if self.wanted == Some(0) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Observer for Printer<'_> {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        let Problem { model, output, .. } = self.problem;
        let objective = model.goal.objective().map(|objective| values[objective]);
        self.has_solution = true;
        self.kept.iter_mut().for_each(|it| *it = Some(values.clone()));
        self.text.clear();
        output.write(model, values, &mut self.text);
        self.report.solution(&self.text, objective, statistics, self.delivery)?;
        if let Some(objective) = objective {
            self.table.note_solution(objective, statistics);
        }
        if self.is_past_curfew() {
            return ControlFlow::Break(());
        }
        if self.delivery == Delivery::Now { self.count_one() } else { ControlFlow::Continue(()) }
    }

    fn preview(&mut self, values: &Assignment) {
        let (Problem { model, output, .. }, mut text) = (self.problem, String::new());
        output.write(model, values, &mut text);
        self.report.reserve(Some((text, model.goal.objective().map(|it| values[it]))));
    }

    fn keep_latest(&mut self) -> ControlFlow<()> {
        self.report.release()?;
        self.count_one()
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        (self.statistics, self.reports) = (*statistics, self.reports + 1);
        self.table.note_progress(statistics);
        let is_stuck = |since: &mut Instant| since.elapsed() >= PATIENCE_WITH_ANNOTATION;
        if !self.has_solution && self.directed_since.take_if(is_stuck).is_some() {
            log::warn!(
                "the model's search annotation has found no solution yet; free search, with -f, may help"
            );
        }
        self.report.progress(statistics)?;
        let is_spent = (1..=statistics.rounds).contains(&self.round_limit) || self.is_past_curfew();
        if is_spent { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn name(&self, variable: VarId) -> Option<String> {
        self.problem.output.name(variable, &self.problem.model)
    }
}
