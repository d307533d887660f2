//! Saying why a problem has no solution: by a core of its assumptions, and by the constraints that
//! conflict. The report is kept up to date, since the run may end at any moment.

mod case;
mod expressions;
mod groups;
mod names;
mod page;
mod sections;

use std::io::Stdout;

use hashbrown::HashMap;

use super::flags::Flags;
use super::minizinc::{Fidelity, MiniZinc, Recompiled};
use super::printer::Printer;
use super::report::Report;
use crate::flatzinc::{Assumption, Problem, one_line, write_core};
use crate::model::Model;
use crate::search::Options;
use crate::sharing::{SolveError, Stop};
use crate::solve::{Definitions, Effort, Inquiry, Suspects};
use case::Case;
use page::Page;
use sections::{Sections, chosen};

/// For refuting a model that was compiled again, which may have made it harder.
const RECHECK_EFFORT: Effort = Effort::Attempts(32);

pub fn explain(
    problem: &Problem,
    (flags, options): (&Flags, &Options),
    report: &Report<Stdout>,
    printer: &mut Printer,
) -> Result<(), SolveError> {
    if problem.assumptions.is_none() && !flags.explain_unsat {
        return Ok(());
    }
    let (minizinc, reports) = (MiniZinc::parent(), printer.reports);
    let mut explainer = Explainer { problem, options, report, printer, reports, minizinc };
    let assumptions = problem.assumptions.as_deref();
    let outcome = assumptions.map_or(Ok(()), |it| explainer.print_core(it, flags.statistics));
    match outcome
        .and_then(|()| if flags.explain_unsat { explainer.print_conflict() } else { Ok(()) })
    {
        Err(Stop::Failed(error @ SolveError::NoThread(_))) => {
            log::warn!("the explanation stops short: {error}");
            Ok(())
        }
        Err(Stop::Failed(error)) => Err(error),
        _ => Ok(()),
    }
}

struct Explainer<'a, 'b> {
    problem: &'a Problem,
    options: &'a Options,
    report: &'a Report<Stdout>,
    printer: &'a mut Printer<'b>,
    /// The work that the refutation took.
    reports: u64,
    minizinc: Option<MiniZinc>,
}

impl Explainer<'_, '_> {
    fn inquiry<'a>(&'a mut self, model: &'a Model, definitions: &'a Definitions) -> Inquiry<'a> {
        let refutation = (self.printer.statistics, self.reports);
        Inquiry::new((model, definitions), self.options, self.printer, refutation)
    }

    /// MiniZinc spells out the Booleans of the core's own line, but not those of a statistic.
    fn print_core(&mut self, assumptions: &[Assumption], as_statistic: bool) -> Result<(), Stop> {
        let (model, report, all) = (&self.problem.model, self.report, Vec::from_iter(assumptions));
        report.refute(write_core(&all));
        let minizinc = self.minizinc.as_mut().filter(|it| as_statistic && it.has_model_files());
        let expressions =
            minizinc.and_then(|it| it.assumed_expressions(report).ok()).unwrap_or_default();
        let show = &mut |left: &[usize]| {
            let core = chosen(&all, left);
            let line =
                |it: &&Assumption| one_line(expressions.get(&it.name).unwrap_or(&it.name)) + "\n";
            report.refute(write_core(&core));
            report.state_reason("core", core.iter().map(line).collect());
        };
        show(&Vec::from_iter(0..all.len()));
        let is_assumed =
            |index: &usize| assumptions.binary_search_by_key(index, |it| it.constraint).is_ok();
        let suspects = Suspects {
            groups: assumptions.iter().map(|it| std::slice::from_ref(&it.constraint)).collect(),
            held: (0..model.constraints.len()).filter(|index| !is_assumed(index)).collect(),
        };
        let definitions = &Definitions::default();
        let core = self.inquiry(model, definitions).find_mus(&suspects, Effort::Unlimited, show)?;
        if !core.is_minimal {
            log::warn!("the core may not be minimal: a search without one member was undecided");
        }
        let _ = report.release();
        Ok(())
    }

    /// From the most faithful FlatZinc that can be had and refuted.
    fn print_conflict(&mut self) -> Result<(), Stop> {
        let minizinc = self.minizinc.take();
        let page =
            &mut Page::new(self.report, minizinc.as_ref().is_some_and(MiniZinc::joins_comments));
        page.draft("The run ended before an explanation was found.", [""; 0]);
        if let Some(mut minizinc) = minizinc.filter(MiniZinc::has_model_files) {
            for fidelity in [Fidelity::Separate, Fidelity::Folded] {
                match minizinc.recompile(fidelity, self.report) {
                    Ok(Recompiled { mut problem, statements, assumed }) => {
                        problem.model.floats.precision = self.problem.model.floats.precision;
                        if self.print_case(
                            &Case::new(&problem, &statements, &assumed),
                            page,
                            RECHECK_EFFORT,
                        )? {
                            return Ok(());
                        }
                        log::info!("the model is not refuted once it is compiled again");
                    }
                    Err(error) => log::info!("cannot compile the model again: {error}"),
                }
                if self.report.progress(&self.printer.statistics).is_break() {
                    return Ok(());
                }
                if fidelity == Fidelity::Separate {
                    log::warn!(
                        "MiniZinc can't keep this model's constraints apart, so the explanation may \
                        show a constraint only by its effect on a domain, or miss it; -v says why"
                    );
                }
            }
        }
        let case = &Case::new(self.problem, &[], &HashMap::new());
        if !self.print_case(case, page, Effort::Unlimited)? {
            page.print("No explanation was found.", [""; 0]);
        }
        Ok(())
    }

    /// Returns false, and prints nothing, unless the effort is enough to refute the case.
    fn print_case(&mut self, case: &Case, page: &mut Page, effort: Effort) -> Result<bool, Stop> {
        let mut inquiry = self.inquiry(&case.model, &case.definitions);
        let groups = case.constraints.iter().chain(&case.narrowings).chain(&case.bounds);
        let all: Vec<usize> = groups.flat_map(|group| &group.constraints).copied().collect();
        let is_refuted = inquiry.refutes(&all, effort)?;
        if is_refuted {
            Sections { case, inquiry, page }.print()?;
        }
        Ok(is_refuted)
    }
}
