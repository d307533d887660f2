//! Sharing ticks among strategies, in proportion to weights that follow their progress.

use super::family::Family;
use super::stagnation::Stagnation;
use super::subsolver::Turn;
use super::table::Strategy;

/// What a strategy's weight gains if all its recent turns made full progress.
const BONUS: f64 = 20.0;
/// The part that the latest turn has in a strategy's merit.
const RECENCY: f64 = 0.2;
/// If the relaxation is strong from the start, other strategies are charged so many turns ahead.
const HEAD_START_TURNS: f64 = 2.0;
/// While it is strong, they get only this part of their bonus. Their steps are many, but small.
const BONUS_BESIDE_LP: f64 = 0.3;
/// The reward for a turn that improves the incumbent, however slowly. Keeping up with the other
/// strategies' pace earns 1.
const LEAST_REWARD: f64 = 0.25;
/// Raising the bound is full progress if it would close the gap in this part of the work so far.
const HORIZON: f64 = 0.5;

struct Account {
    strategy: &'static Strategy,
    /// A moving average of its turns' rewards, each between 0 and 1.
    merit: f64,
    /// Its ticks, each divided by its weight at the time. The least is next.
    charged: f64,
}

pub(super) struct Shares {
    accounts: Vec<Account>,
    /// A virtual clock: the charge that the latest strategy had when it was chosen.
    now: f64,
    /// By how much a tick improved the solution, in the recent turns that did.
    pace: f64,
    /// The ticks that strategies without the LP are charged before their first turn.
    handicap: f64,
    stagnation: Stagnation,
}

impl Shares {
    /// Given the ticks of a turn as a `head_start`, the strategies of the relaxation go first.
    /// Stagnation begins after the ticks of `patience`.
    pub fn new(head_start: Option<u64>, patience: u64) -> Self {
        let handicap = HEAD_START_TURNS * head_start.unwrap_or(0) as f64;
        let stagnation = Stagnation::new(patience);
        Self { accounts: Vec::new(), now: 0.0, pace: 0.0, handicap, stagnation }
    }

    /// Adds a strategy, which gets the next index.
    pub fn open_account(&mut self, strategy: &'static Strategy) {
        let ticks = if strategy.family == Family::Lp { 0.0 } else { self.handicap };
        let charged = ticks / strategy.weights[1];
        self.accounts.push(Account { strategy, merit: strategy.first_merit, charged });
    }

    /// The index of the strategy whose turn it is.
    pub fn choose(&mut self, is_ready: impl Fn(usize) -> bool) -> Option<usize> {
        let charged = |index: &usize| self.accounts[*index].charged;
        let ready = (0..self.accounts.len()).filter(|&index| is_ready(index));
        let chosen = ready.min_by(|a, b| charged(a).total_cmp(&charged(b)))?;
        // The clock never runs backwards, so a strategy can't save up turns while it isn't ready.
        self.now = self.now.max(charged(&chosen));
        Some(chosen)
    }

    /// After a turn, which has left the cost a range of `gap`.
    pub fn charge(&mut self, index: usize, turn: Turn, gap: u64, is_lp_strong: bool) {
        let Turn { ticks, gains, .. } = turn;
        self.stagnation.note(self.accounts[index].strategy.family, turn);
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
        account.charged = self.now + ticks as f64 / weight;
    }
}
