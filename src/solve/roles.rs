//! What each worker of a team does.

use std::ops::Range;

use crate::model::Model;
use crate::search::Family::{self, *};
use crate::search::{CutLevels, Job, LpMode, Options};

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// Follows the model's annotation to the letter.
    Annotation,
    /// Follows the model's `on_restart` meta-search.
    OnRestart,
    CutLevels(CutLevels),
    /// Shares its time among the strategies of these families, and uses the LP in this mode.
    Portfolio(&'static [Family], LpMode),
}

/// A lone worker runs every strategy.
const ALONE: &[Role] = &[Role::Portfolio(
    &[Annotation, Activity, Bounds, Neighbourhoods, Escapes, Lp, Local],
    LpMode::Auto,
)];
/// Of two workers, one has the annotation and the LP, and the other the bounds and local search. Both run
/// `stable` and the neighbourhoods, which they draw at random and so seldom repeat.
const PAIR: &[Role] = &[
    Role::Portfolio(&[Annotation, Activity, Neighbourhoods, Lp], LpMode::Auto),
    Role::Portfolio(&[Activity, Bounds, Neighbourhoods, Escapes, Local], LpMode::Auto),
];
/// Three or more workers take these in order, and start over after the eighth. Those with the same
/// role differ in their seeds and restart intervals.
const CROWD: &[Role] = &[
    Role::Portfolio(&[Annotation, Activity], LpMode::Off),
    Role::Portfolio(&[Neighbourhoods, Escapes, Local], LpMode::Off),
    Role::Portfolio(&[Activity, Bounds, Lp], LpMode::Auto),
    Role::Portfolio(&[Activity, Neighbourhoods, Local], LpMode::Off),
    Role::Portfolio(&[Activity, Lp], LpMode::Always),
    Role::Portfolio(&[Neighbourhoods, Escapes, Lp, Local], LpMode::Auto),
    Role::Portfolio(&[Bounds], LpMode::Off),
    Role::Portfolio(&[Annotation], LpMode::Off),
];

/// False if every worker follows the model's own search, or lists solutions.
pub(super) fn may_have_portfolio(model: &Model, options: &Options) -> bool {
    let is_team = options.threads > 1 || options.ticket.is_some();
    let lists = options.all_solutions && model.goal.objective().is_none();
    model.search.hooks.is_empty()
        && !lists
        && (options.free_search || is_team || !model.search.directs())
}

/// The roles of the workers with these `numbers`, in a team of `total` on all ranks.
pub(super) fn roles(
    Job { model, options, .. }: Job,
    numbers: Range<usize>,
    total: usize,
) -> Vec<Role> {
    if !model.search.hooks.is_empty() {
        return vec![Role::OnRestart];
    }
    if let Some(plan) = options.cut_levels.filter(|_| model.goal.objective().is_some()) {
        return vec![Role::CutLevels(plan); numbers.len()];
    }
    let is_directed = !options.free_search && model.search.directs();
    let line_up = match total - usize::from(is_directed) {
        0 | 1 => ALONE,
        2 => PAIR,
        _ => CROWD,
    };
    let all = is_directed.then_some(&Role::Annotation).into_iter().chain(line_up.iter().cycle());
    all.skip(numbers.start).take(numbers.len()).copied().collect()
}

impl Role {
    /// The job's options, with this role's use of the LP. That doesn't apply if the user has chosen
    /// `--lp`, or if the model has floats, which nothing but the LP bounds well.
    pub fn options(self, Job { model, options, .. }: Job) -> Options {
        let lp = match self {
            Self::Portfolio(_, lp) if options.lp == LpMode::Auto && !model.has_floats() => lp,
            _ => options.lp,
        };
        Options { lp, ..options.clone() }
    }
}
