//! Sets of stops that need more vehicles than the LP sends them (Laporte, Nobert and Desrochers, *Optimal
//! Routing under Capacity and Distance Restrictions*).
//!
//! Finding the most violated set is NP-hard. So each stop grows a set, by the neighbour that is most
//! tightly tied to it (Augerat and others, *Separating Capacity Constraints in the CVRP Using Tabu
//! Search*).

use super::Found;
use super::node_sets::Support;
use crate::structure::Load;

/// A set counts if it lacks a tenth of a vehicle. Weaker cuts are many, and hardly raise the bound.
const LEAST_SHORTFALL: f64 = 0.1;

/// Places, and how many arcs of a tour have to leave them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cluster {
    pub places: Vec<usize>,
    pub exits: i64,
}

/// The violated sets, the most violated first. One arc must leave each place in the support.
pub(super) fn underserved(support: &Support, load: &Load, found: &mut Found) -> Vec<Cluster> {
    let mut neighbours = vec![Vec::new(); support.nodes];
    for &(from, to, value) in support.edges.iter().filter(|it| it.0 != it.1) {
        if load.demands[from].is_some() && load.demands[to].is_some() {
            neighbours[from].push((to, value));
            neighbours[to].push((from, value));
        }
    }
    let deadline = found.deadline();
    let seeds = (0..support.nodes).filter(|&it| !neighbours[it].is_empty());
    let grown =
        seeds.map_while(|it| (found.ticks < deadline).then(|| grow(it, &neighbours, load, found)));
    let mut clusters = Vec::from_iter(grown.flatten());
    clusters.sort_by(|a, b| a.1.cmp(&b.1));
    clusters.dedup_by(|a, b| a.1 == b.1);
    clusters.sort_by(|a, b| b.0.total_cmp(&a.0));
    clusters.into_iter().map(|it| it.1).collect()
}

/// The set on the way that lacks most, and how much. It stops at half of all places.
fn grow(
    seed: usize,
    neighbours: &[Vec<(usize, f64)>],
    load: &Load,
    found: &mut Found,
) -> Option<(f64, Cluster)> {
    // By place: the value of its arcs to and from the set, or NaN if it is in the set.
    let (mut ties, mut frontier) = (vec![0.0; neighbours.len()], vec![seed]);
    let (mut places, mut demand, mut leaving, mut best) = (Vec::new(), 0, 0.0, None);
    while let Some(at) =
        (0..frontier.len()).max_by(|&a, &b| f64::total_cmp(&ties[frontier[a]], &ties[frontier[b]]))
        && 2 * places.len() <= neighbours.len()
    {
        found.spend(2 + frontier.len() / 4);
        let place = frontier.swap_remove(at);
        leaving += 1.0 - std::mem::replace(&mut ties[place], f64::NAN);
        demand += load.demands[place]?;
        places.push(place);
        for &(other, value) in &neighbours[place] {
            frontier.extend((ties[other] == 0.0).then_some(other));
            ties[other] += value;
        }
        let exits = ((demand + load.capacity - 1) / load.capacity).max(1);
        let shortfall = exits as f64 - leaving;
        if shortfall > best.map_or(LEAST_SHORTFALL, |it: (f64, usize, i64)| it.0 + 1e-6) {
            best = Some((shortfall, places.len(), exits));
        }
    }
    let (shortfall, size, exits) = best.filter(|it| it.1 < neighbours.len())?;
    places.truncate(size);
    places.sort_unstable();
    Some((shortfall, Cluster { places, exits }))
}
