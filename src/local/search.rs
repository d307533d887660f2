//! The general local search, as the portfolio sees it.

use std::fmt;
use std::sync::{Once, OnceLock};

use fastrand::Rng;

use super::annealing::Annealing;
use super::climber::Climber;
use super::moves::Layout;
use super::network::Network;
use super::weighting::Weighting;
use super::{Proposer, Step};
use crate::model::{Assignment, VarId};
use crate::structure::flow::Flow;

/// Following a link takes about 10 ns, which is half of a tick.
const WORK_PER_TICK: u64 = 2;
/// Laying out one node of a flow takes about this many ticks.
const TICKS_TO_BUILD_NODE: u64 = 10;
/// A proposal is computed and checked in full, so a step lasts at least 30 ticks for each node of the
/// flow. Lowering this hands solutions over sooner, and leaves less time for finding them.
const LEAST_STEP_PER_NODE: u64 = 30;

/// A model's flow, with what local search makes of it. All workers share it.
pub struct Landscape {
    pub flow: Flow,
    /// Built at the first step, so that a model which the engine solves at once doesn't pay for it.
    built: OnceLock<(Network, Layout)>,
    logging: Once,
}

impl Landscape {
    pub fn new(flow: Flow) -> Self {
        Self { flow, built: OnceLock::new(), logging: Once::new() }
    }

    fn build(&self) -> &(Network, Layout) {
        self.built.get_or_init(|| {
            let network = Network::new(&self.flow);
            let layout = Layout::new(&network);
            (network, layout)
        })
    }
}

/// What local search has found in the model, for the log.
impl fmt::Display for Landscape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (network, layout) = self.build();
        let (decisions, constraints) = (network.domains.len(), network.penalties.len());
        write!(formatter, "{decisions} decisions, {constraints} constraints{layout}")
    }
}

pub struct LocalSearch<'a> {
    landscape: &'a Landscape,
    /// By variable of the original model: the one that stands for it in the flow.
    representatives: Vec<VarId>,
    rng: Rng,
    climber: Option<Climber<'a>>,
    weighting: Weighting,
    annealing: Annealing,
    /// The decisions and the cost of an incumbent that the climber has yet to hear of.
    news: Option<(Vec<i64>, i64)>,
    /// The cost of the best solution that it has proposed or followed.
    told_cost: Option<i64>,
}

impl<'a> LocalSearch<'a> {
    /// `None` if there is nothing to move.
    pub fn new(landscape: &'a Landscape, representatives: Vec<VarId>, rng: Rng) -> Option<Self> {
        let (climber, weighting, annealing, news, told_cost) = Default::default();
        let search = Self {
            landscape,
            representatives,
            rng,
            climber,
            weighting,
            annealing,
            news,
            told_cost,
        };
        (!landscape.flow.decisions.is_empty()).then_some(search)
    }
}

impl Proposer for LocalSearch<'_> {
    fn follow(&mut self, incumbent: &Assignment) {
        let flow = &self.landscape.flow;
        self.news = Some((flow.read(incumbent), flow.cost_of(incumbent)));
    }

    fn step(&mut self, ticks: u64) -> Step {
        let (flow, (network, layout)) = (&self.landscape.flow, self.landscape.build());
        self.landscape.logging.call_once(|| log::info!("local search: {}", self.landscape));
        let nodes = flow.formulas.len() as u64;
        // Every worker is charged for the building, so that its ticks don't depend on who was first.
        let mut spent = if self.climber.is_none() { TICKS_TO_BUILD_NODE * nodes } else { 0 };
        let climber =
            self.climber.get_or_insert_with(|| Climber::new(network, layout, self.rng.fork()));
        let (started, moves) = (climber.state.work, climber.moves);
        if let Some((decisions, cost)) = self.news.take() {
            climber.adopt(decisions, cost);
            (self.told_cost, self.annealing.has_news) = (Some(cost), true);
        }
        let end = started + WORK_PER_TICK * ticks.max(LEAST_STEP_PER_NODE * nodes);
        match climber.best_cost {
            None => self.weighting.run(climber, end),
            Some(_) if climber.best_cost == self.told_cost => self.annealing.run(climber, end),
            Some(_) => {}
        }
        spent += (climber.state.work - started) / WORK_PER_TICK;
        let proposal = (climber.best_cost != self.told_cost).then(|| {
            (self.told_cost, spent) = (climber.best_cost, spent + nodes);
            Assignment(flow.complete(&climber.best).of(&self.representatives).collect())
        });
        Step { ticks: spent, moves: climber.moves - moves, proposal }
    }
}
