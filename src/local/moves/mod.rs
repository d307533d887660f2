//! The ways to get from one assignment to a nearby one.
//!
//! Every move grows from a **seed**: a decision and a new value for it. An `Operator` says what else
//! changes with it, so that some structure stays true. No operator has to be right about that, since
//! the penalties judge the result, and the search soon stops drawing one that only breaks things.

mod blame;
mod grid;
mod scopes;
mod slopes;
mod tours;
mod values;
mod words;

use std::fmt;

use fastrand::Rng;

use super::network::{Network, State};
use crate::model::IntSet;
use crate::structure::flow::Node;
use blame::blame;
use grid::Grid;
use scopes::Scopes;
use slopes::Slopes;
use tours::Tours;
use values::{FEW_VALUES, other_value};
use words::{Paths, Words};

/// A swap looks at up to 48 decisions for one that has the seed's value.
const MOST_PARTNERS_TRIED: usize = 48;
/// A block has at most this many cells, as a week and a bit does, unless it is the rest of its line.
const LONGEST_BLOCK: usize = 10;
/// A chain repairs at most 4 times. Longer ones rarely end anywhere good.
const MOST_REPAIRS: usize = 4;
/// Each repair is the best of 3 tries. More make a chain likelier to succeed, and dearer.
const TRIES_PER_REPAIR: usize = 3;

pub type Seed = (Node, i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// The seed alone.
    Change,
    /// The seed's decision takes the best of its other values.
    Jump,
    /// A decision in one of its scopes that has the seed's value takes the old one in return.
    Swap,
    /// It trades values with any other decision.
    Trade,
    /// A decision in one of its scopes changes by as much the other way.
    Transfer,
    /// The values between it and the holder of the seed's value are reversed, or moved along by one.
    Reverse,
    Rotate,
    /// Two lines of the grid swap a block of cells along this axis.
    SwapBlocks(usize),
    /// A few cells along this axis all take the seed's value.
    Fill(usize),
    /// The cells around it change as its automata need.
    Rewrite,
}

/// What is known of the decisions' arrangement. All workers share it.
pub struct Layout {
    scopes: Scopes,
    grid: Option<Grid>,
    words: Words,
    slopes: Slopes,
}

impl Layout {
    pub fn new(network: &Network) -> Self {
        let scopes = Scopes::new(network);
        Self {
            grid: Grid::find(&scopes),
            scopes,
            words: Words::new(network),
            slopes: Slopes::new(network),
        }
    }
}

/// What has been found, as the end of a line for the log.
impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Grid { size: [rows, columns], .. }) = self.grid {
            write!(formatter, ", a grid of {rows} by {columns}")?;
        }
        match self.words.count() {
            0 => Ok(()),
            rows => write!(formatter, ", {rows} rows with an automaton"),
        }
    }
}

/// Makes moves on a state.
pub struct Mover<'a> {
    network: &'a Network,
    layout: &'a Layout,
    tours: Tours<'a>,
    paths: Paths,
    /// The move in the making.
    planned: Vec<Seed>,
    /// What a unit of cost counts for beside the weighted penalties, in the choices within a move.
    pub cost_weight: f64,
    pub rng: Rng,
}

impl<'a> Mover<'a> {
    pub fn new(network: &'a Network, layout: &'a Layout, rng: Rng) -> Self {
        Self {
            network,
            layout,
            tours: Tours::new(network),
            paths: Paths::default(),
            planned: Vec::new(),
            cost_weight: 0.0,
            rng,
        }
    }

    /// The operators that can do something on this model.
    pub fn operators(&self) -> Vec<Operator> {
        use Operator::*;
        let widest = self.network.domains.iter().map(|it| it.size()).max().unwrap_or(0);
        let Layout { scopes, grid, words, .. } = self.layout;
        let offers: [(bool, &[Operator]); 6] = [
            (true, &[Change, Trade]),
            (widest > 2, &[Jump]),
            (!scopes.all.is_empty(), &[Swap]),
            (!scopes.all.is_empty() && widest > 2, &[Transfer, Reverse, Rotate]),
            (grid.is_some(), &[SwapBlocks(0), SwapBlocks(1), Fill(0), Fill(1)]),
            (words.count() > 0, &[Rewrite]),
        ];
        offers.into_iter().filter(|it| it.0).flat_map(|it| it.1).copied().collect()
    }

    /// Values to begin with. Sums of Booleans or amounts are mostly easiest to meet from 0.
    pub fn first_values(&mut self) -> Vec<i64> {
        let first = |domain: &IntSet| {
            let least = domain.nearest(0).unwrap_or(0);
            let is_label = (3..=FEW_VALUES).contains(&domain.size()) && least != 0;
            is_label.then(|| other_value(least, domain, &mut self.rng)).flatten().unwrap_or(least)
        };
        let mut values = Vec::from_iter(self.network.domains.iter().map(first));
        self.tours.draw(&mut values, &mut self.rng);
        values
    }

    pub fn random_seed(&mut self, state: &mut State) -> Option<Seed> {
        let decision = Node(self.rng.u32(..self.network.domains.len() as u32));
        if self.tours.is_on_tour(decision, state) && self.rng.u8(..8) > 0 {
            return Some((decision, self.tours.near_value(decision, state, &mut self.rng)?));
        }
        let domain = &self.network.domains[decision.index()];
        Some((decision, other_value(state.value(decision), domain, &mut self.rng)?))
    }

    /// A seed that is likely to bring a node nearer to a goal.
    pub fn seed_for(&mut self, node: Node, goal: i64, state: &mut State) -> Option<Seed> {
        blame(node, goal, state, &mut self.rng)
    }

    /// Makes a move and propagates it. `None` if the operator can do nothing with this seed.
    pub fn make(&mut self, operator: Operator, seed: Seed, state: &mut State) -> Option<()> {
        let earlier = state.changes().len();
        self.planned.clear();
        if self.tours.is_on_tour(seed.0, state) {
            self.tours.join(seed.0, seed.1, state, &mut self.rng)?;
        } else if operator == Operator::Rewrite {
            self.layout.words.rewrite(seed, &mut self.paths, state, &mut self.rng)?;
        } else {
            self.plan(operator, seed, state)?;
            self.planned.iter().for_each(|&(decision, value)| state.assign(decision, value));
        }
        state.propagate();
        (state.changes().len() > earlier).then_some(())
    }

    /// Goes on from a move that has broken something, by changing further decisions to mend that.
    /// It stops early once the move is worth no more than `enough`.
    pub fn repair(&mut self, operator: Operator, enough: f64, state: &mut State) {
        // A repair seldom lowers the cost, so a move that is too dear anyway mostly gets none.
        if self.cost_weight * self.cost(state) > enough && self.rng.u8(..10) > 0 {
            return;
        }
        for _ in 0..MOST_REPAIRS {
            let broken = state.broken().count();
            if broken == 0 || self.score(state) <= enough {
                return;
            }
            let penalty = state.broken().nth(self.rng.usize(..broken)).expect("it was counted");
            let (mark, mut best) = (state.mark(), None);
            for _ in 0..TRIES_PER_REPAIR {
                let Some(seed) = self.repairing_seed(penalty, state) else { continue };
                let operator = [operator, Operator::Change, Operator::Jump][self.rng.usize(..3)];
                // The same random numbers will give the same move again.
                let rng = self.rng.clone();
                if self.make(operator, seed, state).is_some()
                    && best.as_ref().is_none_or(|it: &(f64, _)| self.score(state) < it.0)
                {
                    best = Some((self.score(state), (operator, seed, rng)));
                }
                state.undo(mark);
            }
            let Some((_, (operator, seed, rng))) = best else { return };
            let later = std::mem::replace(&mut self.rng, rng);
            self.make(operator, seed, state);
            self.rng = later;
        }
    }

    fn repairing_seed(&mut self, penalty: Node, state: &mut State) -> Option<Seed> {
        let (decision, value) = blame(penalty, 0, state, &mut self.rng)?;
        let changes = state.changes();
        if changes.iter().any(|it| it.0 == decision) {
            return None;
        }
        // Two that clash can often trade places, as in a Kempe chain of a colouring.
        let taken = changes.iter().rfind(|it| state.value(it.0) == state.value(decision));
        let vacated =
            taken.map(|it| it.1).filter(|&it| self.allows(decision, it) && self.rng.bool());
        Some((decision, vacated.unwrap_or(value)))
    }

    /// The cost and the weighted penalties together, but for a constant.
    pub fn score(&self, state: &State) -> f64 {
        self.cost_weight * self.cost(state) + state.weighted_change()
    }

    /// With the slopes.
    pub fn cost(&self, state: &State) -> f64 {
        state.cost() as f64 + self.layout.slopes.height(state)
    }

    fn allows(&self, decision: Node, value: i64) -> bool {
        self.network.domains[decision.index()].contains(value)
    }

    fn plan(
        &mut self,
        operator: Operator,
        seed @ (decision, value): Seed,
        state: &mut State,
    ) -> Option<()> {
        let old = state.value(decision);
        match operator {
            Operator::Change | Operator::Rewrite => self.planned.push(seed),
            Operator::Jump => {
                let best = self.best_value(seed, state);
                self.planned.push((decision, best));
            }
            Operator::Swap | Operator::Trade => {
                let partner = match operator {
                    Operator::Swap => self.holder(seed, state).map(|(scope, at)| scope[at])?,
                    _ => Node(self.rng.u32(..self.network.domains.len() as u32)),
                };
                self.planned.extend([(decision, state.value(partner)), (partner, old)]);
            }
            Operator::Transfer => {
                let scope = self.scope(decision)?;
                let partner = *self.rng.choice(scope).filter(|&&it| it != decision)?;
                self.planned.extend([
                    seed,
                    (partner, state.value(partner).wrapping_sub(value.wrapping_sub(old))),
                ]);
            }
            Operator::Reverse | Operator::Rotate => {
                self.reorder(operator == Operator::Reverse, seed, state)?
            }
            Operator::SwapBlocks(axis) => return self.swap_blocks(axis, seed, state),
            Operator::Fill(axis) => {
                let grid = self.layout.grid.as_ref()?;
                let place = grid.place(decision)?;
                let cells = self
                    .block(place[axis], grid.size[axis], 4)
                    .filter_map(|it| grid.beside(place, axis, it));
                self.planned.extend(cells.map(|it| (it, value)));
            }
        }
        self.planned.iter().all(|&(decision, value)| self.allows(decision, value)).then_some(())
    }

    /// Tries all other values of a small domain, or else the seed's and a few more.
    fn best_value(&mut self, (decision, suggested): Seed, state: &mut State) -> i64 {
        let (old, domain, mark) =
            (state.value(decision), &self.network.domains[decision.index()], state.mark());
        let mut best = (f64::INFINITY, 0, suggested);
        let mut consider = |this: &mut Self, value: i64| {
            state.assign(decision, value);
            state.propagate();
            let tried = (this.score(state), this.rng.u32(..), value);
            best = if tried < best { tried } else { best };
            state.undo(mark);
        };
        if domain.size() <= FEW_VALUES {
            domain.values().filter(|&it| it != old).for_each(|it| consider(self, it));
        } else {
            consider(self, suggested);
            for _ in 0..8 {
                other_value(old, domain, &mut self.rng).inspect(|&it| consider(self, it));
            }
        }
        best.2
    }

    fn scope(&mut self, decision: Node) -> Option<&'a [Node]> {
        let scopes = &self.layout.scopes;
        Some(&scopes.all[*self.rng.choice(&scopes.of[decision.index()])? as usize])
    }

    /// A scope of the seed's decision, and the place in it of one that has the seed's value. If none is
    /// found soon, any other will do.
    fn holder(
        &mut self,
        (decision, value): Seed,
        state: &mut State,
    ) -> Option<(&'a [Node], usize)> {
        let scope = self.scope(decision)?;
        let start = self.rng.usize(..scope.len());
        let places = (start..scope.len()).chain(0..start).take(MOST_PARTNERS_TRIED);
        let found = places.enumerate().find(|it| state.value(scope[it.1]) == value);
        state.work += found.map_or(scope.len().min(MOST_PARTNERS_TRIED), |it| it.0) as u64 / 4;
        Some((scope, found.map_or(start, |it| it.1)))
    }

    /// The moves for an order of jobs or of cities: 2-opt, and taking one out to put it in elsewhere.
    fn reorder(
        &mut self,
        reverses: bool,
        (decision, value): Seed,
        state: &mut State,
    ) -> Option<()> {
        let scope = self.scope(decision)?;
        let own = scope.binary_search(&decision).ok()?;
        let holders = (0..scope.len()).filter(|&it| state.value(scope[it]) == value);
        let other = holders.min_by_key(|it| it.abs_diff(own))?;
        state.work += scope.len() as u64 / 4;
        let stretch = &scope[own.min(other)..=own.max(other)];
        let source = |at: usize| match reverses {
            true => stretch.len() - 1 - at,
            false if own < other => (at + stretch.len() - 1) % stretch.len(),
            false => (at + 1) % stretch.len(),
        };
        self.planned.extend(
            stretch.iter().enumerate().map(|(at, &it)| (it, state.value(stretch[source(at)]))),
        );
        Some(())
    }

    /// From 2 to `longest` coordinates around one, out of `size`.
    fn block(&mut self, around: usize, size: usize, longest: usize) -> std::ops::Range<usize> {
        let length = self.rng.usize(2..=longest);
        let first = around.saturating_sub(self.rng.usize(..length));
        first..(first + length).min(size)
    }

    /// The counts across the two lines stay as they are. A cell that can't be swapped is left out.
    fn swap_blocks(&mut self, axis: usize, (decision, value): Seed, state: &State) -> Option<()> {
        let grid = self.layout.grid.as_ref()?;
        let (own, across) = (grid.place(decision)?, 1 - axis);
        let partners =
            (0..4).filter_map(|_| grid.beside(own, across, self.rng.usize(..grid.size[across])));
        let other =
            grid.place(partners.max_by_key(|&it| (it != decision, state.value(it) == value))?)?;
        let block = match self.rng.u8(..8) {
            0 => own[axis]..grid.size[axis],
            1 => 0..own[axis] + 1,
            _ => self.block(own[axis], grid.size[axis], LONGEST_BLOCK),
        };
        for (a, b) in
            block.filter_map(|it| grid.beside(own, axis, it).zip(grid.beside(other, axis, it)))
        {
            let swapped = [(a, state.value(b)), (b, state.value(a))];
            if swapped[0].1 != swapped[1].1 && swapped.iter().all(|it| self.allows(it.0, it.1)) {
                self.planned.extend(swapped);
            }
        }
        Some(())
    }
}
