//! The local search that works on any model.

use fastrand::Rng;

use super::annealing::Annealing;
use super::climber::Climber;
use super::landscape::Landscape;
use super::network::WORK_PER_TICK;
use super::search::Method;
use super::weighting::Weighting;
use crate::model::Assignment;

pub struct General<'a> {
    climber: Climber<'a>,
    weighting: Weighting,
    annealing: Annealing,
}

impl<'a> Method<'a> for General<'a> {
    fn applies(landscape: &Landscape) -> bool {
        !landscape.flow.decisions.is_empty()
    }

    fn new(landscape: &'a Landscape, rng: Rng) -> Self {
        let climber = Climber::new(landscape.network(), landscape.layout(), &landscape.hints, rng);
        Self { climber, weighting: Weighting::default(), annealing: Annealing::default() }
    }

    fn adopt(&mut self, _: &Assignment, decisions: Vec<i64>, cost: i64) {
        self.climber.adopt(decisions, cost);
        self.annealing.has_news = true;
    }

    fn run(&mut self, ticks: u64) -> (u64, u64) {
        let Self { climber, weighting, annealing } = self;
        let (started, moves) = (climber.state.work, climber.moves);
        let end = started + WORK_PER_TICK * ticks;
        match climber.best_cost {
            None => weighting.run(climber, end),
            Some(_) => annealing.run(climber, end),
        }
        ((climber.state.work - started) / WORK_PER_TICK, climber.moves - moves)
    }

    fn best(&self) -> Option<(&[i64], i64)> {
        Some((&self.climber.best, self.climber.best_cost?))
    }
}
