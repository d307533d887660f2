//! The search that a model's annotations ask for.

use super::{SetId, VarId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SearchPlan {
    /// Each step runs until it has nothing left to decide; nested sequences are flattened.
    pub steps: Vec<SearchStep>,
    /// `None` if the model doesn't say.
    pub restarts: Option<Restarts>,
    pub neighbourhoods: Vec<RelaxAndReconstruct>,
    pub hooks: Vec<RestartHook>,
}

impl SearchPlan {
    /// Whether it has more steps than warm starts.
    pub fn branches(&self) -> bool {
        self.steps.iter().any(|step| !matches!(step, SearchStep::WarmStart(_)))
    }

    /// Whether it says how to search, and not just where to start.
    pub fn directs(&self) -> bool {
        self.branches() || self.restarts.is_some() || !self.neighbourhoods.is_empty()
    }

    /// The values of all its warm starts.
    pub fn hints(&self) -> impl Iterator<Item = (VarId, i64)> {
        self.steps.iter().flat_map(|step| match step {
            SearchStep::WarmStart(hints) => hints.iter().copied(),
            _ => [].iter().copied(),
        })
    }

    /// The Booleans that end the search once they are true.
    pub fn markers(&self) -> impl Iterator<Item = VarId> {
        self.hooks.iter().filter_map(|hook| match *hook {
            RestartHook::Complete(marker) => Some(marker),
            _ => None,
        })
    }
}

/// `relax_and_reconstruct`: at a restart, each variable keeps its best value with this chance.
#[derive(Clone, Debug, PartialEq)]
pub struct RelaxAndReconstruct {
    pub variables: Vec<VarId>,
    pub percent: i64,
}

/// A function of the `on_restart` library. The search sets its result anew at each restart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RestartHook {
    Status(VarId),
    /// The value in the latest solution.
    Solution {
        of: VarId,
        result: VarId,
    },
    /// The value that it last had, in a solution or not.
    LastValue {
        of: VarId,
        result: VarId,
    },
    Uniform {
        low: i64,
        high: i64,
        result: VarId,
    },
    Complete(VarId),
}

impl RestartHook {
    pub(super) fn variables(&self) -> [VarId; 2] {
        match *self {
            Self::Solution { of, result } | Self::LastValue { of, result } => [of, result],
            Self::Status(only) | Self::Uniform { result: only, .. } | Self::Complete(only) => {
                [only; 2]
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum SearchStep {
    /// `int_search` and `bool_search`.
    Integers(Branching<VarId>),
    Sets(Branching<SetId>),
    /// `float_search`, with the width at which it leaves a variable. Some may be integers.
    Floats(Branching<VarId>, f64),
    /// Values to try first. A set's hint is given by its members.
    WarmStart(Vec<(VarId, i64)>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branching<V> {
    pub variables: Vec<V>,
    pub variable_choice: VariableChoice,
    pub value_choice: ValueChoice,
}

/// MiniZinc's variable choices, under their own names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableChoice {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    Occurrence,
    MostConstrained,
    MaxRegret,
    DomWDeg,
    Impact,
}

/// MiniZinc's value choices: `indomain_*` without the prefix, `outdomain_*` as `Exclude*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueChoice {
    /// Also plain `indomain`.
    Min,
    Max,
    Middle,
    Median,
    Random,
    Split,
    SplitRandom,
    ReverseSplit,
    Interval,
    ExcludeMin,
    ExcludeMax,
    ExcludeMedian,
    ExcludeRandom,
}

/// The `restart_*` annotations. Scales count conflicts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restarts {
    Never,
    Constant { scale: u64 },
    Linear { scale: u64 },
    Geometric { base: f64, scale: u64 },
    Luby { scale: u64 },
}
