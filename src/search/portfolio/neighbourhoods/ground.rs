//! What all kinds of neighbourhood on one worker share.

use super::decisions::Decisions;
use super::graph::{ConstraintGraph, DecisionGraph};
use super::switch::Switch;
use crate::search::worker::Worker;

pub struct Ground<'a> {
    /// On the decisions that the model names.
    pub stated: DecisionGraph<'a>,
    /// On those and all others that don't follow from them, if there are any.
    complete: Option<DecisionGraph<'a>>,
    /// Whether to keep the complete decisions. With the stated ones alone, the rest of the model may still
    /// be too hard for a short run. With all, it may be too rigid to improve.
    pub(super) keeps_all: Switch,
    /// Whether to leave the Booleans free that are false in the incumbent. If each choice is a row of
    /// Booleans with one true, keeping the false ones forces the freed true one back.
    pub(super) frees_false: Switch,
}

impl<'a> Ground<'a> {
    pub fn new(constraints: &'a ConstraintGraph, worker: &Worker) -> Self {
        let stated = Decisions::stated(worker);
        let complete = stated.completed(worker);
        Self {
            keeps_all: Switch::new(complete.is_some()),
            frees_false: Switch::new(2 * stated.boolean_count() > stated.ints.len()),
            stated: DecisionGraph::new(constraints, stated),
            complete: complete.map(|it| DecisionGraph::new(constraints, it)),
        }
    }

    pub(super) fn graph(&self, keeps_all: bool) -> &DecisionGraph<'a> {
        self.complete.as_ref().filter(|_| keeps_all).unwrap_or(&self.stated)
    }
}
