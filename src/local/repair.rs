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
    if landscape.flow.decisions.is_empty() {
        return Step { ticks: 0, moves: 0, proposal: None };
    }
    let network = landscape.network();
    let read = landscape.flow.read(point).into_iter().zip(&network.domains);
    let decisions = read.map(|(value, domain)| domain.nearest(value).unwrap_or(value)).collect();
    let mut climber = Climber::new(network, landscape.layout(), Some(decisions), rng);
    Weighting::default().run(&mut climber, WORK_PER_TICK * TICKS_PER_NODE * landscape.size());
    Step {
        ticks: climber.state.work / WORK_PER_TICK + landscape.size(),
        moves: climber.moves,
        proposal: climber.best_cost.map(|_| landscape.solution(&climber.best)),
    }
}
