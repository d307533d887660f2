//! The rules on which vehicle may serve which stops: skills, capacities that are sums over a vehicle's
//! stops, and pairs of stops that go together or apart.

use std::sync::Arc;

use hashbrown::HashMap;

use super::dimension::{Dimension, FAR};
use super::fleet::fixed_labels;
use super::legs::{DEAREST, Legs};
use super::tracks::Track;
use super::{FORBIDDEN, Routes};
use crate::model::IntSet;
use crate::structure::flow::{Fact, Findings, Formula, Keys, Node, Outer, Scene, Supports};

/// Each capacity slows every move. A sum over fewer than 5 stops, and any beyond the sixth kind, is left
/// to the general check.
const FEWEST_PACKED: usize = 5;
const MOST_PACKINGS: usize = 6;

/// A rule on two stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tie {
    /// They are on the same route.
    Together(u32, u32),
    /// They are on the same route, and in this order.
    Before(u32, u32),
    Apart(u32, u32),
}

/// The weights of the stops, and by label the most that a vehicle can take.
struct Packing {
    weights: HashMap<usize, i64>,
    capacities: HashMap<i64, i64>,
}

/// The keys are the stops' labels, and `places` says whose they are.
struct Reader<'a> {
    scene: Scene<'a>,
    supports: &'a Supports,
    places: Vec<u32>,
    /// By carried variable: its dimension, its place, and its sign and offset there.
    owners: HashMap<Node, (usize, u32, (i64, i64))>,
    packings: Vec<Packing>,
}

pub fn read(legs: &Legs, labelled: Option<&Track>, routes: &mut Routes) {
    let closes = Vec::from_iter(routes.dimensions.iter().map(|it| Arc::from(&it.closes[..])));
    routes.vehicles.iter_mut().for_each(|it| it.closes = closes.clone());
    let flow = legs.scene.flow;
    let labelled_stops =
        routes.stops.iter().filter_map(|&it| Some((it, (*routes.labels.get(it as usize)?)?)));
    let (places, keys) = labelled_stops.unzip();
    let supports = &Supports::new(flow, keys);
    let owners = routes.dimensions.iter().enumerate().flat_map(|(number, dimension)| {
        dimension.owners().map(move |(variable, place, view)| (variable, (number, place, view)))
    });
    let (scene, owners) = (Scene::new(flow, supports), owners.collect());
    let mut reader = Reader { scene, supports, places, owners, packings: Vec::new() };
    if let Some(track) = labelled {
        reader.read_domains(track, routes);
        let penalties =
            flow.penalties.iter().filter(|&&it| legs.supports.of(it).keys == Keys::None);
        penalties.for_each(|&it| reader.read_penalty(it, routes));
        legs.other_costs.iter().for_each(|&it| reader.read_fee(it, routes));
    }
    reader.order_pairs(legs, routes);
    reader.add_packings(routes);
}

fn add_fee(routes: &mut Routes, vehicle: usize, place: u32, fee: f64) {
    let places = routes.places();
    if fee != 0.0 {
        let fees = &mut routes.vehicles[vehicle].fees;
        fees.resize(places, 0.0);
        fees[place as usize] = (fees[place as usize] + fee).min(FORBIDDEN);
    }
}

fn labels(routes: &Routes) -> Vec<(usize, i64)> {
    routes.vehicles.iter().enumerate().filter_map(|(at, it)| Some((at, it.label?))).collect()
}

impl Reader<'_> {
    fn findings(&mut self, penalty: Node, given: &[(usize, i64)]) -> Findings {
        let mut findings = Findings::default();
        self.scene.suppose(given.iter().map(|it| (self.supports.keys[it.0], it.1)));
        self.scene.require(penalty, &mut findings);
        findings
    }

    /// A label's domain says who may serve the stop. Presolve has merged the labels that must be equal.
    fn read_domains(&self, track: &Track, routes: &mut Routes) {
        let domains: HashMap<Node, &IntSet> =
            self.scene.flow.decisions.iter().map(|it| (it.node, &it.domain)).collect();
        let mut first_with = HashMap::new();
        for stop in routes.stops.clone() {
            let allowed = match (routes.labels[stop as usize], fixed_labels(track, stop)[0]) {
                (Some(variable), _) => {
                    let first = *first_with.entry(variable).or_insert(stop);
                    routes.ties.extend((first != stop).then_some(Tie::Together(first, stop)));
                    domains[&variable].clone()
                }
                (None, Some(label)) => IntSet::single(label),
                (None, None) => continue,
            };
            for (vehicle, _) in labels(routes).into_iter().filter(|it| !allowed.contains(it.1)) {
                add_fee(routes, vehicle, stop, FORBIDDEN);
            }
        }
    }

    fn read_penalty(&mut self, penalty: Node, routes: &mut Routes) {
        match self.supports.of(penalty).keys {
            Keys::None => {}
            Keys::One(key) => {
                for (vehicle, label) in labels(routes) {
                    let findings = self.findings(penalty, &[(key, label)]);
                    let fee = if findings.is_refuted { FORBIDDEN } else { 0.0 };
                    add_fee(routes, vehicle, self.places[key], fee);
                    findings.facts.into_iter().for_each(|it| self.close(it, vehicle, routes));
                }
            }
            Keys::Two(a, b) => {
                let labels = labels(routes);
                let others = labels.iter().cycle().skip(1);
                let mixed = labels.iter().zip(others).flat_map(|(x, y)| [(x.1, y.1), (y.1, x.1)]);
                let mut is_refuted = |(x, y)| self.findings(penalty, &[(a, x), (b, y)]).is_refuted;
                let is_apart = labels.iter().map(|it| (it.1, it.1)).all(&mut is_refuted);
                let is_together = !is_apart && mixed.into_iter().all(is_refuted);
                let (a, b) = (self.places[a], self.places[b]);
                routes.ties.extend(is_apart.then_some(Tie::Apart(a, b)));
                routes.ties.extend(is_together.then_some(Tie::Together(a, b)));
            }
            Keys::Many => _ = self.read_packing(penalty),
        }
    }

    /// Notes a bound that a carried variable has on one vehicle.
    fn close(&self, fact: Fact, vehicle: usize, routes: &mut Routes) {
        let (variable, side, bound) = match fact {
            Fact::AtMost(variable, bound) => (variable, 1, bound),
            Fact::AtLeast(variable, bound) => (variable, -1, bound),
            Fact::Lag { .. } => return,
        };
        if let Some(&(dimension, place, (sign, offset))) = self.owners.get(&variable)
            && sign == side
        {
            let close =
                &mut Arc::make_mut(&mut routes.vehicles[vehicle].closes[dimension])[place as usize];
            *close = (*close).min(sign * bound.clamp(-FAR, FAR) - offset);
        }
    }

    fn read_fee(&mut self, (weight, term): (i64, Node), routes: &mut Routes) {
        let Keys::One(key) = self.supports.of(term).keys else { return };
        for (vehicle, label) in labels(routes) {
            self.scene.suppose([(self.supports.keys[key], label)]);
            let fee = weight as f64 * self.scene.value(term).unwrap_or(0) as f64;
            add_fee(routes, vehicle, self.places[key], fee.clamp(-DEAREST, DEAREST));
        }
    }

    /// Reads a sum of the weights of the stops that have one label.
    fn read_packing(&mut self, penalty: Node) -> Option<()> {
        let flow = self.scene.flow;
        let Formula::Sum(sum) = flow.formula(penalty) else { return None };
        let width = match sum.outer {
            Outer::Positive => 0,
            Outer::Outside(width) => width,
            _ => return None,
        };
        self.scene.suppose([]);
        let inner = self.scene.terms(sum);
        let (mut capacity, mut loads) = (width.checked_sub(inner.constant)?, Vec::new());
        for (weight, term) in inner.terms {
            if let &Formula::Count { tally, value } = flow.formula(term) {
                for &(count, node) in flow.formula(tally).tallied() {
                    match (self.supports.of(node).keys, flow.formula(node).constant()) {
                        (Keys::One(key), _) => loads.push((value, key, weight.checked_mul(count)?)),
                        (_, Some(fixed)) if fixed != value => {}
                        _ => capacity = capacity.checked_sub(weight.checked_mul(count)?)?,
                    }
                }
                continue;
            }
            let support = self.supports.of(term);
            let (Keys::One(key), Some(label)) = (support.keys, support.tested) else { return None };
            let [with, without] = [label, label ^ 1].map(|it| {
                self.scene.suppose([(self.supports.keys[key], it)]);
                self.scene.value(term)?.checked_mul(weight)
            });
            capacity = capacity.checked_sub(without?)?;
            loads.push((label, key, with?.checked_sub(without?)?));
        }
        // An equation may have the sum on either side.
        if matches!(sum.outer, Outer::Outside(_)) && loads.iter().all(|it| it.2 <= 0) {
            capacity = width.checked_sub(capacity)?;
            loads.iter_mut().for_each(|it| it.2 = it.2.saturating_neg());
        }
        let label = loads.get(FEWEST_PACKED - 1)?.0;
        let mut weights: HashMap<usize, i64> = HashMap::new();
        for (own, key, weight) in loads {
            *weights.entry(key).or_default() +=
                (own == label && (0..FAR >> 16).contains(&weight)).then_some(weight)?;
        }
        let agrees = |it: &Packing| {
            weights.iter().all(|(key, weight)| it.weights.get(key).is_none_or(|it| it == weight))
        };
        let at = self.packings.iter().position(agrees).unwrap_or(self.packings.len());
        if at == self.packings.len() && at < MOST_PACKINGS {
            self.packings.push(Packing { weights: HashMap::new(), capacities: HashMap::new() });
        }
        let packing = self.packings.get_mut(at)?;
        packing.weights.extend(weights);
        let least = packing.capacities.entry(label).or_insert(FAR);
        *least = capacity.clamp(-FAR, *least);
        Some(())
    }

    fn add_packings(&self, routes: &mut Routes) {
        for Packing { weights, capacities } in &self.packings {
            let mut by_place = vec![0; routes.places()];
            weights.iter().for_each(|(&key, &weight)| by_place[self.places[key] as usize] = weight);
            for vehicle in &mut routes.vehicles {
                let capacity = vehicle.label.and_then(|it| capacities.get(&it)).unwrap_or(&FAR);
                vehicle.closes.push(vec![*capacity; by_place.len()].into());
            }
            routes.dimensions.push(Dimension::of_weights(by_place, &routes.stops));
        }
    }

    /// Two stops on one route come in the order of a lag between their times.
    fn order_pairs(&self, legs: &Legs, routes: &mut Routes) {
        let label = |place: u32| routes.labels.get(place as usize).copied().flatten();
        let is_stop = |place: u32| routes.stops.binary_search(&place).is_ok();
        let mut ordered = Vec::new();
        for (earlier, &(dimension, first, (sign, _))) in &self.owners {
            for (later, lag) in legs.standing.lags_after(*earlier) {
                let Some(&(same, second, _)) = self.owners.get(later) else { continue };
                let is_together = routes.vehicles.len() == 1
                    || (label(first).is_some() && label(first) == label(second))
                    || routes.ties.contains(&Tie::Together(first.min(second), first.max(second)));
                if same == dimension
                    && first != second
                    && *lag >= 0
                    && is_together
                    && is_stop(first)
                    && is_stop(second)
                {
                    ordered.push(if sign > 0 {
                        Tie::Before(first, second)
                    } else {
                        Tie::Before(second, first)
                    });
                }
            }
        }
        ordered.sort_unstable();
        ordered.dedup();
        let is_ordered = |a: u32, b: u32| ordered.binary_search(&Tie::Before(a, b)).is_ok();
        routes.ties.retain(
            |&it| !matches!(it, Tie::Together(a, b) if is_ordered(a, b) || is_ordered(b, a)),
        );
        routes.ties.extend(&ordered);
    }
}
