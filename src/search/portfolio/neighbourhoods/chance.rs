//! The random draws that several kinds of neighbourhood make.

/// An index, with a chance in proportion to its weight.
pub(super) fn draw(weights: impl Iterator<Item = f64> + Clone, rng: &mut fastrand::Rng) -> usize {
    let mut left = rng.f64() * weights.clone().sum::<f64>();
    let is_drawn = |weight| {
        left -= weight;
        left < 0.0
    };
    weights.into_iter().position(is_drawn).unwrap_or(0)
}

/// For each of `length` things, its place in the order in which they are freed. Half of the time
/// that order is random. Otherwise it starts at a random one and goes round, so that the first few
/// form a window.
pub(super) fn ranks(length: usize, rng: &mut fastrand::Rng) -> Vec<usize> {
    let mut ranks: Vec<usize> = (0..length).collect();
    if rng.bool() {
        rng.shuffle(&mut ranks);
    } else {
        ranks.rotate_left(rng.usize(..length));
    }
    ranks
}
