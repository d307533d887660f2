//! When to restart, and which kind of branching has the next turn.

use super::restarts::conflict_limit;
use crate::model::{Restarts, SearchPlan, SearchStep};

/// In free search, activity gets so many ticks for each that the annotation gets.
const ACTIVITY_SHARE: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// The annotation first, and activity for what it leaves open.
    Annotation,
    Activity,
}

/// One mode's record.
#[derive(Clone, Copy, Default)]
struct Account {
    runs: u64,
    ticks: u64,
}

pub(super) struct Schedule {
    policy: Restarts,
    is_free: bool,
    /// Whether the modes take turns.
    alternates: bool,
    mode: Mode,
    /// By mode.
    accounts: [Account; 2],
    /// The ticks at which this run began.
    started_at: u64,
    conflicts_left: u64,
}

impl Schedule {
    pub fn new(plan: &SearchPlan, free_search: bool, restart_scale: u64) -> Self {
        let branches = plan.steps.iter().any(|step| !matches!(step, SearchStep::WarmStart(_)));
        let own_policy = Restarts::Luby { scale: restart_scale };
        let policy = match plan.restarts {
            _ if free_search => own_policy,
            Some(policy) => policy,
            None if branches => Restarts::Never,
            None => own_policy,
        };
        Self {
            policy,
            is_free: free_search || !branches,
            alternates: free_search && branches,
            mode: Mode::Annotation,
            accounts: Default::default(),
            started_at: 0,
            conflicts_left: conflict_limit(policy, 0),
        }
    }

    /// Whether the search is ours to choose.
    pub fn is_free(&self) -> bool {
        self.is_free
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn restarts(&self) -> u64 {
        self.accounts.iter().map(|account| account.runs).sum()
    }

    pub fn note_conflict(&mut self) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    /// A run that finds a better solution starts over, with its full limit.
    pub fn note_solution(&mut self) {
        if !self.alternates {
            self.conflicts_left = self.limit();
        }
    }

    pub fn is_restart_due(&self) -> bool {
        self.conflicts_left == 0
    }

    pub fn restart(&mut self, ticks: u64) {
        let account = &mut self.accounts[self.mode as usize];
        account.runs += 1;
        account.ticks += ticks - std::mem::replace(&mut self.started_at, ticks);
        if self.alternates {
            let [annotation, activity] = self.accounts.map(|account| account.ticks);
            let is_annotations_turn = annotation * ACTIVITY_SHARE <= activity;
            self.mode = if is_annotations_turn { Mode::Annotation } else { Mode::Activity };
        }
        self.conflicts_left = self.limit();
    }

    fn limit(&self) -> u64 {
        conflict_limit(self.policy, self.accounts[self.mode as usize].runs)
    }
}
