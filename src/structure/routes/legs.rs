//! What a model says about one leg: whether it is allowed, what it costs, and what it asks of the
//! variables at its two ends.

use hashbrown::{HashMap, HashSet};

use super::FORBIDDEN;
use super::links::Links;
use crate::model::IntSet;
use crate::structure::flow::{
    Fact, Findings, Flow, Formula, Keys, Node, Outer, Range, Scene, Sum, Supports,
};

/// A true cost is cut off here, so that it stays far below that of a forbidden leg.
pub const DEAREST: f64 = FORBIDDEN / 1e3;

/// Weighted nodes that depend on one key.
#[derive(Clone, Default)]
struct Bundle {
    always: Vec<(i64, Node)>,
    /// By the key's value: those that only matter for that one. A model with an implication for each
    /// pair of stops has n for each key, and reading them all for each leg would be cubic.
    when: HashMap<i64, Vec<(i64, Node)>>,
}

/// The constraints that hold whatever the tour is.
#[derive(Default)]
pub struct Standing {
    /// By decision.
    pub ranges: HashMap<Node, Range>,
    /// By decision: the later ones, each with its lag.
    pub lags: HashMap<Node, Vec<(Node, i64)>>,
}

pub struct Legs<'a> {
    pub scene: Scene<'a>,
    pub supports: &'a Supports,
    pub links: &'a Links,
    pub standing: Standing,
    /// The terms of the cost that depend on no key.
    pub other_costs: Vec<(i64, Node)>,
    /// By place: the decision that names its vehicle. It is empty if there are none.
    pub labels: Vec<Option<Node>>,
    /// By place: the place that has to follow it, and the one that has to precede it.
    forced: Vec<[Option<u32>; 2]>,
    /// The rest are by key.
    domains: Vec<IntSet>,
    penalties: Vec<Bundle>,
    costs: Vec<Bundle>,
    lookups: Vec<Vec<Node>>,
    unread: HashSet<Node>,
}

impl Bundle {
    fn add(&mut self, value: Option<i64>, term: (i64, Node)) {
        value.map_or(&mut self.always, |it| self.when.entry(it).or_default()).push(term);
    }

    fn at(&self, value: i64) -> impl Iterator<Item = (i64, Node)> {
        self.always.iter().chain(self.when.get(&value).into_iter().flatten()).copied()
    }
}

impl Standing {
    fn note(&mut self, fact: Fact) {
        match fact {
            Fact::AtLeast(node, low) => {
                self.ranges.entry(node).and_modify(|it| it.low = it.low.max(low));
            }
            Fact::AtMost(node, high) => {
                self.ranges.entry(node).and_modify(|it| it.high = it.high.min(high));
            }
            Fact::Lag { earlier, later, lag } => {
                self.lags.entry(earlier).or_default().push((later, lag));
            }
        }
    }

    pub fn lags_after(&self, earlier: Node) -> &[(Node, i64)] {
        self.lags.get(&earlier).map_or(&[], |it| it)
    }
}

impl<'a> Legs<'a> {
    pub fn new(flow: &'a Flow, supports: &'a Supports, links: &'a Links) -> Self {
        let decided: HashMap<Node, &IntSet> =
            flow.decisions.iter().map(|it| (it.node, &it.domain)).collect();
        // A constant may stand in for a fixed predecessor, so only the other side is read then.
        let domain = |&key: &Node| {
            let Range { low, high } = flow.ranges[key.index()];
            decided.get(&key).map_or(IntSet::range(low, high), |&it| it.clone())
        };
        let ranges = flow.decisions.iter().map(|it| (it.node, Range::of(&it.domain))).collect();
        let keys = supports.keys.len();
        let mut legs = Self {
            scene: Scene::new(flow, supports),
            supports,
            links,
            standing: Standing { ranges, lags: HashMap::new() },
            other_costs: Vec::new(),
            labels: Vec::new(),
            forced: vec![[None; 2]; links.places()],
            domains: supports.keys.iter().map(domain).collect(),
            penalties: vec![Bundle::default(); keys],
            costs: vec![Bundle::default(); keys],
            lookups: vec![Vec::new(); keys],
            unread: HashSet::new(),
        };
        legs.find_forced();
        legs.sort_penalties();
        legs.sort_costs();
        legs
    }

    /// Presolve leaves a fixed successor's value in the domains of the others.
    fn find_forced(&mut self) {
        let places = 0..self.places() as u32;
        for (place, is_start) in places.clone().flat_map(|it| [(it, true), (it, false)]) {
            let all = places.clone().map(|it| if is_start { (place, it) } else { (it, place) });
            let mut possible = all.filter(|leg| self.is_possible(leg.0, leg.1));
            if let (Some((from, to)), None) = (possible.next(), possible.next()) {
                self.forced[from as usize][0] = Some(to);
                self.forced[to as usize][1] = Some(from);
            }
        }
    }

    /// Whether every tour has this leg.
    pub fn is_forced(&self, from: u32, to: u32) -> bool {
        self.forced[from as usize][0] == Some(to)
    }

    /// The one value of its key for which the node matters, if it `is_idle` for the others.
    fn only_value(
        &mut self,
        node: Node,
        key: usize,
        is_idle: impl Fn(&Scene) -> bool,
    ) -> Option<i64> {
        let tested = self.supports.of(node).tested?;
        self.scene.suppose([(self.supports.keys[key], tested ^ 1)]);
        is_idle(&self.scene).then_some(tested)
    }

    fn sort_penalties(&mut self) {
        let findings_of = |penalty: Node, scene: &Scene| {
            let mut findings = Findings::default();
            scene.require(penalty, &mut findings);
            findings
        };
        for &penalty in &self.scene.flow.penalties {
            match self.supports.of(penalty).keys {
                Keys::None => {
                    self.scene.suppose([]);
                    let facts = findings_of(penalty, &self.scene).facts;
                    facts.into_iter().for_each(|it| self.standing.note(it));
                }
                Keys::One(key) => {
                    let only =
                        self.only_value(penalty, key, |it| findings_of(penalty, it).is_empty());
                    self.penalties[key].add(only, (1, penalty));
                }
                _ => {}
            }
        }
    }

    fn sort_costs(&mut self) {
        let flow = self.scene.flow;
        self.scene.suppose([]);
        for (weight, term) in cost_terms(&self.scene) {
            match self.supports.of(term).keys {
                Keys::One(key) => {
                    let only = self.only_value(term, key, |it| it.value(term) == Some(0));
                    self.costs[key].add(only, (weight, term));
                }
                Keys::None => self.other_costs.push((weight, term)),
                _ => {}
            }
        }
        for &node in flow.order.iter().filter(|&&it| is_table(it, flow)) {
            if let Keys::One(key) = self.supports.of(node).keys {
                self.lookups[key].push(node);
            }
        }
    }

    pub fn places(&self) -> usize {
        self.links.places()
    }

    /// Whether the domains allow a leg.
    pub fn is_possible(&self, from: u32, to: u32) -> bool {
        let is_stand_in = |key: usize| key >= self.places() && self.domains[key].size() == 1;
        (from != to || self.links.is_partial)
            && self.forced[from as usize][0].is_none_or(|it| it == to)
            && self.forced[to as usize][1].is_none_or(|it| it == from)
            && (self.links.values(from, to))
                .all(|(key, _, value)| is_stand_in(key) || self.domains[key].contains(value))
    }

    fn suppose(&mut self, from: u32, to: u32) {
        let flow = self.scene.flow;
        let values = self.links.values(from, to).map(|it| (it.1, it.2));
        self.scene.suppose(values.filter(|it| flow.formula(it.0).constant().is_none()));
    }

    /// Replaces the findings by those for a leg.
    pub fn inspect(&mut self, from: u32, to: u32, findings: &mut Findings) {
        self.suppose(from, to);
        findings.clear();
        for (key, _, value) in self.links.values(from, to) {
            for (_, penalty) in self.penalties[key].at(value) {
                let known = findings.facts.len();
                self.scene.require(penalty, findings);
                // Of `time = max(arrival, opening)`, the least time that the facts allow does the rest.
                let has_eithers = findings.eithers.drain(..).count() > 0;
                if (std::mem::take(&mut findings.is_partial) || has_eithers)
                    && findings.facts.len() == known
                {
                    self.unread.insert(penalty);
                }
            }
        }
    }

    /// What a leg adds to the cost, for the vehicle with this label, or else for the first that may
    /// drive it.
    pub fn cost(&mut self, from: u32, to: u32, label: Option<i64>) -> f64 {
        self.suppose(from, to);
        for variable in [from, to].iter().filter_map(|&it| *self.labels.get(it as usize)?) {
            self.scene.given.push((variable, label.unwrap_or(self.standing.ranges[&variable].low)));
        }
        let terms =
            self.links.values(from, to).flat_map(|(key, _, value)| self.costs[key].at(value));
        let value =
            |(weight, term): (i64, Node)| Some(weight as f64 * self.scene.value(term)? as f64);
        terms.filter_map(value).sum::<f64>().clamp(-DEAREST, DEAREST)
    }

    /// The sum of all constants that are looked up for a leg. One of them is likely its length.
    pub fn looked_up(&mut self, from: u32, to: u32) -> f64 {
        self.suppose(from, to);
        let lookups = self.links.values(from, to).flat_map(|it| &self.lookups[it.0]);
        let values = lookups.filter_map(|&it| self.scene.value(it));
        values.map(|it| it as f64).sum::<f64>().clamp(-DEAREST, DEAREST)
    }

    /// Whether the cost has terms for the legs of most places. A price for leaving a depot isn't enough.
    pub fn has_costs(&self) -> bool {
        let priced = self.costs.iter().filter(|it| !it.always.is_empty() || it.when.len() > 1);
        2 * priced.count()
            > self.domains.iter().take(self.places()).filter(|it| it.size() > 1).count()
    }

    pub fn unread(&self) -> usize {
        self.unread.len()
    }
}

/// The weighted terms that the cost adds up.
pub fn cost_terms(scene: &Scene) -> Vec<(i64, Node)> {
    scene.flow.cost.map_or(Vec::new(), |it| scene.terms(&Sum::of(it, 0)).terms.into_vec())
}

/// Whether the node is a lookup in constants.
pub fn is_table(node: Node, flow: &Flow) -> bool {
    matches!(flow.formula(node), Formula::Sum(Sum { outer: Outer::Table(_), .. }))
}
