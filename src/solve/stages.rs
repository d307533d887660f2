//! Preparing a model for the workers: `Simplified`, then `Analysed`, then `Prepared`.
//!
//! Each stage consumes the one before. Symmetries can only be looked for in the first, since
//! reformulating would hide them, and only the last can be searched.

use super::symmetries::{self, Analysed, Symmetries};
use crate::lower::Store;
use crate::model::Model;
use crate::presolve::{self, Presolved, Simplified};
use crate::reach::Reach;
use crate::search::{Job, Options, Tuning};
use crate::sharing::Observer;

/// What is worked out once for all workers.
pub struct Prepared<'a> {
    original: &'a Model,
    presolved: Presolved<'a>,
    symmetries: Symmetries,
    store: Store,
}

impl<'a> Prepared<'a> {
    /// `None` if presolve shows that there is no solution.
    pub fn new(model: &'a Model, options: &Options, observer: &dyn Observer) -> Option<Self> {
        let simplified = match options.no_presolve {
            true => Simplified::unchanged(model),
            false => presolve::simplify(model).ok()?,
        };
        Some(Self::after(symmetries::analyse(simplified, options, observer), options))
    }

    fn after(Analysed { simplified, symmetries }: Analysed<'a>, options: &Options) -> Self {
        let original = simplified.original();
        let presolved =
            if options.no_presolve { simplified.finish() } else { simplified.reformulate() };
        log::info!("searching with {} constraints", presolved.model.constraints.len());
        Self { original, presolved, symmetries, store: Store::default() }
    }

    pub fn job(&'a self, options: &'a Options, tuning: Tuning) -> Job<'a> {
        let Self { original: model, presolved, symmetries: Symmetries { group, time }, store } =
            self;
        let reach = Reach::of(&presolved.model, tuning.lowering.implicit_bound);
        Job {
            model,
            origin: None,
            presolved,
            store,
            group,
            symmetry_time: *time,
            options,
            tuning,
            witnesses: &[],
            reach,
        }
    }

    /// The model that the workers searched.
    pub fn into_model(self) -> Model {
        self.presolved.model.into_owned()
    }
}
