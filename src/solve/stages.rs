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
use crate::model::Model;
use crate::presolve::{self, Presolved, Simplified};
use crate::reach::Reach;
use crate::search::{Job, Options, Tuning};
use crate::sharing::Observer;
use crate::structure::flow::Flow;
use crate::structure::{LEAST_RANGE_IN_STEPS, Structure};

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
        options: &Options,
        tuning: Tuning,
        observer: &dyn Observer,
    ) -> Option<Self> {
        let simplified = match options.no_presolve {
            true => Simplified::unchanged(original),
            false => presolve::simplify(original).ok()?,
        };
        let Analysed { simplified, symmetries } =
            symmetries::analyse(simplified, options, observer);
        let branched = original.search.steps.iter().flat_map(|it| original.branched_variables(it));
        let searched = branched.map(|it| simplified.representative(it));
        let flow =
            may_have_portfolio(original, options).then(|| Flow::new(simplified.model(), searched));
        let representatives = || original.variables().map(|it| simplified.representative(it));
        let landscape = flow.flatten().map(|it| Landscape::new(it, representatives().collect()));
        let presolved =
            if options.no_presolve { simplified.finish() } else { simplified.reformulate() };
        log::info!("searching with {} constraints", presolved.model.constraints.len());
        let encodings = tuning.lowering.encodings;
        let structure = Structure::new(&presolved.model, encodings.threshold(LEAST_RANGE_IN_STEPS));
        log::debug!("recognised {structure}");
        let plan = Plan::new(&presolved.model, &structure, encodings);
        Some(Self { original, presolved, symmetries, structure, plan, landscape, tuning })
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
            reach,
        }
    }

    /// The model that the workers searched.
    pub fn into_model(self) -> Model {
        self.presolved.model.into_owned()
    }
}
