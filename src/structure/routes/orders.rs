//! A tour that is given as the list of its places: variables that all differ, with a lookup for each two
//! that are neighbours in the list.

use hashbrown::HashMap;

use super::legs::{DEAREST, cost_terms, is_table};
use super::matrix::Matrix;
use super::{FEWEST_STOPS, FORBIDDEN, MOST_PLACES, Obstacle, Routes, Spelling};
use crate::model::IntSet;
use crate::structure::flow::{Findings, Flow, Keys, Node, Scene, Supports};

pub struct Order {
    /// The variables, in the order of the tour.
    pub slots: Vec<Node>,
    /// By place, ascending. An open list has one more place, a depot that stands for its two ends.
    values: Vec<i64>,
    /// Whether the last slot leads back to the first.
    is_closed: bool,
}

impl Order {
    /// The slot of a position on the route, whose depot has the position 0.
    pub fn slot_at(&self, position: usize) -> Option<Node> {
        self.slots.get(position.checked_sub(usize::from(!self.is_closed))?).copied()
    }

    pub fn write(&self, places: &[u32], set: &mut impl FnMut(Node, i64)) {
        let values = places.iter().filter_map(|&it| self.values.get(it as usize));
        self.slots.iter().zip(values).for_each(|(&slot, &value)| set(slot, value));
    }

    /// By place. One whose successor the values don't tell is its own.
    pub fn successors(&self, value: impl Fn(Node) -> Option<i64>) -> Vec<u32> {
        let place = |&slot: &Node| Some(self.values.binary_search(&value(slot)?).ok()? as u32);
        let depot = (!self.is_closed).then_some(self.values.len() as u32);
        let tour = Vec::from_iter(self.slots.iter().filter_map(place).chain(depot));
        let mut next = Vec::from_iter(0..self.values.len() as u32 + u32::from(!self.is_closed));
        tour.iter().zip(tour.iter().cycle().skip(1)).for_each(|(&a, &b)| next[a as usize] = b);
        next
    }
}

pub fn read(flow: &Flow) -> Result<Routes, Obstacle> {
    // Each try takes a pass over the flow, and a tour has most of the model's decisions.
    let is_long = |it: &&[Node]| it.len() >= FEWEST_STOPS && 4 * it.len() > flow.decisions.len();
    let lists = flow.distinct.iter().map(|it| &it[..]).filter(is_long);
    lists.take(4).find_map(|it| read_list(flow, it)).ok_or(Obstacle::NoTour)
}

fn read_list(flow: &Flow, list: &[Node]) -> Option<Routes> {
    let domains: HashMap<Node, &IntSet> =
        flow.decisions.iter().map(|it| (it.node, &it.domain)).collect();
    let (keys, fixed): (Vec<Node>, Vec<Node>) =
        list.iter().partition(|it| domains.contains_key(*it));
    let taken: Option<IntSet> = fixed.iter().map(|&it| flow.formula(it).constant()).collect();
    let all = IntSet::from_ranges(keys.iter().flat_map(|it| domains[it].ranges()).copied());
    let values = all.intersection(&taken?.complement());
    if values.size() != keys.len() as u64 || !(FEWEST_STOPS..MOST_PLACES).contains(&keys.len()) {
        return None;
    }
    let supports = &Supports::new(flow, keys);
    let mut scene = Scene::new(flow, supports);
    let mut terms = cost_terms(&scene);
    let is_pair = |term: &(i64, Node)| {
        matches!(supports.of(term.1).keys, Keys::Two(..)) && is_table(term.1, flow)
    };
    let are_costs_true = terms.iter().any(is_pair);
    if !are_costs_true {
        terms = flow.order.iter().filter(|&&it| is_table(it, flow)).map(|&it| (1, it)).collect();
    }
    let pairs = terms.iter().filter(|it| is_pair(it)).map(|it| supports.of(it.1).keys);
    let (path, is_closed) = path(supports.keys.len(), pairs)?;
    let order = Order {
        slots: path.iter().map(|&it| supports.keys[it]).collect(),
        values: values.values().collect(),
        is_closed,
    };

    // The legs into the first slot, between two in the middle, and out of the last.
    let (middle, depot) = (path.len() / 2, order.values.len() as u32);
    let (a, b) = (path[middle - 1], path[middle]);
    let kinds =
        [Keys::One(path[0]), Keys::Two(a.min(b), a.max(b)), Keys::One(path[path.len() - 1])].map(
            |keys| {
                let has_keys = |node: Node| supports.of(node).keys == keys;
                let own = Vec::from_iter(terms.iter().copied().filter(|it| has_keys(it.1)));
                (own, Vec::from_iter(flow.penalties.iter().copied().filter(|&it| has_keys(it))))
            },
        );
    let mut findings = Findings::default();
    let costs = Matrix::from_fn(order.values.len() + usize::from(!is_closed), |from, to| {
        let value = |slot: usize, place: u32| (order.slots[slot], order.values[place as usize]);
        let kind = usize::from(from != depot) + usize::from(to == depot);
        match kind {
            _ if from == to => return FORBIDDEN,
            0 => scene.suppose([value(0, to)]),
            1 => scene.suppose([value(middle - 1, from), value(middle, to)]),
            _ => scene.suppose([value(path.len() - 1, from)]),
        }
        let (terms, penalties) = &kinds[kind];
        findings.clear();
        penalties.iter().for_each(|&it| scene.require(it, &mut findings));
        let is_outside = kind != 1 && !domains[&scene.given[0].0].contains(scene.given[0].1);
        let cost = terms.iter().filter_map(|it| Some(it.0 as f64 * scene.value(it.1)? as f64));
        if findings.is_refuted || is_outside {
            FORBIDDEN
        } else {
            cost.sum::<f64>().clamp(-DEAREST, DEAREST)
        }
    });
    Some(Routes::plain(
        costs,
        are_costs_true,
        Spelling::Order(order),
        if is_closed { 0 } else { depot },
    ))
}

/// The keys in the order in which the pairs link them, and whether the last is linked to the first.
/// `None` unless the pairs form one path or one cycle through all keys.
fn path(count: usize, pairs: impl Iterator<Item = Keys>) -> Option<(Vec<usize>, bool)> {
    let mut neighbours = vec![Vec::new(); count];
    for pair in pairs {
        if let Keys::Two(a, b) = pair
            && !neighbours[a].contains(&b)
        {
            neighbours[a].push(b);
            neighbours[b].push(a);
            (neighbours[a].len() <= 2 && neighbours[b].len() <= 2).then_some(())?;
        }
    }
    let end = neighbours.iter().position(|it| it.len() < 2);
    let mut path = vec![end.unwrap_or(0)];
    while path.len() < count {
        let is_new = |it: &&usize| **it != path[0] && Some(*it) != path.iter().rev().nth(1);
        path.push(*neighbours[path[path.len() - 1]].iter().find(is_new)?);
    }
    Some((path, end.is_none()))
}
