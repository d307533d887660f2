//! The branchers that need no LP, and the choice among them.

use std::sync::Arc;

use super::run::{Phases, Run};
use super::steps::ObjectiveSteps;
use crate::engine::{Atom, Engine, Snapshot};
use crate::search::branching::{AnnotatedSearch, Brancher, DiverseSearch, FreeSearch, OrderSearch};
use crate::symmetry::Images;

/// How far the search may depart from the model's annotation.
pub(super) enum Mode {
    /// The search follows the annotation exactly.
    Annotation,
    /// The search may prefer the guide's values, and ask for larger improvements of the objective.
    Free,
    /// Like `Free`, with strategies taking turns. One of them needs this brancher for random
    /// orders.
    Portfolio(Box<DiverseSearch>),
}

/// The next atom to decide.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub atom: Atom,
    /// Whether the model's annotation chose it.
    pub is_annotated: bool,
}

impl From<Atom> for Decision {
    fn from(atom: Atom) -> Self {
        Self { atom, is_annotated: false }
    }
}

pub(super) struct Branchers {
    pub mode: Mode,
    /// The solution whose values free search tries first. In a worker that is the incumbent.
    pub guide: Option<Arc<Snapshot>>,
    pub steps: ObjectiveSteps,
    pub annotation: AnnotatedSearch,
    pub orders: OrderSearch,
    /// Fixes whatever the others leave open.
    pub free: FreeSearch,
}

impl Branchers {
    pub fn new(
        steps: ObjectiveSteps,
        annotation: AnnotatedSearch,
        orders: OrderSearch,
        free: FreeSearch,
    ) -> Self {
        Self { mode: Mode::Annotation, guide: None, steps, annotation, orders, free }
    }

    /// Asks the run's own `brancher`, and then activity-based search. `None` means that every
    /// integer is fixed.
    pub fn decide(
        &mut self,
        &Run { brancher, phases, .. }: &Run,
        images: Option<&Images>,
        engine: &mut Engine,
    ) -> Option<Decision> {
        let Self { mode, guide, annotation, orders, free, .. } = self;
        let guide = guide
            .as_deref()
            .filter(|_| phases == Phases::Guided && !matches!(mode, Mode::Annotation));
        let mut chosen = None;
        if brancher == Brancher::Annotation
            && let Some(atom) = annotation.next_decision(&mut engine.state)
        {
            return Some(Decision { atom, is_annotated: true });
        } else if brancher == Brancher::Orders {
            chosen = orders.next_decision(guide, engine);
        } else if let (Brancher::Diverse, Mode::Portfolio(diverse)) = (brancher, mode) {
            // A wrong value for a narrow integer can take for ever to refute while wide integers
            // are open, so every other diverse run halves the wide ones first.
            if diverse.starts_wide
                && let Some(half) = free.splitting.split(None, &mut engine.state)
            {
                return Some(half.into());
            }
            chosen = diverse.next_decision(&mut engine.state);
        }
        let atom = chosen.or_else(|| free.next_decision(guide, engine))?;
        let split = free.splitting.replace(atom, guide, &mut engine.state);
        // Excluding one of several interchangeable values breaks their symmetry and fixes nothing,
        // so the images may ask to assign one instead.
        let assignment = || images.filter(|_| chosen.is_none())?.assignment(atom, &engine.state);
        Some(split.or_else(assignment).unwrap_or(atom).into())
    }
}
