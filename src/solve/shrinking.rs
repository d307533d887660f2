//! Starting again with a smaller model, once the root has fixed much of it.
//!
//! With a good incumbent, reduced costs often fix most columns of an integer program. Presolve then finds
//! more to do, the cuts are derived from shorter rows, and every node is cheaper.

use super::stages::{Contract, Prepared};
use super::team;
use crate::model::{IntSet, Model, Pair};
use crate::presolve::floats::Origin;
use crate::search::{Job, Options, Tuning};
use crate::sharing::{Conclusion, Observer, SolveError};

/// Searches a model whose integers all have bounds, again and again until no worker asks for that.
pub(super) fn search(
    prepared: Prepared,
    (model, origin): (&Model, Option<Origin>),
    (options, tuning): (&Options, Tuning),
    known: &[Vec<Pair>],
    observer: &mut dyn Observer,
) -> Result<Conclusion, SolveError> {
    // Ranks would have to start again all at once.
    let may_shrink = Contract::of(model, options).may_drop_solutions() && options.ticket.is_none();
    let mut conclusion =
        team::search(Job { origin, may_shrink, ..prepared.job(options) }, known, observer)?;
    drop(prepared);
    let mut smaller = None;
    while let Some((fixed, start)) = conclusion.restart.take() {
        log::info!("starting again, with {} variables fixed", fixed.len());
        let smaller = smaller.get_or_insert_with(|| model.clone());
        fixed
            .iter()
            .for_each(|&(variable, value)| smaller.restrict(variable, &IntSet::single(value)));
        let contract = Contract::OneOptimum(Some(&start.incumbent.values));
        // Presolve may refute an incumbent whose floats hold only within the tolerance.
        let reduced = Prepared::new(smaller, contract, options, tuning, observer);
        let may_shrink = reduced.is_some();
        let prepared =
            reduced.or_else(|| Prepared::new(model, contract, options, tuning, observer));
        let prepared = prepared.ok_or(SolveError::FalseRefutation)?;
        let job = Job { origin, may_shrink, start: Some(&start), ..prepared.job(options) };
        conclusion = team::search(job, known, observer)?;
    }
    Ok(conclusion)
}
