//! Moves on successors that keep them a tour. A change of one successor alone never does.

use fastrand::Rng;

use crate::local::network::{Network, State};
use crate::model::position;
use crate::structure::flow::{Node, Tour};

/// A place is mostly joined to one of its 10 cheapest successors. Good tours have few other arcs.
const NEAR_PLACES: usize = 10;
/// A move takes at most this many places along, since each costs a step, or a change if reversed.
const LONGEST_STRETCH: usize = 64;

pub struct Tours<'a> {
    network: &'a Network,
    /// By decision: its tour and its place in that.
    places: Vec<Option<(usize, usize)>>,
    /// By tour and place. An entry may be out of date, and is checked when it is read.
    predecessors: Vec<Vec<usize>>,
    /// By decision, once it has been asked for.
    near: Vec<Option<Box<[i64]>>>,
    /// The move in the making: places with their new successors.
    arcs: Vec<(usize, usize)>,
}

impl<'a> Tours<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut places = vec![None; network.domains.len()];
        // A move can't vouch for a tour whose successors follow from each other.
        let is_plain =
            |&it: &Node| network.is_decision(it) || network.formula(it).constant().is_some();
        for (number, tour) in
            network.tours.iter().enumerate().filter(|it| it.1.successors.iter().all(is_plain))
        {
            for (place, successor) in
                tour.successors.iter().enumerate().filter(|it| network.is_decision(*it.1))
            {
                places[successor.index()].get_or_insert((number, place));
            }
        }
        let predecessors = network.tours.iter().map(|it| vec![0; it.successors.len()]).collect();
        Self { network, near: vec![None; places.len()], places, predecessors, arcs: Vec::new() }
    }

    /// Whether the decision is a successor in what is a tour at present.
    pub fn is_on_tour(&self, decision: Node, state: &State) -> bool {
        self.places[decision.index()]
            .is_some_and(|it| state.value(self.network.tours[it.0].penalty) == 0)
    }

    /// One of the successors that cost least. Call it between moves.
    pub fn near_value(&mut self, decision: Node, state: &mut State, rng: &mut Rng) -> Option<i64> {
        let tour = &self.network.tours[self.places[decision.index()]?.0];
        let near = self.near[decision.index()].get_or_insert_with(|| {
            let values =
                self.network.domains[decision.index()].values().take(tour.successors.len());
            let priced = values.map(|value| {
                let mark = state.mark();
                state.keep(tour.penalty);
                state.assign(decision, value);
                state.propagate();
                let cost = state.cost();
                state.undo(mark);
                (cost, rng.u32(..), value)
            });
            let mut priced = Vec::from_iter(priced);
            priced.sort_unstable();
            priced.into_iter().take(NEAR_PLACES).map(|it| it.2).collect()
        });
        rng.choice(near.iter().copied())
    }

    /// Gives a successor on a tour its value, and mends the tour around that.
    pub fn join(
        &mut self,
        decision: Node,
        value: i64,
        state: &mut State,
        rng: &mut Rng,
    ) -> Option<()> {
        let (number, from) = self.places[decision.index()]?;
        let tour = &self.network.tours[number];
        let to = position(value, tour.first, tour.successors.len())?;
        let next = |place: usize| (state.value(tour.successors[place]) - tour.first) as usize;
        let predecessors = &mut self.predecessors[number];
        let mut previous = |place: usize| {
            if next(predecessors[place]) != place {
                (0..predecessors.len()).for_each(|it| predecessors[next(it)] = it);
            }
            predecessors[place]
        };
        let (after, arcs) = (next(from), &mut self.arcs);
        let mut work = 0;
        arcs.clear();
        arcs.push((from, to));
        if to == after || (to == from && !tour.is_partial) {
            return None;
        } else if to == from {
            arcs.push((previous(from), after));
        } else if after == from {
            // The place comes in before `to`. If that is out too, they begin a tour or spoil it.
            arcs.push((previous(to), from));
        } else if next(to) == to {
            arcs.push((to, after));
        } else if rng.bool() {
            // Or-opt: a stretch that begins at `to` moves in after `from`.
            let (mut last, most) = (to, if rng.bool() { 3 } else { LONGEST_STRETCH });
            for _ in (0..rng.usize(..most)).inspect(|_| work += 1) {
                last = Some(next(last)).filter(|&it| it != from).unwrap_or(last);
            }
            arcs.extend([(previous(to), next(last)), (last, after)]);
        } else {
            // 2-opt: the stretch from `after` to `to` is reversed.
            let mut place = after;
            while place != to && arcs.len() <= LONGEST_STRETCH {
                arcs.push((next(place), place));
                place = next(place);
            }
            arcs.push((after, next(to)));
            if place != to {
                state.work += LONGEST_STRETCH as u64;
                return None;
            }
        }
        let stays_a_tour = after != from || next(to) != to;
        state.work += work;
        self.apply(tour, stays_a_tour, state)
    }

    fn apply(&self, tour: &Tour, stays_a_tour: bool, state: &mut State) -> Option<()> {
        let changes =
            self.arcs.iter().map(|&(from, to)| (tour.successors[from], tour.first + to as i64));
        let is_allowed = |(node, value): (Node, i64)| {
            self.network.domains.get(node.index()).is_some_and(|it| it.contains(value))
        };
        changes.clone().all(is_allowed).then_some(())?;
        if stays_a_tour {
            state.keep(tour.penalty);
        }
        changes.for_each(|(successor, value)| state.assign(successor, value));
        Some(())
    }

    /// Sets the successors to a random tour, as far as their domains let a walk get.
    pub fn draw(&self, values: &mut [i64], rng: &mut Rng) {
        for tour in self.network.tours.iter().filter(|it| !it.successors.is_empty()) {
            let fixed = |place: usize| self.network.formula(tour.successors[place]).constant();
            let targets = (0..tour.successors.len()).filter_map(fixed);
            let mut open =
                Vec::from_iter((1..tour.successors.len()).map(|it| tour.first + it as i64));
            let mut is_reserved = vec![false; tour.successors.len()];
            targets
                .filter_map(|it| position(it, tour.first, tour.successors.len()))
                .for_each(|it| is_reserved[it] = true);
            open.retain(|&it| !is_reserved[(it - tour.first) as usize]);
            rng.shuffle(&mut open);
            let mut place = 0;
            for _ in 0..tour.successors.len() {
                let successor = tour.successors[place].index();
                let value = match self.network.domains.get(successor) {
                    Some(domain) => {
                        let at = open.iter().rposition(|&it| domain.contains(it));
                        values[successor] = at
                            .map(|it| open.remove(it))
                            .or(domain.nearest(tour.first))
                            .unwrap_or(0);
                        Some(values[successor])
                    }
                    None => fixed(place),
                };
                let Some(next) =
                    value.and_then(|it| position(it, tour.first, tour.successors.len()))
                else {
                    break;
                };
                place = next;
            }
        }
    }
}
