//! Minimal conflicts and corrections of random models without solutions. An oracle decides each
//! answer again, and each set that differs from it by one group.

mod discrete;
mod floats;

use super::harness::Record;
use crate::explain::mus::{Definitions, Effort, Inquiry, Subset, Suspects};
use crate::model::Model;
use crate::search::Options;
use crate::sharing::Statistics;

/// Whether the constraints at these positions have a solution.
type Oracle = Box<dyn Fn(&[usize]) -> bool>;

/// A model without solutions, with most of its constraints in groups.
struct Trial {
    /// Says how to draw it again, and what it is.
    label: String,
    model: Model,
    definitions: Definitions,
    groups: Vec<Vec<usize>>,
    held: Vec<usize>,
    oracle: Oracle,
    /// Whether the solver may fail to decide a part of it, and then has to say so.
    is_delicate: bool,
}

impl Trial {
    fn has_solution(&self, is_kept: impl Fn(usize) -> bool) -> bool {
        let kept = (0..self.groups.len()).filter(|&it| is_kept(it));
        let indices = kept.flat_map(|group| &self.groups[group]).chain(&self.held);
        (self.oracle)(&Vec::from_iter(indices.copied()))
    }

    fn ask<T>(&self, question: impl FnOnce(&mut Inquiry, &Suspects) -> T) -> T {
        let groups = self.groups.iter().map(Vec::as_slice).collect();
        let (subject, observer) = ((&self.model, &self.definitions), &mut Record::default());
        let inquiry =
            &mut Inquiry::new(subject, &Options::default(), observer, (Statistics::default(), 0));
        question(inquiry, &Suspects { groups, held: self.held.clone() })
    }

    /// Returns the size of the conflict.
    fn check_conflict(&self) -> usize {
        let label = &self.label;
        let on_shrink = &mut |left: &[usize]| {
            let has_solution = self.has_solution(|it| left.contains(&it));
            assert!(!has_solution, "the conflict {left:?} has a solution: {label}");
        };
        let found = self.ask(|it, suspects| it.find_mus(suspects, Effort::Unlimited, on_shrink));
        let Subset { members, is_minimal } = found.expect(label);
        on_shrink(&members);
        assert!(is_minimal || self.is_delicate, "the conflict {members:?} is in doubt: {label}");
        for &member in members.iter().filter(|_| is_minimal) {
            let is_needed = self.has_solution(|it| it != member && members.contains(&it));
            assert!(is_needed, "the conflict {members:?} doesn't need {member}: {label}");
        }
        members.len()
    }

    /// Returns the size of the correction, which is 0 if the held constraints leave none.
    fn check_correction(&self) -> usize {
        let label = &self.label;
        let found = self.ask(|it, suspects| it.find_mcs(suspects, Effort::Unlimited)).expect(label);
        let is_missed = found.is_none() && self.has_solution(|_| false);
        assert!(!is_missed || self.is_delicate, "no correction is found: {label}");
        let Some(Subset { members, is_minimal }) = found else { return 0 };
        let is_enough = self.has_solution(|it| !members.contains(&it));
        assert!(is_enough, "the correction {members:?} leaves no solution: {label}");
        assert!(is_minimal || self.is_delicate, "the correction {members:?} is in doubt: {label}");
        for &member in members.iter().filter(|_| is_minimal) {
            let is_needed = !self.has_solution(|it| it == member || !members.contains(&it));
            assert!(is_needed, "the correction {members:?} doesn't need {member}: {label}");
        }
        members.len()
    }
}
