//! Asking the whole model about a plan.
//!
//! Often the routes are all that there is to a model, and it is enough to ask about each new best plan.
//! Once the model disagrees with one, by a constraint or by its cost, the referee turns **strict**, and
//! the search asks about every move that it might keep.

use fastrand::Rng;

use super::plan::{Plan, Route, Totals};
use crate::local::judge::{Judge, Ruling};
use crate::local::landscape::Landscape;

/// Costs agree if they differ by less than this part. Rates are measured, and so not exact.
const AGREEMENT: f64 = 1e-9;

/// A plan that the model has accepted.
pub struct Approved {
    /// By vehicle.
    pub stops: Vec<Vec<u32>>,
    pub decisions: Vec<i64>,
    pub cost: i64,
}

/// An order in which routes are dealt to the vehicles of a kind. Many models ask for one, to break the
/// symmetry among those, and nearly every move would break it.
#[derive(Clone, Copy)]
struct Lineup {
    key: Key,
    /// 1 or -1: whether the key ascends, and whether the empty routes come last.
    signs: [i64; 2],
}

#[derive(Clone, Copy)]
enum Key {
    FirstStop,
    LastStop,
    LeastStop,
    Stops,
    Length,
    /// A dimension's value at the end.
    Total(usize),
}

pub struct Referee<'a> {
    pub judge: Judge<'a>,
    pub is_strict: bool,
    /// Whether the model's cost has always been the plan's, plus a constant.
    pub knows_cost: bool,
    offset: Option<f64>,
    lineup: Option<Lineup>,
    pub best: Option<Approved>,
}

impl Lineup {
    fn rank(self, route: &Route) -> (i64, i64) {
        let stops = route.stops();
        let number = |stop: Option<&u32>| stop.map_or(0, |&it| it.into());
        let key = match self.key {
            Key::FirstStop => number(stops.first()),
            Key::LastStop => number(stops.last()),
            Key::LeastStop => number(stops.iter().min()),
            Key::Stops => stops.len() as i64,
            Key::Length => route.length as i64,
            Key::Total(dimension) => route.profiles[dimension].marks[stops.len() + 1].value,
        };
        (self.signs[1] * i64::from(stops.is_empty()), self.signs[0] * key)
    }
}

impl<'a> Referee<'a> {
    pub fn new(landscape: &'a Landscape, plan: &Plan) -> Self {
        let mut judge = Judge::new(landscape, &plan.problem.others);
        plan.problem.write_joints(&mut |node, value| judge.set(node, value));
        Self { judge, is_strict: false, knows_cost: true, offset: None, lineup: None, best: None }
    }

    /// Rules on the routes that the plan's change has touched. The caller keeps or undoes that.
    pub fn rule_on_change(&mut self, plan: &Plan, weight: f64, rng: &mut Rng) -> Ruling {
        self.write(plan, self.lineup.is_none().then_some(&plan.touched[..]));
        self.judge.rule(weight, rng)
    }

    /// Rules on a whole plan, and keeps it.
    pub fn rule_on_all(&mut self, plan: &Plan, rng: &mut Rng) -> Ruling {
        self.write(plan, None);
        self.judge.rule_fully(rng)
    }

    /// Rules on a plan that has no warp, and learns from the outcome how far plans can be trusted.
    pub fn review(&mut self, plan: &Plan, totals: &Totals, rng: &mut Rng) -> Ruling {
        let mut ruling = self.rule_on_all(plan, rng);
        if ruling.violation > 0 && self.lineup.is_none() {
            self.choose_lineup(plan, rng);
            ruling = self.rule_on_all(plan, rng);
        }
        self.note(plan, totals, ruling);
        if (ruling.violation > 0 || !self.knows_cost)
            && !std::mem::replace(&mut self.is_strict, true)
        {
            let what = if ruling.violation > 0 { "constraints" } else { "costs" };
            log::info!("routes: the model has other {what} too, so it is asked about each move");
        }
        ruling
    }

    /// Notes the ruling on the plan that the judge holds.
    pub fn note(&mut self, plan: &Plan, totals: &Totals, ruling: Ruling) {
        if !totals.is_feasible() {
            return;
        }
        let offset = ruling.cost as f64 - totals.cost;
        self.knows_cost &=
            (offset - *self.offset.get_or_insert(offset)).abs() <= AGREEMENT * totals.cost.abs();
        if ruling.violation == 0 && self.best.as_ref().is_none_or(|it| ruling.cost < it.cost) {
            self.best = Some(Approved {
                stops: plan.all_stops(),
                decisions: self.judge.decisions(),
                cost: ruling.cost,
            });
        }
    }

    /// Takes the lineup that mends most constraints, if it mends over half of the broken ones.
    fn choose_lineup(&mut self, plan: &Plan, rng: &mut Rng) {
        let keys = [Key::FirstStop, Key::LastStop, Key::LeastStop, Key::Stops, Key::Length];
        let keys = keys.into_iter().chain((0..plan.weights.len()).map(Key::Total));
        let lineups = keys.flat_map(|key| {
            [[1, 1], [-1, 1], [1, -1], [-1, -1]].map(|signs| Lineup { key, signs })
        });
        let mut best = (self.judge.broken().div_ceil(2), None);
        for lineup in lineups.filter(|_| plan.routes.len() > 1) {
            self.lineup = Some(lineup);
            self.rule_on_all(plan, rng);
            if self.judge.broken() < best.0 {
                best = (self.judge.broken(), self.lineup);
            }
        }
        self.lineup = best.1;
    }

    /// Sets the decisions of the `touched` routes, or of all.
    fn write(&mut self, plan: &Plan, touched: Option<&[usize]>) {
        let (problem, judge) = (plan.problem, &mut self.judge);
        let set = &mut |node, value| judge.set(node, value);
        let is_out = |stop: &u32| plan.spot(*stop).is_none();
        if let Some(touched) = touched {
            plan.displaced().filter(is_out).for_each(|it| problem.write_left_out(it, set));
            return touched
                .iter()
                .for_each(|&it| problem.write_route(it, &plan.routes[it].places, set));
        }
        problem.stops.iter().copied().filter(is_out).for_each(|it| problem.write_left_out(it, set));
        let mut vehicles = Vec::from_iter(0..plan.routes.len());
        vehicles.sort_by_key(|&it| problem.vehicles[it].kind);
        let (mut routes, mut places) = (vehicles.clone(), Vec::new());
        if let Some(lineup) = self.lineup {
            routes.sort_by_cached_key(|&it| {
                (problem.vehicles[it].kind, lineup.rank(&plan.routes[it]))
            });
        }
        for (vehicle, route) in vehicles.into_iter().zip(routes) {
            places.clear();
            places.push(problem.vehicles[vehicle].start);
            places
                .extend(plan.routes[route].stops().iter().chain([&problem.vehicles[vehicle].end]));
            problem.write_route(vehicle, &places, set);
        }
    }
}
