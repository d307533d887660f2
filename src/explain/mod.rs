//! Saying why a problem has no solution: by a core of its assumptions, and by the constraints that
//! conflict.
//!
//! The compiler mixes a model's items up, so `minizinc` compiles a copy that keeps them apart. Its
//! constraints form a `case`, in which `mus` finds minimal conflicts and corrections. The `sections`
//! put those into words for the `audience`.

mod audience;
mod case;
mod expressions;
mod groups;
mod minizinc;
pub mod mus;
mod names;
mod page;
mod sections;

use hashbrown::HashMap;

use crate::flatzinc::{Assumption, Problem, one_line, write_core};
use crate::model::Model;
use crate::search::Options;
use crate::sharing::{Observer, SolveError, Statistics, Stop};
pub use audience::Audience;
use case::Case;
pub use minizinc::MiniZinc;
use minizinc::{Fidelity, Recompiled};
use mus::{Definitions, Effort, Inquiry, Suspects};
use page::Page;
use sections::{Sections, chosen};

/// For refuting a model that was compiled again, which may have made it harder.
const RECHECK_EFFORT: Effort = Effort::Attempts(32);

/// A problem that a search has shown to have no solution.
#[derive(Clone, Copy)]
pub struct Refutation<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub statistics: Statistics,
    /// How often that search told of its progress, which is a measure of its work.
    pub reports: u64,
}

/// What to give beside the core, which a problem with assumptions always gets.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub core_as_statistic: bool,
    pub conflict: bool,
}

/// The `observer` hears nothing new, but can stop the searches that this takes.
pub fn explain(
    refutation: Refutation,
    wanted: Wanted,
    audience: &dyn Audience,
    observer: &mut dyn Observer,
) -> Result<(), SolveError> {
    let assumptions = refutation.problem.assumptions.as_deref();
    if assumptions.is_none() && !wanted.conflict {
        return Ok(());
    }
    let mut explainer = Explainer { refutation, audience, observer, minizinc: MiniZinc::parent() };
    let outcome =
        assumptions.map_or(Ok(()), |it| explainer.print_core(it, wanted.core_as_statistic));
    match outcome.and_then(|()| if wanted.conflict { explainer.print_conflict() } else { Ok(()) }) {
        Err(Stop::Failed(error @ SolveError::NoThread(_))) => {
            log::warn!("the explanation stops short: {error}");
            Ok(())
        }
        Err(Stop::Failed(error)) => Err(error),
        _ => Ok(()),
    }
}

struct Explainer<'a> {
    refutation: Refutation<'a>,
    audience: &'a dyn Audience,
    observer: &'a mut dyn Observer,
    minizinc: Option<MiniZinc>,
}

impl Explainer<'_> {
    fn inquiry<'a>(&'a mut self, model: &'a Model, definitions: &'a Definitions) -> Inquiry<'a> {
        let Refutation { options, statistics, reports, .. } = self.refutation;
        Inquiry::new((model, definitions), options, self.observer, (statistics, reports))
    }

    /// MiniZinc spells out the Booleans of the core's own line, but not those of a statistic.
    fn print_core(&mut self, assumptions: &[Assumption], as_statistic: bool) -> Result<(), Stop> {
        let (model, audience, all) =
            (&self.refutation.problem.model, self.audience, Vec::from_iter(assumptions));
        audience.refute(write_core(&all));
        let minizinc = self.minizinc.as_mut().filter(|it| as_statistic && it.has_model_files());
        let expressions =
            minizinc.and_then(|it| it.assumed_expressions(audience).ok()).unwrap_or_default();
        let show = &mut |left: &[usize]| {
            let core = chosen(&all, left);
            let line =
                |it: &&Assumption| one_line(expressions.get(&it.name).unwrap_or(&it.name)) + "\n";
            audience.refute(write_core(&core));
            audience.state_reason("core", core.iter().map(line).collect());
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
        let _ = audience.release();
        Ok(())
    }

    /// From the most faithful FlatZinc that can be had and refuted.
    fn print_conflict(&mut self) -> Result<(), Stop> {
        let minizinc = self.minizinc.take();
        let page =
            &mut Page::new(self.audience, minizinc.as_ref().is_some_and(MiniZinc::joins_comments));
        page.draft("The run ended before an explanation was found.", [""; 0]);
        if let Some(mut minizinc) = minizinc.filter(MiniZinc::has_model_files) {
            for fidelity in [Fidelity::Separate, Fidelity::Folded] {
                match minizinc.recompile(fidelity, self.audience) {
                    Ok(Recompiled { mut problem, statements, assumed }) => {
                        problem.model.floats.precision =
                            self.refutation.problem.model.floats.precision;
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
                if self.observer.progress(&self.refutation.statistics).is_break() {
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
        let case = &Case::new(self.refutation.problem, &[], &HashMap::new());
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
