//! Cuts for fixed charges: flows that a Boolean switches on, in rows that balance or limit them.
//!
//! `make ≤ 900 · run` lets the LP pay for a hundredth of a set-up. These cuts replace the 900 by what
//! the flow can be needed for. We add up rows along a path, as through the periods of a stock. Each sum
//! gives a flow `cover`, and all of them together a `mixing` inequality.
//!
//! They only add, subtract and compare. So they are exact on whole numbers, and serve integer and
//! continuous flows alike.

mod balance;
mod cover;
mod mixing;
mod network;
#[cfg(test)]
mod tests;

use super::any_row::AnyRow;
use balance::Balance;
pub use network::Network;
use network::Point;

/// A path adds up at most 12 rows. Longer ones give denser cuts, which are seldom violated.
const LONGEST_PATH: usize = 12;
/// A round starts no further path after this many steps. The next goes on where it stopped.
const MOST_STEPS: u64 = 30_000_000;
/// Values closer than this count as equal. It only steers the search.
const EPSILON: f64 = 1e-6;

impl Network {
    /// Cuts that the `values` violate. The steps are added to `steps`.
    pub fn separate(&mut self, values: &[f64], steps: &mut u64) -> Vec<AnyRow> {
        let (point, deadline) = (Point::new(self, values), *steps + MOST_STEPS);
        let (mut cuts, mut next) = (Vec::new(), self.next_start);
        *steps += self.size() as u64;
        for _ in 0..self.sides.len() {
            next = (next + 1) % self.sides.len();
            if point.may_start_at(next) {
                cuts.extend(point.along_path(next, steps));
            }
            if *steps > deadline {
                break;
            }
        }
        self.next_start = next;
        cuts
    }
}

impl Point<'_> {
    /// The deepest flow cover and the deepest mixing inequality on the path from a row.
    fn along_path(&self, first: usize, steps: &mut u64) -> impl Iterator<Item = AnyRow> + use<> {
        let (mut sum, mut path) = (Balance::default(), Vec::new());
        let (mut stages, mut cover) = (Vec::new(), None);
        let mut next = Some((first, 1.0));
        while let Some((side, multiplier)) = next.filter(|_| path.len() < LONGEST_PATH) {
            sum.add(&self.network.sides[side], multiplier, &self.network.bounds);
            path.push(self.network.sides[side].row);
            *steps += 30 * sum.terms.len() as u64;
            stages.extend(mixing::Stage::of(&sum, self));
            cover = cover.or_else(|| cover::separate(&sum, self, steps));
            next = self.continuation(&sum, &path);
        }
        let mixed = mixing::separate(&stages, self, steps);
        let cuts = [cover, mixed].map(|cut| cut?.finish(self.network));
        cuts.into_iter().flatten()
    }

    /// The row and the multiplier that cancel the flow which a cut would lose most by.
    fn continuation(&self, sum: &Balance, path: &[usize]) -> Option<(usize, f64)> {
        let network = self.network;
        let cancelling = |&(column, coefficient): &(u32, f64)| {
            let loss = coefficient.abs() * self.room(column);
            let has_switch = coefficient > 0.0 && self.switch(column).is_some();
            let sides =
                network.sides_of[column as usize].iter().filter(|_| loss > EPSILON && !has_switch);
            let fits = |it: &&(usize, f64)| {
                it.1 * coefficient < 0.0 && !path.contains(&network.sides[it.0].row)
            };
            let &(side, own) =
                sides.filter(fits).min_by(|a, b| self.slacks[a.0].total_cmp(&self.slacks[b.0]))?;
            let multiplier = -coefficient / own;
            (multiplier * self.slacks[side] < loss).then_some((loss, side, multiplier))
        };
        let best = sum.terms.iter().filter_map(cancelling).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((best.1, best.2))
    }
}
