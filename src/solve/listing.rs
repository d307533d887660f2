//! Listing the solutions of a model with floats: which integers tell them apart, and whether the
//! list is complete.

use hashbrown::HashSet;

use crate::model::{Assignment, Model, VarId};
use crate::presolve::floats::{Cases, Rewritten, sources_of_printed_floats};

/// What a solution is to the list.
pub(super) enum Entry {
    New,
    Repeat,
    /// Its case leaves a printed float a choice, so the search has to [start over].
    ///
    /// [start over]: Listing::start_over
    Undecided,
}

#[derive(Default)]
pub(super) struct Listing {
    /// The printed variables of the rewritten model.
    integers: Vec<VarId>,
    /// Hidden integers that decide the printed floats.
    sources: Vec<VarId>,
    /// Present for as long as each solution has to show that they do.
    cases: Option<Cases>,
    /// Whether other values of the printed floats may go with the same integers.
    pub is_partial: bool,
    /// What was printed, if the sources may tell solutions apart that look the same.
    printed: Option<HashSet<Vec<i64>>>,
    /// The printed integers of the solutions that cases have decided.
    covered: HashSet<Vec<i64>>,
}

impl Listing {
    /// `lists` says whether all solutions are wanted.
    pub fn new(original: &Model, rewritten: &Rewritten, lists: bool) -> Self {
        let mut listing = Self { integers: rewritten.model.outputs.clone(), ..Self::default() };
        if !lists {
            return listing;
        }
        let sources = sources_of_printed_floats(original, rewritten).or_else(|| {
            listing.cases = Cases::new(&rewritten.model, &original.outputs);
            listing.cases.as_ref().map(|cases| cases.sources.clone())
        });
        listing.is_partial = sources.is_none();
        let all = [&listing.integers[..], &sources.unwrap_or_default()].concat();
        listing.sources = rewritten.discrete(&all).split_off(listing.integers.len());
        listing.printed = (!listing.sources.is_empty()).then(HashSet::new);
        listing
    }

    /// The variables of the rewritten model whose assignments the search has to enumerate.
    pub fn enumerated(&self) -> Vec<VarId> {
        [&self.integers[..], &self.sources].concat()
    }

    /// Takes a solution of the rewritten model, and the values that it would print.
    pub fn enter(&mut self, solution: &Assignment, shown: impl Iterator<Item = i64>) -> Entry {
        let integers = || Vec::from_iter(solution.of(&self.integers));
        match &self.cases {
            Some(cases) if !cases.decide(solution) => {
                self.is_partial = true;
                return Entry::Undecided;
            }
            Some(_) => _ = self.covered.insert(integers()),
            None if !self.covered.is_empty() && self.covered.contains(&integers()) => {
                return Entry::Repeat;
            }
            None => {}
        }
        match self.printed.as_mut().is_none_or(|printed| printed.insert(shown.collect())) {
            true => Entry::New,
            false => Entry::Repeat,
        }
    }

    /// Whether a case was undecided. The list can't be complete then, and going through all other
    /// cases might take for ever, so from now on only the printed integers tell solutions apart.
    pub fn start_over(&mut self) -> bool {
        let has_failed = self.is_partial && self.cases.take().is_some();
        if has_failed {
            (self.sources, self.printed) = (Vec::new(), None);
        }
        has_failed
    }
}
