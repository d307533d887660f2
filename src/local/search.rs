//! What every local search does between the portfolio and its own moves: starting when it first gets a
//! turn, hearing of incumbents, and turning its best decisions into a proposal.

use fastrand::Rng;

use super::landscape::Landscape;
use super::{Proposer, Step};
use crate::model::Assignment;

/// A proposal is computed and checked in full, so a step lasts at least 30 ticks for each node of the
/// flow. Lowering this hands solutions over sooner, and leaves less time for finding them.
const LEAST_STEP_PER_NODE: u64 = 30;

/// A way to search the decisions of a flow.
pub trait Method<'a> {
    fn applies(landscape: &Landscape) -> bool;

    fn new(landscape: &'a Landscape, rng: Rng) -> Self;

    /// Takes a solution from elsewhere for its best. `decisions` and `cost` are those of `values`.
    fn adopt(&mut self, values: &Assignment, decisions: Vec<i64>, cost: i64);

    /// Searches for about `ticks`, or until its first solution. Returns the ticks and the moves.
    fn run(&mut self, ticks: u64) -> (u64, u64);

    /// The decisions of its best solution, and their cost in the flow.
    fn best(&self) -> Option<(&[i64], i64)>;
}

pub struct LocalSearch<'a, M> {
    landscape: &'a Landscape,
    rng: Rng,
    method: Option<M>,
    /// An incumbent that the method has yet to hear of.
    news: Option<Assignment>,
    /// The cost of the best solution that it has proposed or followed.
    told_cost: Option<i64>,
}

impl<'a, M: Method<'a>> LocalSearch<'a, M> {
    /// `None` if the model has nothing for the method to move.
    pub fn new(landscape: &'a Landscape, rng: Rng) -> Option<Self> {
        let (method, news, told_cost) = Default::default();
        M::applies(landscape).then_some(Self { landscape, rng, method, news, told_cost })
    }
}

impl<'a, M: Method<'a>> Proposer for LocalSearch<'a, M> {
    fn follow(&mut self, incumbent: &Assignment) {
        self.news = Some(incumbent.clone());
    }

    fn step(&mut self, ticks: u64) -> Step {
        let landscape = self.landscape;
        let building = if self.method.is_none() { landscape.ticks_to_build() } else { 0 };
        let method = self.method.get_or_insert_with(|| M::new(landscape, self.rng.fork()));
        if let Some(mut values) = self.news.take() {
            landscape.postsolve.redo(&mut values);
            let cost = *self.told_cost.insert(landscape.flow.cost_of(&values));
            method.adopt(&values, landscape.flow.read(&values), cost);
        }
        let is_news = |best: &(&[i64], i64)| self.told_cost.is_none_or(|told| best.1 < told);
        let (ticks, moves) = match method.best().filter(is_news) {
            Some(_) => (0, 0),
            None => method.run(ticks.max(LEAST_STEP_PER_NODE * landscape.size())),
        };
        let best = method.best().filter(is_news);
        self.told_cost = best.map(|it| it.1).or(self.told_cost);
        let checking = if best.is_some() { landscape.size() } else { 0 };
        Step {
            ticks: building + ticks + checking,
            moves,
            proposal: best.map(|it| landscape.solution(it.0)),
        }
    }
}
