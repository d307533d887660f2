//! Preparing a model for the workers: `Simplified`, `Analysed`, `Presolved`, and then its
//! `Structure` and `Plan`.
//!
//! Each stage is made from the one before, and never changes afterwards. Symmetries are looked for
//! in the first, and the flow is read from it, since reformulating would hide symmetries and
//! definitions.

use super::roles::may_have_portfolio;
use super::symmetries::{self, Analysed, Symmetries};
use crate::local::Landscape;
use crate::lower::Plan;
use crate::model::{Assignment, Model};
use crate::presolve::{self, Presolved, Simplified};
use crate::reach::Reach;
use crate::search::{Job, Options, Tuning};
use crate::sharing::Observer;
use crate::structure::flow::Flow;
use crate::structure::{LEAST_RANGE_IN_STEPS, Structure};

/// What presolve has to keep.
#[derive(Clone, Copy)]
pub enum Contract<'a> {
    EverySolution,
    /// An optimum, or a solution if there is no objective. An incumbent stays too.
    OneOptimum(Option<&'a Assignment>),
}

impl Contract<'_> {
    /// A search that follows the model has to meet the same solutions in the same order. A symmetry that the
    /// model declares, and a solution to debug with, are about all its solutions.
    pub fn of(model: &Model, options: &Options) -> Self {
        let lists = options.all_solutions && model.goal.objective().is_none();
        let is_directed =
            !model.search.hooks.is_empty() || (model.search.directs() && !options.free_search);
        let needs_all = lists
            || is_directed
            || options.no_presolve
            || options.known_solution.is_some()
            || !model.symmetries.is_empty();
        if needs_all { Self::EverySolution } else { Self::OneOptimum(None) }
    }

    pub fn may_drop_solutions(self) -> bool {
        matches!(self, Self::OneOptimum(_))
    }
}

/// What is worked out once for all workers.
pub struct Prepared<'a> {
    original: &'a Model,
    presolved: Presolved<'a>,
    symmetries: Symmetries,
    structure: Structure,
    plan: Plan,
    landscape: Option<Landscape>,
    tuning: Tuning,
}

impl<'a> Prepared<'a> {
    /// `None` if presolve shows that there is no solution.
    pub fn new(
        original: &'a Model,
        contract: Contract,
        options: &Options,
        tuning: Tuning,
        observer: &dyn Observer,
    ) -> Option<Self> {
        let simplified = match options.no_presolve {
            true => Simplified::unchanged(original),
            false => presolve::simplify(original).ok()?,
        };
        let simplified = match contract {
            Contract::EverySolution => simplified,

            Contract::OneOptimum(incumbent) => {
                simplified.reduce(incumbent, tuning.linear_part).ok()?
            }
        };
        let Analysed { simplified, symmetries } =
            symmetries::analyse(simplified, options, observer);
        let branched = original.search.steps.iter().flat_map(|it| original.branched_variables(it));
        let searched = branched.map(|it| simplified.representative(it));
        let flow = (may_have_portfolio(original, options) && has_open_integers(simplified.model()))
            .then(|| Flow::new(simplified.model(), searched));
        let representatives = || original.variables().map(|it| simplified.representative(it));
        let landscape = flow.flatten().map(|it| {
            Landscape::new(it, representatives().collect())
                .with_postsolve(simplified.postsolve().clone())
                .with_hints(original.search.hints())
        });
        let presolved =
            if options.no_presolve { simplified.finish() } else { simplified.reformulate() };
        log::info!("searching with {} constraints", presolved.model.constraints.len());
        let encodings = tuning.lowering.encodings;
        let structure = Structure::new(&presolved.model, encodings.threshold(LEAST_RANGE_IN_STEPS));
        log::debug!("recognised {structure}");
        let plan = Plan::new(&presolved.model, &structure, encodings);
        Some(Self { original, presolved, symmetries, structure, plan, landscape, tuning })
    }

    /// Finds the sum behind the objective, for a model that was left as it is written.
    pub fn with_cost(mut self) -> Self {
        self.presolved.cost = presolve::cost(&self.presolved.model);
        self
    }

    pub fn job(&'a self, options: &'a Options) -> Job<'a> {
        let Self { original: model, presolved, symmetries, structure, plan, landscape, tuning } =
            self;
        let reach = Reach::of(&presolved.model, tuning.lowering.implicit_bound);
        Job {
            model,
            origin: None,
            presolved,
            structure,
            plan,
            landscape: landscape.as_ref(),
            group: &symmetries.group,
            symmetry_time: symmetries.time,
            options,
            tuning: *tuning,
            witnesses: &[],
            may_shrink: false,
            start: None,
            reach,
        }
    }

    /// The model that the workers searched.
    pub fn into_model(self) -> Model {
        self.presolved.model.into_owned()
    }
}

/// Local search proposes only integers, so it has nothing to do in a model of floats alone.
fn has_open_integers(model: &Model) -> bool {
    !model.has_floats()
        || model.variables().any(|it| !model.is_float(it) && model.domain(it).fixed().is_none())
}
