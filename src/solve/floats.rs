//! Searching a model with floats: it is rewritten, and what is found is told in its own terms.

use std::ops::ControlFlow;

use super::listing::{Entry, Listing};
use super::unbounded::{self, Verdict};
use crate::model::{Assignment, Goal, Model, Number, Pair, VarId, Violation};
use crate::presolve::floats::{Origin, rewrite};
use crate::search::{Options, Tuning};
use crate::sharing::{Gap, Observer, SolveError, Statistics, Status, Technique};

/// Any model with one goal.
pub fn search(
    model: &Model,
    options: &Options,
    tuning: Tuning,
    known: &[Vec<Pair>],
    observer: &mut dyn Observer,
) -> Result<Verdict, SolveError> {
    if !model.has_floats() {
        return unbounded::search(model, None, options, tuning, known, observer);
    }
    let mut rewritten = rewrite(model);
    log::info!("{} floats are continuous", rewritten.model.floats.variables.len());
    let lists = options.all_solutions && model.goal == Goal::Satisfy;
    let listing = Listing::new(model, &rewritten, lists);
    rewritten.model.outputs = listing.enumerated();

    let mut options = options.clone();
    let mut gap = Gap::default();
    if model.has_float_objective() {
        (gap, options.cut_levels) = (std::mem::take(&mut options.gap), None);
    }
    let translate =
        |pairs: &Vec<Pair>| pairs.iter().map(|&pair| rewritten.translate(pair)).collect();
    let known: Vec<_> = known.iter().map(translate).collect();
    let origin = Origin::new(model, &rewritten);
    let mut translator = Translator {
        observer,
        origin,
        gap,
        listing,
        objective: None,
        latest: None,
        violation: None,
    };
    let mut verdict = unbounded::search(
        &rewritten.model,
        Some(origin),
        &options,
        tuning,
        &known,
        &mut translator,
    )?;
    if translator.listing.start_over() {
        let plain = Model { outputs: translator.listing.enumerated(), ..rewritten.model.clone() };
        verdict =
            unbounded::search(&plain, Some(origin), &options, tuning, &known, &mut translator)?;
    }
    translator.violation.map_or(Ok(()), Err)?;
    if translator.listing.is_partial
        && translator.latest.is_some()
        && verdict.status == Status::Exhausted
    {
        verdict.status = Status::Incomplete;
    }
    let settle = |found: Assignment| match translator.latest {
        Some((latest, settled)) if latest == found => Ok(settled),
        _ => origin.settle(&found),
    };
    Ok(Verdict { incumbent: verdict.incumbent.map(settle).transpose()?, ..verdict })
}

/// Tells the observer of the rewritten model's solutions and bounds, in the original's terms.
struct Translator<'a> {
    observer: &'a mut dyn Observer,
    origin: Origin<'a>,
    /// At which to stop, if the objective is a float.
    gap: Gap,
    listing: Listing,
    /// That of the best solution, as the search has it and as it is printed.
    objective: Option<(i64, i64)>,
    /// The last solution that was passed on, as it was found and as it was settled.
    latest: Option<(Assignment, Assignment)>,
    violation: Option<Violation>,
}

impl Translator<'_> {
    fn restate(&self, statistics: &Statistics) -> Statistics {
        let Origin { model, rewritten, .. } = self.origin;
        let bound = model.goal.objective().zip(statistics.objective_bound);
        let bound = bound.map(|(objective, bound)| match self.objective {
            Some((found, printed)) if found == bound => printed,
            _ => rewritten.original_value(objective, bound),
        });
        // A float without a bound has the end of the doubles, or nearly so.
        let is_bound =
            |&it: &i64| Number::new(it, model.has_float_objective()).real().abs() < f64::MAX;
        let mut techniques = statistics.techniques;
        techniques.insert_if(rewritten.has_multiples(), Technique::Multiples);
        Statistics { objective_bound: bound.filter(is_bound), techniques, ..*statistics }
    }

    /// A gap that is closed doesn't count, since the proof is then a step away.
    fn stop_within_gap(&self, statistics: &Statistics) -> ControlFlow<()> {
        let pair =
            self.objective.map(|it| it.1).zip(statistics.objective_bound).filter(|it| it.0 != it.1);
        let gap = pair.map(|(objective, bound)| {
            Gap::between(Number::new(objective, true), Number::new(bound, true))
        });
        match self.gap != Gap::default() && gap.is_some_and(|it| it.is_within(self.gap)) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

impl Observer for Translator<'_> {
    fn solution(&mut self, found: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        let Origin { model, rewritten, .. } = self.origin;
        let values = match self.origin.settle(found) {
            Ok(values) => values,
            Err(violation) => {
                self.violation = Some(violation);
                return ControlFlow::Break(());
            }
        };
        match self.listing.enter(found, values.of(&model.outputs)) {
            Entry::New => {}
            Entry::Repeat => return self.progress(statistics),
            Entry::Undecided => return ControlFlow::Break(()),
        }
        self.objective =
            model.goal.objective().map(|it| (found[rewritten.representative(it)], values[it]));
        let statistics = self.restate(statistics);
        let (_, values) = self.latest.insert((found.clone(), values));
        self.observer.solution(values, &statistics)?;
        self.stop_within_gap(&statistics)
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        let statistics = self.restate(statistics);
        self.observer.progress(&statistics)?;
        self.stop_within_gap(&statistics)
    }

    fn preview(&mut self, values: &Assignment) {
        if let Ok(values) = self.origin.settle(values) {
            self.observer.preview(&values);
        }
    }

    fn name(&self, variable: VarId) -> Option<String> {
        self.observer.name(variable)
    }
}
