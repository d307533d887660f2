//! Routes, recognised in a flow by what its constraints mean.
//!
//! A tour passes through **places**. Some are **depots**, where all loads and times begin anew, and
//! the others are **stops**. A **route** is the part of the tour from one depot to the next, and has a
//! vehicle. A **dimension** is a quantity that is carried along a route, such as a load or a time.
//!
//! 1. `links` finds the successors and predecessors, or `orders` a list of the places in order.
//! 2. `legs` supposes that one place follows another, and reads what is left of the constraints.
//! 3. `tracks` finds the variables that the legs tie together, and makes `dimension`s of them.
//! 4. `fleet` finds the depots and vehicles, and `sides` the rules on who may serve what.
//! 5. `timing` reads the costs that depend on a dimension.
//!
//! It may miss constraints, or misread them. Each plan is therefore judged by the whole flow before
//! it is proposed, and nothing but the speed of a search depends on this.

mod dimension;
mod fleet;
mod legs;
mod links;
mod matrix;
mod orders;
mod sides;
mod timing;
mod tracks;

use std::fmt;

pub use dimension::{Dimension, FAR};
pub use fleet::Vehicle;
pub use matrix::{Matrix, pairs};
pub use sides::Tie;

use super::flow::{Flow, Node};
use links::Links;
use orders::Order;

/// The cost of a leg or a visit that isn't allowed. All true costs together stay far below it.
pub const FORBIDDEN: f64 = 1e14;
/// With fewer stops, the engine is quicker to prove the optimum than we are to read the routes.
const FEWEST_STOPS: usize = 5;
/// The tables have an entry for each pair of places, and take 100 MB at about 2,000.
const MOST_PLACES: usize = 3_000;

pub struct Routes {
    /// Of each leg. A place's own entry is the cost of leaving it out.
    pub costs: Matrix<f64>,
    /// False if the costs are only lengths to be guided by, since the objective has none.
    pub are_costs_true: bool,
    pub stops: Vec<u32>,
    /// In the model's order. There is at least one.
    pub vehicles: Vec<Vehicle>,
    pub dimensions: Vec<Dimension>,
    pub ties: Vec<Tie>,
    /// The decisions that don't follow from the routes.
    pub others: Vec<Node>,
    spelling: Spelling,
    /// By place: the decision that names its vehicle. It is empty if there are none.
    labels: Vec<Option<Node>>,
    /// The values of decisions while their place is left out, by place.
    rests: Vec<Vec<(Node, i64)>>,
    /// The legs from the end of one route to the start of the next.
    joints: Vec<(u32, u32)>,
    /// How many constraints on legs and stops weren't understood.
    unread: usize,
}

/// How the model's variables say which place follows which.
enum Spelling {
    Links(Links),
    Order(Order),
}

/// Why a model has no routes to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("there is no circuit, and no order whose cost looks up neighbouring places")]
    NoTour,
    #[error("there are several separate circuits")]
    SeveralTours,
    #[error("there are fewer than {FEWEST_STOPS} stops")]
    TooSmall,
    #[error("there are over {MOST_PLACES} places, or too many constraints on each leg")]
    TooLarge,
    #[error("no place starts all loads and times anew, as a depot does")]
    NoDepot,
    #[error("most decisions neither are routes nor follow from them")]
    OtherDecisions,
}

impl Routes {
    pub fn find(flow: &Flow) -> Result<Self, Obstacle> {
        let mut routes = match Links::find(flow) {
            Ok(links) => links::read(flow, links)?,
            Err(Obstacle::NoTour) => orders::read(flow)?,
            Err(obstacle) => return Err(obstacle),
        };
        let mut is_written = vec![false; flow.formulas.len()];
        routes.variables().for_each(|it| is_written[it.index()] = true);
        routes.others = flow.decisions.iter().map(|it| it.node).collect();
        routes.others.retain(|it| !is_written[it.index()]);
        match routes.stops.len() {
            ..FEWEST_STOPS => Err(Obstacle::TooSmall),
            stops if routes.others.len() >= stops + 2 * routes.vehicles.len() => {
                Err(Obstacle::OtherDecisions)
            }
            _ => Ok(routes),
        }
    }

    /// A tour with no constraints but those on single legs.
    fn plain(costs: Matrix<f64>, are_costs_true: bool, spelling: Spelling, depot: u32) -> Self {
        let places = costs.size();
        Self {
            costs,
            are_costs_true,
            stops: (0..places as u32).filter(|&it| it != depot).collect(),
            vehicles: vec![Vehicle::between(depot, depot)],
            dimensions: Vec::new(),
            ties: Vec::new(),
            others: Vec::new(),
            spelling,
            labels: Vec::new(),
            rests: vec![Vec::new(); places],
            joints: Vec::new(),
            unread: 0,
        }
    }

    pub fn places(&self) -> usize {
        self.costs.size()
    }

    pub fn is_optional(&self, stop: u32) -> bool {
        self.costs.get(stop, stop) < FORBIDDEN
    }

    fn variables(&self) -> impl Iterator<Item = Node> {
        let carried = self.dimensions.iter().flat_map(Dimension::variables);
        let own = match &self.spelling {
            Spelling::Links(links) => links.keys(),
            Spelling::Order(order) => order.slots.clone(),
        };
        own.into_iter().chain(carried).chain(self.labels.iter().flatten().copied())
    }

    /// Gives values to the variables of a vehicle's route, whose `places` include both depots.
    pub fn write_route(&self, vehicle: usize, places: &[u32], set: &mut impl FnMut(Node, i64)) {
        match &self.spelling {
            Spelling::Links(links) => {
                places.windows(2).for_each(|it| links.write(it[0], it[1], set))
            }
            Spelling::Order(order) => order.write(places, set),
        }
        self.dimensions.iter().for_each(|it| it.write(places, set));
        if let Some(label) = self.vehicles[vehicle].label {
            let variables = places.iter().filter_map(|&it| self.labels[it as usize]);
            variables.for_each(|it| set(it, label));
        }
    }

    pub fn write_left_out(&self, stop: u32, set: &mut impl FnMut(Node, i64)) {
        if let Spelling::Links(links) = &self.spelling {
            links.write(stop, stop, set);
        }
        self.rests[stop as usize].iter().for_each(|&(variable, value)| set(variable, value));
    }

    /// Gives values to the variables that join the routes into one tour.
    pub fn write_joints(&self, set: &mut impl FnMut(Node, i64)) {
        if let Spelling::Links(links) = &self.spelling {
            self.joints.iter().for_each(|&(from, to)| links.write(from, to, set));
        }
    }

    /// Each vehicle's stops, given the values of the model's variables. If those are no solution, a
    /// route ends where the next stop is unknown, or has been visited.
    pub fn read(&self, value: impl Fn(Node) -> Option<i64>) -> Vec<Vec<u32>> {
        let next = match &self.spelling {
            Spelling::Links(links) => links.successors(value),
            Spelling::Order(order) => order.successors(value),
        };
        let after = |&place: &u32| Some(next[place as usize]);
        let mut is_visited = vec![false; next.len()];
        let route = |vehicle: &Vehicle| {
            let is_new_stop = |place: &u32| {
                self.stops.binary_search(place).is_ok()
                    && !std::mem::replace(&mut is_visited[*place as usize], true)
            };
            std::iter::successors(after(&vehicle.start), after).take_while(is_new_stop).collect()
        };
        self.vehicles.iter().map(route).collect()
    }

    /// The variables that say where the stop at a position of a route is, and what it is next to.
    pub fn variables_at(&self, stop: u32, position: usize) -> Vec<Node> {
        match &self.spelling {
            Spelling::Links(links) => links.sides().map(|it| it.nodes[stop as usize]).collect(),
            Spelling::Order(order) => order.slot_at(position).into_iter().collect(),
        }
    }
}

/// What was recognised, for the log.
impl fmt::Display for Routes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let spelling = match &self.spelling {
            Spelling::Links(links) => links.name(),
            Spelling::Order(_) => "their order",
        };
        write!(formatter, "{} stops, given by {spelling}", self.stops.len())?;
        let own = || self.dimensions.iter().filter(|it| !it.is_mirror);
        let counts = [
            ("vehicles", self.vehicles.len()),
            ("optional stops", self.stops.iter().filter(|&&it| self.is_optional(it)).count()),
            ("loads", own().filter(|it| it.is_load()).count()),
            ("times", own().filter(|it| !it.is_load()).count()),
            ("costs on loads or times", own().map(Dimension::cost_count).sum()),
            ("pairs of stops with a rule", self.ties.len()),
            ("constraints on legs that weren't understood", self.unread),
            ("other decisions", self.others.len()),
        ];
        counts
            .iter()
            .filter(|it| it.1 > 0)
            .try_for_each(|it| write!(formatter, "; {}: {}", it.0, it.1))
    }
}
