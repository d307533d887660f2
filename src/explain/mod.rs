//! Saying why a problem has no solution, by a core of its assumptions and by the constraints that
//! conflict. For one that has a solution, `prices` says what its constraints cost.
//!
//! The compiler mixes a model's items up, so `minizinc` compiles a copy that keeps them apart. Its
//! constraints form a `case`, in which `mus` finds minimal conflicts and corrections. The `sections`
//! put those into words for the `audience`.

mod audience;
mod case;
mod expressions;
mod folding;
mod groups;
mod minizinc;
pub mod mus;
mod names;
mod page;
mod prices;
mod sections;
mod shortfall;

use hashbrown::HashMap;

use crate::flatzinc::{Assumption, Problem, one_line, write_core};
use crate::model::{Assignment, Model};
use crate::search::Options;
use crate::sharing::{Observer, SolveError, Statistics, Stop};
pub use audience::Audience;
use case::Case;
pub use minizinc::MiniZinc;
use minizinc::{Fidelity, Recompiled};
use mus::{Definitions, Effort, Inquiry, Suspects};
use page::Page;
use sections::{Sections, chosen};
#[cfg(test)]
pub use shortfall::check_rows;

/// For refuting or solving a model that was compiled again, which may have made it harder.
const RECHECK_EFFORT: Effort = Effort::Attempts(32);

/// A problem whose search has ended.
#[derive(Clone, Copy)]
pub struct Searched<'a> {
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

/// Says why there is no solution. The `observer` hears nothing new, but can stop the searches that
/// this takes.
pub fn explain(
    searched: Searched,
    wanted: Wanted,
    audience: &dyn Audience,
    observer: &mut dyn Observer,
) -> Result<(), SolveError> {
    let assumptions = searched.problem.assumptions.as_deref();
    if assumptions.is_none() && !wanted.conflict {
        return Ok(());
    }
    let mut explainer = Explainer { searched, audience, observer, minizinc: audience.minizinc() };
    let outcome =
        assumptions.map_or(Ok(()), |it| explainer.print_core(it, wanted.core_as_statistic));
    conclude(
        outcome.and_then(|()| if wanted.conflict { explainer.print_conflict() } else { Ok(()) }),
    )
}

/// Says what each constraint costs, near a solution.
pub fn price(
    searched: Searched,
    solution: &Assignment,
    audience: &dyn Audience,
    observer: &mut dyn Observer,
) -> Result<(), SolveError> {
    conclude(
        Explainer { searched, audience, observer, minizinc: audience.minizinc() }
            .print_prices(solution),
    )
}

fn conclude(outcome: Result<(), Stop>) -> Result<(), SolveError> {
    match outcome {
        Err(Stop::Failed(error @ SolveError::NoThread(_))) => {
            log::warn!("the explanation stops short: {error}");
            Ok(())
        }
        Err(Stop::Failed(error)) => Err(error),
        _ => Ok(()),
    }
}

struct Explainer<'a> {
    searched: Searched<'a>,
    audience: &'a dyn Audience,
    observer: &'a mut dyn Observer,
    minizinc: Option<MiniZinc>,
}

impl<'e> Explainer<'e> {
    fn inquiry<'a>(&'a mut self, model: &'a Model, definitions: &'a Definitions) -> Inquiry<'a> {
        let Searched { options, statistics, reports, .. } = self.searched;
        Inquiry::new((model, definitions), options, self.observer, (statistics, reports))
    }

    /// MiniZinc spells out the Booleans of the core's own line, but not those of a statistic.
    fn print_core(&mut self, assumptions: &[Assumption], as_statistic: bool) -> Result<(), Stop> {
        let (model, audience, all) =
            (&self.searched.problem.model, self.audience, Vec::from_iter(assumptions));
        audience.draft(write_core(&all));
        let minizinc = self.minizinc.as_mut().filter(|it| as_statistic && it.has_model_files());
        let expressions =
            minizinc.and_then(|it| it.assumed_expressions(audience).ok()).unwrap_or_default();
        let show = &mut |left: &[usize]| {
            let core = chosen(&all, left);
            let line =
                |it: &&Assumption| one_line(expressions.get(&it.name).unwrap_or(&it.name)) + "\n";
            audience.draft(write_core(&core));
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

    fn page(&self, statistic: &'static str) -> Page<'e> {
        Page::new(
            self.audience,
            statistic,
            self.minizinc.as_ref().is_some_and(MiniZinc::joins_comments),
        )
    }

    /// Offers `serves` ever less faithful copies of the model, until it takes one. Returns whether it has.
    fn with_copy(
        &mut self,
        mut serves: impl FnMut(&mut Self, &Problem, &Case) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let Some(mut minizinc) = self.minizinc.take().filter(MiniZinc::has_model_files) else {
            return Ok(false);
        };
        for fidelity in [Fidelity::Separate, Fidelity::Folded] {
            match minizinc.recompile(fidelity, self.audience) {
                Ok(Recompiled { mut problem, statements, assumed }) => {
                    problem.model.floats.precision = self.searched.problem.model.floats.precision;
                    if serves(self, &problem, &Case::new(&problem, &statements, &assumed))? {
                        return Ok(true);
                    }
                    log::info!("the answer is not found again once the model is compiled again");
                }
                Err(error) => log::info!("cannot compile the model again: {error}"),
            }
            if self.observer.progress(&self.searched.statistics).is_break() {
                return Err(Stop::Halted);
            }
            if fidelity == Fidelity::Separate {
                log::warn!(
                    "MiniZinc can't keep this model's constraints apart, so the explanation may \
                    show a constraint only by its effect on a domain, or miss it; -v says why"
                );
            }
        }
        Ok(false)
    }

    fn print_prices(&mut self, solution: &Assignment) -> Result<(), Stop> {
        let (original, page) = (self.searched.problem, &mut self.page("sensitivity"));
        if let Some(reason) = prices::lack(&original.model) {
            prices::print_lack(reason, page);
            return Ok(());
        }
        page.draft("The run ended before the prices were found.", [""; 0]);
        let is_printed = self.with_copy(|explainer, copy, case| {
            let (mut model, mut constraints) = (case.model.clone(), case.all_constraints());
            model.constraints.extend(prices::same_solution(original, solution, copy));
            constraints.extend(case.model.constraints.len()..model.constraints.len());
            let found =
                explainer.inquiry(&model, &case.definitions).solve(&constraints, RECHECK_EFFORT)?;
            Ok(found.map(|values| prices::print(copy, case, &values, page)).is_some())
        })?;
        if !is_printed {
            prices::print(original, &Case::new(original, &[], &HashMap::new()), solution, page);
        }
        Ok(())
    }

    fn print_conflict(&mut self) -> Result<(), Stop> {
        let page = &mut self.page("explanation");
        page.draft("The run ended before an explanation was found.", [""; 0]);
        if self.with_copy(|explainer, _, case| explainer.print_case(case, page, RECHECK_EFFORT))? {
            return Ok(());
        }
        let case = &Case::new(self.searched.problem, &[], &HashMap::new());
        if !self.print_case(case, page, Effort::Unlimited)? {
            page.print("No explanation was found.", [""; 0]);
        }
        Ok(())
    }

    /// Returns false, and prints nothing, unless the effort is enough to refute the case.
    fn print_case(&mut self, case: &Case, page: &mut Page, effort: Effort) -> Result<bool, Stop> {
        let mut inquiry = self.inquiry(&case.model, &case.definitions);
        let is_refuted = inquiry.refutes(&case.all_constraints(), effort)?;
        if is_refuted {
            Sections { case, inquiry, page }.print()?;
        }
        Ok(is_refuted)
    }
}
