//! What the open features are still sure to cost: the forward costs of the paper's section 5.1.
//!
//! All costs are doubled, so that two features can share a soft precedence's weight evenly.

use super::closure::{Closure, Paths};
use crate::graph::Bits;

/// How `soft_prec` bounds the weight that is yet to be dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ForwardCost {
    None,
    /// The lightest feature of each component of the incompatible pairs.
    Fc1,
    /// The λ lightest.
    Fc2,
    /// The cheapest, with its soft precedences.
    Fc3,
    /// The λ cheapest.
    Fc4,
    /// A packing of cliques and cycles.
    #[default]
    Packing,
}

/// Some features of which at least `losses` have to be dropped. No two groups charge for the same
/// weight.
#[derive(Clone, Copy)]
pub(super) struct Group<const W: usize> {
    pub members: Bits<W>,
    pub losses: usize,
    /// What each of those losses costs at least.
    pub charge: i64,
    pub evidence: Evidence,
}

/// Which pairs of ψ among a group's members force its losses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    OneIncompatibility,
    AllIncompatibilities,
    AllPairs,
}

impl<const W: usize> Group<W> {
    /// What the group still costs once the features that are `gone` have been dropped and paid for.
    #[inline]
    pub fn cost_beside(&self, gone: Bits<W>) -> i64 {
        self.charge * self.losses.saturating_sub((self.members & gone).len()) as i64
    }

    pub fn explain(&self, gone: Bits<W>, closure: &Closure<W>, paths: &mut Paths<W>) {
        let members = self.members - gone;
        for from in members.iter() {
            let targets = match self.evidence {
                Evidence::AllPairs => closure.successors[from] & members,
                _ => closure.incompatible(from) & members,
            };
            if let (Evidence::OneIncompatibility, Some(to)) = (self.evidence, targets.iter().next())
            {
                paths.add(from, to, closure);
                return paths.add(to, from, closure);
            }
            paths.add_all(from, targets, closure);
        }
    }
}

/// The components of the incompatible pairs among the `contested` features.
pub(super) fn components<const W: usize>(
    mut contested: Bits<W>,
    closure: &Closure<W>,
) -> impl Iterator<Item = Bits<W>> {
    std::iter::from_fn(move || {
        let mut frontier = Bits::single(contested.iter().next()?);
        let unvisited = contested;
        while !frontier.is_empty() {
            contested = contested - frontier;
            let neighbours = frontier.iter().map(|feature| closure.incompatible(feature));
            frontier = neighbours.fold(Bits::EMPTY, |all, each| all | each) & contested;
        }
        Some(unvisited - contested)
    })
}

/// A component loses its cheapest feature, or with `counts_losses` its λ cheapest.
pub(super) fn charge_component<const W: usize>(
    members: Bits<W>,
    counts_losses: bool,
    cost: impl Fn(usize) -> i64,
    closure: &Closure<W>,
) -> Group<W> {
    let lambda = if counts_losses { fewest_to_drop(members, closure) } else { 1 };
    let mut costs: Vec<i64> = members.iter().map(cost).collect();
    costs.sort_unstable();
    let evidence = match lambda {
        1 => Evidence::OneIncompatibility,
        _ => Evidence::AllIncompatibilities,
    };
    Group { members, losses: 1, charge: costs[..lambda].iter().sum(), evidence }
}

/// λ: the fewest features whose degrees could cover every incompatible pair.
fn fewest_to_drop<const W: usize>(members: Bits<W>, closure: &Closure<W>) -> usize {
    let mut degrees: Vec<usize> =
        members.iter().map(|feature| (closure.incompatible(feature) & members).len()).collect();
    degrees.sort_unstable();
    let mut uncovered = degrees.iter().sum::<usize>() / 2;
    let is_needed = |&&degree: &&usize| {
        let left = uncovered.saturating_sub(degree);
        std::mem::replace(&mut uncovered, left) > 0
    };
    degrees.iter().rev().take_while(is_needed).count()
}
