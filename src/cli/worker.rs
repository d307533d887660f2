//! Reads the problem and searches, and hands what it finds to the report.

use std::fs::File;
use std::io::{self, Stdout};
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::path::Path;

use super::flags::Flags;
use super::report::{Delivery, Report};
use super::supervisor::Ending;
use super::table::Table;
use crate::flatzinc::{self, Problem, ReadError};
use crate::model::{Assignment, Goal, VarId};
use crate::search::{self, Observer, Options, Statistics};

pub fn solve(flags: &Flags, report: &Report<Stdout>) -> Ending {
    // The process ends with the search, and freeing a large model would only delay that.
    let problem = ManuallyDrop::new(read_problem(flags.file())?);
    let model = &problem.model;
    log::info!(
        "read {} variables and {} constraints",
        model.domains.len(),
        model.constraints.len()
    );
    for name in &problem.ignored_annotations {
        log::warn!("ignoring the annotation `{name}`");
    }
    let read_solution = |path| read_file(path, |file| flatzinc::read_solution(file, &problem));
    let known_solution = flags.debug_solution.as_deref().map(read_solution).transpose()?;

    let is_satisfaction = model.goal == Goal::Satisfy;
    let wanted = flags.solution_limit().filter(|_| is_satisfaction);
    let options = Options {
        free_search: flags.free_search,
        threads: flags.threads(),
        disabled: flags.disable_strategies.clone(),
        gap: flags.gap(),
        all_solutions: is_satisfaction && wanted != Some(1),
        no_presolve: flags.no_presolve,
        seed: flags.seed(),
        forward_cost: flags.forward_cost,
        sbds: flags.sbds,
        no_symmetry_detection: flags.no_symmetry_detection,
        skip_symmetric: flags.skip_symmetric,
        known_solution,
    };
    let shows_each = is_satisfaction || flags.all_solutions || flags.intermediate;
    let delivery = if shows_each { Delivery::Now } else { Delivery::IfLast };
    let (text, table) = (String::new(), Table::default());
    let mut printer = Printer { problem: &problem, report, delivery, wanted, text, table };
    search::solve(model, &options, &mut printer).map_err(|error| error.to_string())
}

fn read_problem(file: Option<&Path>) -> Result<Problem, String> {
    let Some(path) = file else {
        return flatzinc::read(io::stdin().lock()).map_err(|error| format!("<stdin>: {error}"));
    };
    read_file(path, flatzinc::read).map_err(|message| {
        if path.extension().is_some_and(|extension| extension == "mzn" || extension == "dzn") {
            return message + "\nMiniZinc files need compiling: minizinc --solver lazuli FILE...";
        }
        message
    })
}

fn read_file<T>(path: &Path, read: impl FnOnce(File) -> Result<T, ReadError>) -> Result<T, String> {
    let content = File::open(path).map_err(ReadError::from).and_then(read);
    content.map_err(|error| format!("{}: {error}", path.display()))
}

struct Printer<'a> {
    problem: &'a Problem,
    report: &'a Report<Stdout>,
    delivery: Delivery,
    /// How many more solutions to look for, if there is a limit.
    wanted: Option<u64>,
    /// Reused from one solution to the next.
    text: String,
    table: Table,
}

impl Observer for Printer<'_> {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        let Problem { model, output, .. } = self.problem;
        let objective = model.goal.objective().map(|objective| values[objective]);
        self.text.clear();
        output.write(model, values, &mut self.text);
        self.report.solution(&self.text, objective, statistics, self.delivery)?;
        if let Some(objective) = objective {
            self.table.note_solution(objective, statistics);
        }
        self.wanted = self.wanted.map(|wanted| wanted.saturating_sub(1));
        if self.wanted == Some(0) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.table.note_progress(statistics);
        self.report.progress(statistics)
    }

    fn name(&self, variable: VarId) -> Option<String> {
        self.problem.output.name(variable, &self.problem.model)
    }
}
