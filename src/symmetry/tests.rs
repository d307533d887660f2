//! Applying symmetries to whole solutions, for the checks against brute force.

use std::collections::BTreeSet;

use super::{Findings, Settings, find};
use crate::model::{Assignment, Model, Pair};

/// A solution without its opaque variables.
type Pairs = BTreeSet<Pair>;

fn findings_and_pairs(model: &Model, solutions: &[Assignment]) -> (Findings, BTreeSet<Pairs>) {
    let findings = find(model, Settings { detects: true, keeps_outputs: true });
    let known: Vec<_> = model.variables().filter(|it| !findings.opaque.contains(it)).collect();
    let pairs = |values: &Assignment| known.iter().map(|&it| (it, values[it])).collect();
    (findings, solutions.iter().map(pairs).collect())
}

fn images(solution: &Pairs, findings: &Findings) -> Vec<Pairs> {
    let permutations = findings.classes.iter().flatten();
    permutations.map(|it| solution.iter().map(|&pair| it.of_pair(pair)).collect()).collect()
}

/// Checks that the symmetries found in a satisfaction problem keep its `solutions` among
/// themselves. Returns how many classes there are.
pub fn check_symmetries(model: &Model, solutions: &[Assignment]) -> usize {
    let (findings, solutions) = findings_and_pairs(model, solutions);
    for image in solutions.iter().flat_map(|solution| images(solution, &findings)) {
        assert!(solutions.contains(&image), "{image:?} by {:?} in {model:?}", findings.classes);
    }
    findings.classes.len()
}

/// How many assignments the model's symmetries make of some `solutions`.
pub fn count_copies(model: &Model, solutions: &[Assignment]) -> usize {
    let (findings, mut reached) = findings_and_pairs(model, solutions);
    let mut pending = Vec::from_iter(reached.clone());
    while let Some(solution) = pending.pop() {
        let copies = images(&solution, &findings).into_iter();
        pending.extend(copies.filter(|copy| reached.insert(copy.clone())));
    }
    reached.len()
}
