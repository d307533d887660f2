//! What each worker of a team does.

use std::ops::Range;

use crate::search::{CutLevels, Job, LpMode, Options};
use crate::sharing::Strategy;

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// Follows the model's annotation to the letter.
    Annotation,
    /// Follows the model's `on_restart` meta-search.
    OnRestart,
    CutLevels(CutLevels),
    /// Shares its time among the strategies of these groups, with so much of the relaxation.
    Portfolio(&'static [&'static [Strategy]], LpMode),
}

const ANNOTATION: &[Strategy] = &[Strategy::Annotation];
const STABLE: &[Strategy] = &[Strategy::Stable];
const LP: &[Strategy] = &[
    Strategy::LpDiving,
    Strategy::LpBranching,
    Strategy::LpGuided,
    Strategy::Rens,
    Strategy::Rins,
];
const BOUNDS: &[Strategy] = &[Strategy::Cores, Strategy::Bisection];
const SOLUTIONS: &[Strategy] = &[
    Strategy::Diverse,
    Strategy::RandomLns,
    Strategy::GraphLns,
    Strategy::ValueLns,
    Strategy::ObjectiveLns,
    Strategy::ScheduleLns,
    Strategy::PlateauLns,
];

/// The roles of one, two, and more workers that search freely.
const ALONE: &[Role] =
    &[Role::Portfolio(&[ANNOTATION, STABLE, BOUNDS, SOLUTIONS, LP], LpMode::Auto)];
const PAIR: &[Role] = &[
    Role::Portfolio(&[ANNOTATION, STABLE, LP], LpMode::Auto),
    Role::Portfolio(&[STABLE, BOUNDS, SOLUTIONS], LpMode::Auto),
];
/// Repeated as often as needed. Workers with one role differ by their seeds and restarts.
const CROWD: &[Role] = &[
    Role::Portfolio(&[ANNOTATION, STABLE], LpMode::Off),
    Role::Portfolio(&[SOLUTIONS], LpMode::Off),
    Role::Portfolio(&[STABLE, BOUNDS, LP], LpMode::Auto),
    Role::Portfolio(&[STABLE], LpMode::Off),
    Role::Portfolio(&[STABLE, LP], LpMode::Always),
    Role::Portfolio(&[SOLUTIONS, LP], LpMode::Auto),
    Role::Portfolio(&[BOUNDS], LpMode::Off),
    Role::Portfolio(&[ANNOTATION], LpMode::Off),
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
