//! Decides whose turn is next.
//!
//! The strategies are the arms of a `bandit`. Better solutions and a rising bound are their successes. A
//! proof shows no progress until it is complete, so it has to live on the priors, which are the table's
//! weights. Those of the strategies that can prove are scaled by how near a proof looks. Local search has a
//! bandit of its own, and the `rivalry` says when it is its turn.

use super::bandit::Bandit;
use super::family::Family;
use super::rivalry::{Rivalry, Standing};
use super::subsolver::Turn;
use super::table::Strategy;
use crate::search::lp::Lp;

/// Raising the bound by a 50th of the gap counts as one success, and a turn earns at most two that way. A higher
/// rate also rewards bounds that rise too slowly to matter.
const SUCCESSES_PER_GAP: f64 = 50.0;
const MOST_SUCCESSES_BY_BOUND: f64 = 2.0;
/// A weight of 1 is a prior of 0.6 successes. All priors then add up to about 10 while a proof looks far, and to 30
/// when it looks near. Raising this spreads the time more evenly while solutions keep coming.
const PRIOR_PER_WEIGHT: f64 = 0.6;
/// A nogood on few levels cuts off much of the search. Of the Challenge's instances, those that are proved
/// within seconds have a median LBD of 15 in `stable`, and those that still lack a good solution one of 40. So the
/// provers' weights are multiplied by up to 3.3 at a low LBD, by about 2 at 20, and by 0.8 at a very high one.
const MIDDLE_LBD: f64 = 20.0;
const PROVING_FACTORS: [f64; 2] = [0.8, 3.3];
/// A closed gap doubles them again, and one of 5% adds a half. Lowering this turns to proving later.
const NARROW_GAP: f64 = 0.05;
/// The annotation and `stable` split most of their weights by the same sign. An annotation's LBDs are lower in any case,
/// so the two are even when those of `stable` are 2.8 times as high. The odds follow the square of that:
/// the annotation gets 34% at a ratio of 2, and 67% at a ratio of 4.
const EVEN_LBD_RATIO: f64 = 2.8;
/// Each of the two keeps this part of its weight whatever the odds, and gains up to twice its weight by them.
const LEAST_PART: f64 = 0.1;
/// Each turn's nogoods count 0.9 times as much as the next turn's, so a mean LBD covers about 10 turns.
const LBD_DECAY: f64 = 0.9;
/// A strategy has ten times its weight for its [`Strategy::urgent_ticks`].
const URGENCY: f64 = 10.0;

/// The recent nogoods of one strategy: their number and the sum of their LBDs, both decaying.
#[derive(Default)]
struct Nogoods {
    count: f64,
    lbds: f64,
}

impl Nogoods {
    fn mean_lbd(&self) -> Option<f64> {
        (self.count >= 1.0).then(|| (self.lbds / self.count).max(1.0))
    }
}

pub(super) struct Shares {
    /// Each with the ticks that it has had.
    strategies: Vec<(&'static Strategy, u64)>,
    /// For the engine's strategies, and for the local searches.
    bandits: [Bandit; 2],
    rivalry: Rivalry,
    annotation: Nogoods,
    stable: Nogoods,
}

impl Shares {
    pub fn new(strategies: impl Iterator<Item = &'static Strategy>) -> Self {
        let strategies = Vec::from_iter(strategies.map(|it| (it, 0)));
        let bandits = [(); 2].map(|()| Bandit::new(strategies.len()));
        let (rivalry, annotation, stable) = Default::default();
        Self { strategies, bandits, rivalry, annotation, stable }
    }

    /// The index of the strategy whose turn it is, or `None` if none is ready. Local search can prove nothing, so
    /// it never takes a turn that is the engine's.
    pub fn choose(
        &self,
        is_ready: impl Fn(usize) -> bool,
        standing: Standing,
        lp: &Lp,
    ) -> Option<usize> {
        let among = |local: bool| {
            let ready =
                (0..self.strategies.len()).filter(|&it| self.is_local(it) == local && is_ready(it));
            let priors = ready.map(|it| (it, PRIOR_PER_WEIGHT * self.weight(it, standing, lp)));
            self.bandits[usize::from(local)].choose(priors)
        };
        self.rivalry.is_locals_turn().then(|| among(true)).flatten().or_else(|| among(false))
    }

    fn is_local(&self, index: usize) -> bool {
        self.strategies[index].0.family == Family::Local
    }

    fn weight(&self, index: usize, standing: Standing, lp: &Lp) -> f64 {
        let (strategy, ticks) = self.strategies[index];
        let urgency = if ticks < strategy.urgent_ticks { URGENCY } else { 1.0 };
        let weight = urgency * strategy.weights[usize::from(lp.is_strong())];
        let Standing::Gap(gap) = standing else { return weight };
        let ([least, most], lbd) = (PROVING_FACTORS, self.stable.mean_lbd().unwrap_or(MIDDLE_LBD));
        let by_lbd = least + (most - least) / (1.0 + (lbd / MIDDLE_LBD).powi(2));
        let by_gap = 1.0 + NARROW_GAP / (NARROW_GAP + gap.relative);
        let proving = if lp.is_strong() { 1.0 } else { by_lbd * by_gap };
        let odds = self.annotation.mean_lbd().map_or(0.0, |it| (lbd / it / EVEN_LBD_RATIO).powi(2));
        match strategy.family {
            Family::Annotation => weight * proving * (LEAST_PART + 2.0 * odds / (1.0 + odds)),
            Family::Activity => weight * proving * (LEAST_PART + 2.0 / (1.0 + odds)),
            Family::Bounds => weight * proving,
            // Annealing finds nothing until the end of a cooling, so the search that gained last keeps half the time.
            Family::Local => weight + self.bandits[1].part_of_gain(index),
            Family::Neighbourhoods | Family::Escapes | Family::Lp => weight,
        }
    }

    /// Hears of a turn. Without an index it was the reserve's.
    pub fn note(&mut self, index: Option<usize>, turn: Turn, standing: Standing, lp: &Lp) {
        let is_local = index.is_some_and(|it| self.is_local(it));
        self.rivalry.lp_rate = lp.rate_if_leading();
        self.rivalry.note(is_local, turn.all_ticks, turn.gains.from_above, standing);
        let Some(index) = index else { return };
        let (strategy, ticks) = &mut self.strategies[index];
        *ticks += turn.ticks;
        let nogoods = match strategy.family {
            Family::Annotation => Some(&mut self.annotation),
            Family::Activity => Some(&mut self.stable),
            _ => None,
        };
        if let Some(it) = nogoods {
            it.count = LBD_DECAY * it.count + turn.nogoods as f64;
            it.lbds = LBD_DECAY * it.lbds + turn.lbds as f64;
        }
        let closed = turn.gains.from_below / (turn.gains.from_below + turn.gap as f64 + 1.0);
        let credit = (SUCCESSES_PER_GAP * closed).min(MOST_SUCCESSES_BY_BOUND);
        self.bandits[usize::from(is_local)].note(index, turn.ticks, turn.gains.from_above, credit);
    }
}
