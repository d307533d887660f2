//! Decides whose turn is next, so that each strategy's ticks are in proportion to its weight.
//!
//! A weight has three parts: the base from the table, a bonus for recent progress, and a bonus once
//! the search is in `stagnation`. A turn is charged at its ticks divided by the weight, and the
//! strategy with the lowest charge goes next, as in weighted fair queueing. Local search stands
//! outside that: the `rivalry` says when it is its turn.

use super::family::Family;
use super::rivalry::{Rivalry, Standing};
use super::stagnation::Stagnation;
use super::subsolver::Turn;
use super::table::Strategy;
use crate::search::lp::Lp;

/// What a strategy's weight gains at a merit of 1. The base weights without an LP add up to about
/// 8, so one that keeps improving the solution gets about 70% of the time. Raising this gives it
/// more, and starves the others sooner.
const BONUS: f64 = 20.0;
/// The latest turn makes up 20% of a strategy's merit, so three idle turns about halve it. Raising
/// this reacts faster, but also to luck.
const RECENCY: f64 = 0.2;
/// If the LP is strong from the start, the strategies without it start two turns in debt, so that
/// the LP's go first. Raising this delays them further.
const HEAD_START_TURNS: f64 = 2.0;
/// While the LP is strong, those strategies get only 30% of their bonus. They improve the solution
/// often but by little, and with the full bonus that would crowd out branch and bound.
const BONUS_BESIDE_LP: f64 = 0.3;
/// The least reward for a turn that improves the incumbent, however slowly. Keeping up with the
/// recent pace earns 1. Raising this favours many small improvements over large ones.
const LEAST_REWARD: f64 = 0.25;
/// A turn that raises the dual bound earns the full reward if, at that rate, the gap would close
/// within half of the work done so far. Raising this also rewards bounds that rise too slowly to
/// matter.
const HORIZON: f64 = 0.5;
/// A local search that has just found a solution has a weight of at least 16, which each fruitless turn
/// lowers by 2%.
const LOCAL_BONUS: f64 = 16.0;
const LOCAL_DECAY: f64 = 0.98;

struct Account {
    strategy: &'static Strategy,
    /// A moving average of its turns' rewards, each between 0 and 1.
    merit: f64,
    /// What is left of its free ticks.
    free_ticks: u64,
    /// Whether it has ever lowered the cost.
    has_gained: bool,
    /// The virtual time at which its next turn is due.
    charged: f64,
}

pub(super) struct Shares {
    accounts: Vec<Account>,
    /// The virtual time: when the current turn was due.
    now: f64,
    /// How much the cost fell per tick, as a moving average over the turns that improved it.
    pace: f64,
    /// The ticks that strategies without the LP are charged before their first turn.
    handicap: f64,
    stagnation: Stagnation,
    rivalry: Rivalry,
}

impl Shares {
    /// If the LP is strong, `head_start` is the length of a turn. Stagnation begins after
    /// `patience` ticks without a better solution.
    pub fn new(head_start: Option<u64>, patience: u64) -> Self {
        let handicap = HEAD_START_TURNS * head_start.unwrap_or(0) as f64;
        let (stagnation, rivalry) = (Stagnation::new(patience), Rivalry::default());
        Self { accounts: Vec::new(), now: 0.0, pace: 0.0, handicap, stagnation, rivalry }
    }

    /// Adds a strategy, which gets the next index.
    pub fn open_account(&mut self, strategy: &'static Strategy) {
        let ticks = if strategy.family == Family::Lp { 0.0 } else { self.handicap };
        let charged = ticks / strategy.weights[1];
        self.accounts.push(Account {
            strategy,
            merit: strategy.first_merit,
            free_ticks: strategy.free_ticks,
            has_gained: false,
            charged,
        });
    }

    /// The index of the strategy whose turn it is, or `None` if none is ready.
    pub fn choose(&mut self, is_ready: impl Fn(usize) -> bool) -> Option<usize> {
        let charged = |index: &usize| self.accounts[*index].charged;
        let ready = (0..self.accounts.len()).filter(|&index| is_ready(index));
        let is_local = |index: &usize| self.accounts[*index].strategy.family == Family::Local;
        let waits = |index: &usize| is_local(index) != self.rivalry.is_locals_turn();
        let chosen =
            ready.min_by(|a, b| waits(a).cmp(&waits(b)).then(charged(a).total_cmp(&charged(b))))?;
        // Local search can prove nothing, so it never takes a turn that is the engine's.
        if is_local(&chosen) {
            return self.rivalry.is_locals_turn().then_some(chosen);
        }
        // The clock never runs backwards, so a strategy can't save up turns while it isn't ready.
        self.now = self.now.max(charged(&chosen));
        Some(chosen)
    }

    /// Rewards a strategy for its turn, and sets when its next is due. Without an index it was the
    /// reserve's. `gap` is the distance that is left between the cost's bounds.
    pub fn charge(
        &mut self,
        index: Option<usize>,
        turn: Turn,
        gap: u64,
        standing: Standing,
        lp: &Lp,
    ) {
        let Turn { ticks, gains, .. } = turn;
        let is_local = index.is_some_and(|it| self.accounts[it].strategy.family == Family::Local);
        let is_lp_strong = lp.is_strong();
        self.rivalry.lp_rate = lp.rate_if_leading();
        self.rivalry.note(is_local, turn.all_ticks, gains.from_above, standing);
        let Some(index) = index else { return };
        self.stagnation.note(self.accounts[index].strategy.family, turn);
        if is_local {
            // A general search that beats a specialised one gets as much time as that. A specialised one
            // that has never found anything soon gets no more than the general one.
            let account = &mut self.accounts[index];
            account.has_gained |= gains.from_above > 0.0;
            account.merit = if gains.from_above > 0.0 { 1.0 } else { LOCAL_DECAY * account.merit };
            let base = if account.has_gained { account.strategy.weights[0] } else { 1.0 };
            account.charged += ticks as f64 / base.max(LOCAL_BONUS * account.merit);
            return;
        }
        let horizon = HORIZON * self.stagnation.history() as f64 / ticks as f64;
        let mut reward = (horizon * gains.from_below / (gap as f64 + 1.0)).min(1.0);
        if gains.from_above > 0.0 {
            let pace = gains.from_above / ticks as f64;
            self.pace = self.pace.midpoint(pace);
            reward = reward.max((pace / self.pace).clamp(LEAST_REWARD, 1.0));
        }
        let account = &mut self.accounts[index];
        account.merit += RECENCY * (reward - account.merit);
        let is_sidelined = is_lp_strong && account.strategy.family != Family::Lp;
        let bonus = if is_sidelined { BONUS_BESIDE_LP * BONUS } else { BONUS };
        let mut weight =
            account.strategy.weights[usize::from(is_lp_strong)] + bonus * account.merit;
        if !is_lp_strong {
            weight += self.stagnation.bonus(account.strategy.family);
        }
        account.free_ticks = account.free_ticks.saturating_sub(ticks);
        account.charged =
            self.now + if account.free_ticks > 0 { 0.0 } else { ticks as f64 / weight };
    }
}
