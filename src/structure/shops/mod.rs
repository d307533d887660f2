//! A schedule, recognised in a flow by what its constraints mean.
//!
//! The decisions are sorted into **times**, and **keys** with few values, such as a machine's number. An
//! **activity** is some times that move together, such as an operation's start and its end. The values
//! of its keys give it a **mode**, which says what resources it needs, and for how long.
//!
//! 1. `reader` sorts the decisions, and goes through the values of the keys that a formula reads.
//! 2. `rules` reads what is then left of each constraint, and `costs` what is left of the objective.
//! 3. `drawing` gathers the times into `activities`, and gives them their modes and precedences.
//! 4. `resources` finds the machines, also among pairs of disjunctions, and their set-up times.
//!
//! It may miss constraints, or misread them. Each plan is therefore judged by the whole flow before
//! it is proposed, and nothing but the speed of a search depends on this.

mod activities;
mod costs;
mod drawing;
mod keys;
mod reader;
mod resources;
mod rules;

use std::fmt;

pub use activities::{Activity, Mode, Precedence};
pub use costs::Line;
pub use keys::{Budget, Key, members};
pub use resources::{Load, Machine, Pool, Slot};

use super::flow::{Flow, Node, Supports};
use activities::Order;
use drawing::Drawing;
use reader::Reader;
use rules::Rules;

/// Times and lags are kept within this, so that a sum over all activities can't overflow.
pub const FAR: i64 = 1 << 40;
/// With fewer activities on resources, the engine is quicker to prove the optimum than we are to read
/// the schedule.
const FEWEST_ACTIVITIES: usize = 5;

pub struct Shop {
    pub keys: Vec<Key>,
    pub budgets: Vec<Budget>,
    pub activities: Vec<Activity>,
    pub precedences: Vec<Precedence>,
    /// The precedences that close a cycle, as a longest wait between two activities does.
    pub backward: Vec<u32>,
    pub machines: Vec<Machine>,
    pub pools: Vec<Pool>,
    /// The terms of the cost. Each is the highest of those of its lines that apply.
    pub costs: Vec<Vec<Line>>,
    /// False if the objective has other terms too.
    pub are_costs_whole: bool,
    /// The decisions that don't follow from a schedule.
    pub others: Vec<Node>,
    orders: Vec<Order>,
    /// How many constraints weren't understood.
    unread: usize,
}

/// Why a model has no schedule to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("fewer than {FEWEST_ACTIVITIES} tasks share a resource")]
    NoResource,
    #[error("a task has too many ways to run, or there are too many constraints to read")]
    TooLarge,
    #[error("most constraints are neither resources nor precedences")]
    OtherConstraints,
    #[error("most decisions neither are a schedule nor follow from it")]
    OtherDecisions,
}

impl Shop {
    pub fn find(flow: &Flow) -> Result<Self, Obstacle> {
        let supports = Supports::new(flow, Vec::new());
        let mut reader = Reader::new(flow, &supports).ok_or(Obstacle::NoResource)?;
        let mut rules = Rules::read(&mut reader)?;
        let (terms, are_costs_whole) = costs::read(&mut reader);
        let mut drawing = Drawing::new(&reader, &mut rules, &terms)?;
        let (machines, pools) = resources::find(&rules, &mut drawing);
        let costs = costs::attach(terms, &mut drawing);
        let Drawing { mut activities, precedences, orders, unread, .. } = drawing;
        let backward = activities::link(&mut activities, &precedences);
        let mut shop = Self {
            keys: keys::finish(reader.keys, &rules.refusals, &activities),
            budgets: rules.budgets,
            activities,
            precedences,
            backward,
            machines,
            pools,
            costs,
            are_costs_whole,
            others: Vec::new(),
            orders,
            unread: rules.unread + unread,
        };
        shop.find_others(flow);
        match shop.activities.iter().filter(|it| it.modes.iter().any(Mode::is_busy)).count() {
            ..FEWEST_ACTIVITIES => Err(Obstacle::NoResource),
            busy if shop.others.len() >= busy => Err(Obstacle::OtherDecisions),
            _ => Ok(shop),
        }
    }

    /// A key that nothing recognised depends on is better moved by those who see its constraints.
    fn find_others(&mut self, flow: &Flow) {
        let budgeted = self.budgets.iter().flat_map(|it| &it.terms).map(|it| it.0.0);
        let priced = self.costs.iter().flatten().flat_map(|it| &it.guard).map(|it| it.0);
        budgeted.chain(priced).for_each(|it| self.keys[it as usize].is_used = true);
        let mut is_written = vec![false; flow.formulas.len()];
        let (values, starts) = (vec![0; self.keys.len()], vec![0; self.activities.len()]);
        self.write(&values, &starts, &mut |node, _| is_written[node.index()] = true);
        self.others =
            flow.decisions.iter().map(|it| it.node).filter(|it| !is_written[it.index()]).collect();
    }

    /// Gives values to the decisions. `values` has the position of each key's value.
    pub fn write(&self, values: &[u8], starts: &[i64], set: &mut impl FnMut(Node, i64)) {
        for (key, &value) in self.keys.iter().zip(values).filter(|it| it.0.is_used) {
            set(key.node, key.values[usize::from(value)]);
        }
        for (activity, &start) in self.activities.iter().zip(starts) {
            let mode = &activity.modes[activity.mode(values)];
            activity.times.iter().enumerate().for_each(|(at, &it)| set(it, mode.time(at, start)));
        }
        for &Order { node, activities: [a, b], values } in &self.orders {
            set(node, values[usize::from(starts[a as usize] > starts[b as usize])]);
        }
    }

    /// The positions of the keys' values in a solution, and the starts, given the decisions' values.
    pub fn read(&self, value: impl Fn(Node) -> i64) -> (Vec<u8>, Vec<i64>) {
        let position = |key: &Key| key.values.binary_search(&value(key.node)).unwrap_or(0) as u8;
        let values = Vec::from_iter(self.keys.iter().map(position));
        let start =
            |it: &Activity| it.modes[it.mode(&values)].start(it.times.iter().map(|&it| value(it)));
        let starts = self.activities.iter().map(start).collect();
        (values, starts)
    }

    /// Whether all that counts is when the last activity ends.
    pub fn is_for_makespan(&self) -> bool {
        let [lines] = &self.costs[..] else { return false };
        let mut sloped = lines.iter().filter(|it| it.slope != 0).peekable();
        let slope = sloped.peek().map_or(0, |it| it.slope);
        let is_own = |line: &Line| {
            line.guard.iter().all(|it| self.activities[line.activity as usize].has_key(it.0))
        };
        self.are_costs_whole && slope > 0 && sloped.all(|it| it.slope == slope && is_own(it))
    }
}

/// What was recognised, for the log.
impl fmt::Display for Shop {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let count =
            |test: fn(&Activity) -> bool| self.activities.iter().filter(|it| test(it)).count();
        let objective = match self.costs.len() {
            _ if self.is_for_makespan() => ", for the makespan",
            _ if !self.are_costs_whole => ", for an objective that was only partly understood",
            0 => "",
            _ => ", for a sum of costs",
        };
        write!(formatter, "{} tasks{objective}", self.activities.len())?;
        let counts = [
            ("machines", self.machines.iter().filter(|it| it.slots > 0).count()),
            (
                "machines with set-up times",
                self.machines.iter().filter(|it| !it.lags.is_empty()).count(),
            ),
            ("resources with a capacity", self.pools.len()),
            ("precedences", self.precedences.len()),
            ("tasks with a choice", count(|it| it.modes.len() > 1)),
            ("tasks with breaks", count(|it| it.modes.iter().any(|it| !it.breaks.is_empty()))),
            ("constraints that weren't understood", self.unread),
            ("other decisions", self.others.len()),
        ];
        counts
            .iter()
            .filter(|it| it.1 > 0)
            .try_for_each(|it| write!(formatter, "; {}: {}", it.0, it.1))
    }
}
