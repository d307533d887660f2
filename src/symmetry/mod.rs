//! Finds the symmetries of a model, and maps nogoods through them.
//!
//! `terms` and `detection` make a graph of the model and find its automorphisms; `claims` and
//! `tabulation` serve the annotations. What is confirmed becomes a [`Group`], which [`Images`]
//! applies during the search.

mod budget;
mod claims;
mod description;
mod detection;
mod facts;
mod families;
mod group;
mod images;
mod leaders;
mod nogood;
mod permutation;
mod tabulation;
mod terms;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub use group::Group;
pub use images::Images;
pub use leaders::keep_leaders;
#[cfg(test)]
pub use tests::{check_symmetries, count_copies};

use crate::model::{Model, Symmetry, VarId};
use budget::Budget;
use detection::Detector;
use permutation::Class;
use terms::Ceiling;

/// The budget for building the graph of a model that declares no symmetry, and separately for
/// refining it and for detecting symmetries in any graph. Raising it finds those of larger models,
/// and delays the search of every large model that has none.
const DETECTION_WORK: usize = 12_000_000;
/// The same for a model that declares symmetries, and also the budget for confirming them all. It
/// is larger because the user has said that there is something to find.
const CONFIRMATION_WORK: usize = 400_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub detects: bool,
    /// Whether a symmetry has to take printed variables to printed ones.
    pub keeps_outputs: bool,
}

/// The symmetries that a model has been shown to have.
#[derive(Default)]
pub struct Findings {
    classes: Vec<Class>,
    /// The variables whose images are unknown under some of the symmetries.
    opaque: BTreeSet<VarId>,
    /// The objective as a ceiling, if a symmetry renames the values below it.
    ceiling: Option<Ceiling>,
    /// The annotations that can't be used.
    pub unconfirmed: Vec<&'static str>,
}

pub fn find(model: &Model, settings: Settings) -> Findings {
    let mut findings = Findings::default();
    let work = match model.symmetries[..] {
        [] if !settings.detects => return findings,
        [] => DETECTION_WORK,
        _ => CONFIRMATION_WORK,
    };
    let marked = if settings.keeps_outputs { &model.outputs[..] } else { &[] };
    let graph = detection::build(model, marked, &mut Budget(work));
    let mut detector = graph.as_ref().and_then(|graph| Detector::new(graph, &mut Budget(work)));
    findings.confirm_all(model, detector.as_mut());
    if let Some(detector) = detector.as_mut().filter(|_| settings.detects) {
        detector.detect(&mut findings.classes, &mut Budget(DETECTION_WORK));
    }
    let renames_levels = findings.classes.iter().flatten().any(|it| !it.levels.is_empty());
    if renames_levels && let Some((ceiling, _)) = graph.as_ref().and_then(|graph| graph.ceiling) {
        findings.ceiling = Some(ceiling);
        findings.opaque.extend(model.goal.objective().filter(|&it| it != ceiling.top));
    }
    findings.drop_unusable();
    findings
}

impl Findings {
    pub fn group(&self, model: &Model) -> Group {
        if self.classes.is_empty() {
            return Group::default();
        }
        Group::new(&self.classes, self.opaque.clone(), self.ceiling, model)
    }

    pub fn class_count(&self) -> usize {
        self.classes.len()
    }

    /// A line for each class of symmetries, in the names of the printed variables.
    pub fn describe(
        &self,
        model: &Model,
        name: impl Fn(VarId) -> String,
    ) -> impl Iterator<Item = String> {
        let printed: BTreeSet<VarId> = model.outputs.iter().copied().collect();
        (self.classes.iter())
            .map(move |it| description::describe(it, |it| printed.contains(&it), &name))
    }

    /// Each claim gets a budget of its own, so that a false one doesn't starve the others.
    fn confirm_all(&mut self, model: &Model, mut detector: Option<&mut Detector>) {
        if model.symmetries.is_empty() {
            return;
        }
        let (allowance, mut left) = (tabulation::allowance(model), CONFIRMATION_WORK);
        for symmetry in &model.symmetries {
            let mut budget = Budget(allowance.min(left));
            left -= budget.0;
            if self.confirm(symmetry, model, detector.as_deref_mut(), &mut budget).is_none() {
                self.unconfirmed.push(symmetry.annotation);
            }
            left += budget.0;
        }
    }

    fn confirm(
        &mut self,
        symmetry: &Symmetry,
        model: &Model,
        detector: Option<&mut Detector>,
        budget: &mut Budget,
    ) -> Option<()> {
        let claimed = claims::permutations(&symmetry.claim, model)?;
        if let Some(class) = detector.and_then(|detector| detector.confirm(&claimed, budget)) {
            self.classes.push(class);
            return Some(());
        }
        let mut named = BTreeSet::new();
        symmetry.clone().visit_variables(|variable| _ = named.insert(*variable));
        named.retain(|&variable| model.domain(variable).fixed().is_none());
        self.opaque.extend(tabulation::confirm(&claimed, &named, model, budget)?);
        self.classes.push(claimed);
        Some(())
    }

    /// Drops the symmetries that move only opaque variables, or that swap an opaque one with one
    /// that isn't. An image on an opaque variable couldn't be mapped again.
    fn drop_unusable(&mut self) {
        let is_opaque = |variable| self.opaque.contains(&variable);
        for class in &mut self.classes {
            class.retain(|permutation| {
                permutation.links().any(|(from, _)| !is_opaque(from))
                    && permutation.links().all(|(from, to)| is_opaque(from) == is_opaque(to))
            });
        }
        self.classes.retain(|class| !class.is_empty());
    }
}
