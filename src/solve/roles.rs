//! What each worker of a team does.

use std::ops::Range;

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

/// The roles of one, two, and more workers that search freely.
const ALONE: &[Role] =
    &[Role::Portfolio(&[Annotation, Activity, Bounds, Neighbourhoods, Escapes, Lp], LpMode::Auto)];
const PAIR: &[Role] = &[
    Role::Portfolio(&[Annotation, Activity, Lp], LpMode::Auto),
    Role::Portfolio(&[Activity, Bounds, Neighbourhoods, Escapes], LpMode::Auto),
];
/// Repeated as often as needed. Workers with one role differ by their seeds and restarts.
const CROWD: &[Role] = &[
    Role::Portfolio(&[Annotation, Activity], LpMode::Off),
    Role::Portfolio(&[Neighbourhoods, Escapes], LpMode::Off),
    Role::Portfolio(&[Activity, Bounds, Lp], LpMode::Auto),
    Role::Portfolio(&[Activity], LpMode::Off),
    Role::Portfolio(&[Activity, Lp], LpMode::Always),
    Role::Portfolio(&[Neighbourhoods, Escapes, Lp], LpMode::Auto),
    Role::Portfolio(&[Bounds], LpMode::Off),
    Role::Portfolio(&[Annotation], LpMode::Off),
];

/// Those of the workers with these `numbers`, in a team of `total`.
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
    /// The user's own choice of `--lp` holds for all roles, and nothing else bounds floats well.
    pub fn options(self, Job { model, options, .. }: Job) -> Options {
        let lp = match self {
            Self::Portfolio(_, lp) if options.lp == LpMode::Auto && !model.has_floats() => lp,
            _ => options.lp,
        };
        Options { lp, ..options.clone() }
    }
}
