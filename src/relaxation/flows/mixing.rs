//! Path inequalities (Van Roy and Wolsey, *Valid Inequalities and Separation for Uncapacitated Fixed
//! Charge Networks*). On a stock's balances they are the (l, S) inequalities of lot sizing.
//!
//! Each stage of a path says that some supplies must meet a demand, and the demands rise. Take the last
//! stage whose switches are all off. Its other supplies meet its demand, and each later stage has a switch
//! on. So a switch need count only for the further demand of the stages that it supplies.

use super::EPSILON;
use super::balance::{Balance, Cut, Remainder};
use super::network::Point;

/// A cut has to be violated by this part of its demand.
const LEAST_VIOLATION: f64 = 1e-3;

/// A column's distance from its lower bound, or from its upper.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Supply {
    column: u32,
    is_from_upper: bool,
}

/// `Σ coefficient · supply ≥ demand`, all of whose numbers are positive.
pub(super) struct Stage {
    supplies: Vec<(Supply, f64)>,
    demand: f64,
}

impl Stage {
    /// A term that would be negative is dropped, at the bound that favours the sum.
    pub fn of(sum: &Balance, point: &Point) -> Option<Self> {
        let (mut demand, mut supplies) = (Remainder::new(sum.bound - sum.error()), Vec::new());
        for &(column, coefficient) in &sum.terms {
            let (bounds, value) =
                (point.network.bounds[column as usize], point.values[column as usize]);
            let is_from_upper = match coefficient > 0.0 {
                true => bounds.high - value < EPSILON || bounds.low.is_infinite(),
                false => bounds.high - value < value - bounds.low,
            };
            demand.subtract(coefficient, if is_from_upper { bounds.high } else { bounds.low });
            if is_from_upper != (coefficient > 0.0) {
                supplies.push((Supply { column, is_from_upper }, coefficient.abs()));
                demand.subtract(coefficient.abs(), point.switch(column).map_or(0.0, |it| it.leak));
            }
        }
        Some(Self { supplies, demand: demand.least().filter(|&it| it > EPSILON)? })
    }
}

/// What some stages make of one supply.
struct Share {
    supply: Supply,
    /// Its largest coefficient.
    coefficient: f64,
    /// The further demand of the stages that it is in.
    demand: f64,
}

impl Share {
    /// What it adds to the cut's left side at the point: as itself, and by its switch. An integer without
    /// one is its own, since it is 0 or at least 1.
    fn values(&self, point: &Point) -> [f64; 2] {
        let Supply { column, is_from_upper } = self.supply;
        let (bounds, value) =
            (point.network.bounds[column as usize], point.values[column as usize]);
        let distance = if is_from_upper { bounds.high - value } else { value - bounds.low };
        let own = point.network.is_integer[column as usize].then_some(distance);
        let part = point.switch(column).filter(|_| !is_from_upper).map(|it| point.part(it)).or(own);
        [self.coefficient * distance, part.map_or(f64::INFINITY, |it| self.demand * it)]
    }
}

/// The stages' demands must rise.
fn shares(stages: &[&Stage]) -> Vec<Share> {
    let (mut shares, mut met) = (Vec::new(), 0.0);
    for stage in stages {
        let demand = stage.demand - std::mem::replace(&mut met, stage.demand);
        shares.extend(stage.supplies.iter().map(|&(supply, coefficient)| Share {
            supply,
            coefficient,
            demand,
        }));
    }
    shares.sort_by_key(|it| it.supply);
    shares.dedup_by(|next, kept| {
        if next.supply == kept.supply {
            kept.coefficient = kept.coefficient.max(next.coefficient);
            kept.demand += next.demand;
        }
        next.supply == kept.supply
    });
    shares
}

/// The most violated cut that it finds: it picks the last stage, and then leaves out those that only cost.
pub(super) fn separate(all: &[Stage], point: &Point, steps: &mut u64) -> Option<Cut> {
    let mut stages: Vec<&Stage> = Vec::new();
    for stage in all {
        if stages.last().is_none_or(|last| stage.demand > last.demand + EPSILON) {
            stages.push(stage);
        }
    }
    let mut violation = |stages: &[&Stage]| {
        *steps += stages.iter().map(|it| 10 * it.supplies.len() as u64).sum::<u64>();
        let values = shares(stages).into_iter().map(|it| it.values(point));
        stages[stages.len() - 1].demand - values.map(|[a, b]| a.min(b)).sum::<f64>()
    };
    let mut ends =
        |length: usize| violation(&stages[..length]).max(violation(&stages[length - 1..length]));
    let (_, length) =
        (1..=stages.len()).map(|it| (ends(it), it)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    stages.truncate(length);
    let mut best = violation(&stages);
    for at in (0..length - 1).rev() {
        let removed = stages.remove(at);
        match violation(&stages) {
            better if better > best + EPSILON => best = better,
            _ => stages.insert(at, removed),
        }
    }
    let demand = stages[stages.len() - 1].demand;
    (best > LEAST_VIOLATION * demand).then(|| cut(&stages, demand, point))
}

fn cut(stages: &[&Stage], demand: f64, point: &Point) -> Cut {
    let mut cut = Cut::new(demand);
    for share in shares(stages) {
        let Supply { column, is_from_upper } = share.supply;
        let (bounds, [as_itself, by_switch]) =
            (point.network.bounds[column as usize], share.values(point));
        let (sign, origin) = if is_from_upper { (-1.0, bounds.high) } else { (1.0, bounds.low) };
        match point.switch(column).filter(|_| !is_from_upper) {
            Some(switch) if by_switch <= as_itself => cut.add_switch(share.demand, switch),
            None if point.network.is_integer[column as usize] => {
                cut.add(sign * share.demand.min(share.coefficient), column, origin)
            }
            _ => cut.add(sign * share.coefficient, column, origin),
        }
    }
    cut
}
