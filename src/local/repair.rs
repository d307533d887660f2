//! Turns a point that is nearly a solution into one, with few changes.

use fastrand::Rng;

use super::Step;
use super::climber::Climber;
use super::landscape::Landscape;
use super::network::WORK_PER_TICK;
use super::weighting::Weighting;
use crate::model::Assignment;

/// A repair gets 100 ticks for each node of the flow. After much more, little is left of the point.
const TICKS_PER_NODE: u64 = 100;

/// Only the decisions of the `point` are read, and they may lie outside their domains.
pub fn repair(landscape: &Landscape, point: &Assignment, rng: Rng) -> Step {
    let read = landscape.flow.read(point).into_iter().zip(&landscape.network().domains);
    let decisions = read.map(|(value, domain)| Some(domain.nearest(value).unwrap_or(value)));
    repair_decisions(landscape, &Vec::from_iter(decisions), rng)
}

/// `None` unless the model's warm start has a value for every decision.
pub fn repair_warm_start(landscape: &Landscape, rng: Rng) -> Option<Step> {
    let hints = &landscape.hints;
    (!hints.is_empty() && !hints.contains(&None)).then(|| repair_decisions(landscape, hints, rng))
}

fn repair_decisions(landscape: &Landscape, decisions: &[Option<i64>], rng: Rng) -> Step {
    if decisions.is_empty() {
        return Step { ticks: 0, moves: 0, proposal: None };
    }
    let mut climber = Climber::new(landscape.network(), landscape.layout(), decisions, rng);
    Weighting::default().run(&mut climber, WORK_PER_TICK * TICKS_PER_NODE * landscape.size());
    Step {
        ticks: climber.state.work / WORK_PER_TICK + landscape.size(),
        moves: climber.moves,
        proposal: climber.best_cost.map(|_| landscape.solution(&climber.best)),
    }
}
