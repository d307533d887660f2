//! Chooses a few cuts from a nested family, which has one for each prefix of some order.

use super::LEAST_VIOLATION;

/// Takes the efficacy of each prefix, and returns the lengths that are worth a cut, ascending.
/// Prefixes of similar length give nearly the same cut, so only the best violated one is taken from
/// each of the ranges 1, 2 to 3, 4 to 7, and so on.
pub(super) fn promising_lengths(efficacies: impl Iterator<Item = f64>) -> Vec<usize> {
    let violated: Vec<(usize, f64)> =
        (1..).zip(efficacies).filter(|it| it.1 > LEAST_VIOLATION).collect();
    let bands = violated.chunk_by(|a, b| a.0.ilog2() == b.0.ilog2());
    bands.filter_map(|band| band.iter().max_by(|a, b| a.1.total_cmp(&b.1))).map(|it| it.0).collect()
}
