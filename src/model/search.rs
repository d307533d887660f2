//! The search that a model's annotations ask for.

use super::{SetId, VarId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SearchPlan {
    /// Each step runs until it has nothing left to decide; nested sequences are flattened.
    pub steps: Vec<SearchStep>,
    /// `None` if the model doesn't say.
    pub restarts: Option<Restarts>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SearchStep {
    /// `int_search` and `bool_search`.
    Integers(Branching<VarId>),
    Sets(Branching<SetId>),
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
