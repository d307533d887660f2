//! Groups that hold only while a Boolean is assumed. Each refutation names those that it needs, and
//! all that is learnt serves the next.

use super::inquiry::Inquiry;
use super::shrinking::{Shrinking, Standing};
use super::submodel::submodel;
use crate::engine::Atom;
use crate::model::{Condition, Constraint, IntSet, Model, VarId};
use crate::search::{Brancher, Outcome, Run, Runs, Tuning, Worker};
use crate::sharing::{Link, Seating, SolveError, Stop};
use crate::solve::{Contract, Prepared};

/// Switches hide sums from presolve and the relaxation, so whole searches take over from a
/// refutation that needs this many conflicts more than twice the first one's.
const SPARE_CONFLICTS: u64 = 1_000;

/// Settles the groups that are all conditions, in the presence of all others, while that is easy.
pub(super) fn shrink(shrinking: &mut Shrinking, inquiry: &mut Inquiry) -> Result<(), Stop> {
    let (suspects, whole) = (shrinking.suspects, inquiry.model);
    let members = |group: usize| suspects.groups[group].iter().map(|&it| &whole.constraints[it]);
    let is_switchable = |&group: &usize| members(group).all(|it| condition_of(it).is_some());
    let groups: Vec<usize> = (0..suspects.groups.len()).filter(is_switchable).collect();
    // Floats have to be rewritten for each search, which whole searches do.
    if groups.is_empty() || whole.has_floats() {
        return Ok(());
    }
    let (rest, switched) = (shrinking.constraints_without(&groups), suspects.constraints(&groups));
    let Some(mut model) = submodel(whole, inquiry.definitions, &rest, &switched) else {
        shrinking.drop_groups(groups);
        return Ok(());
    };
    let switches: Vec<_> =
        groups.iter().map(|&it| (it, add_switched(members(it), &mut model))).collect();
    let (options, meter) = (&inquiry.options, &mut inquiry.meter);
    let most_conflicts = SPARE_CONFLICTS + 2 * meter.first_conflicts();
    let outcome = Prepared::new(&model, Contract::EverySolution, options, Tuning::default(), meter)
        .ok_or(Stop::Exhausted)
        .and_then(|prepared| {
            let job = prepared.job(options);
            if !job.reach.covers(0) {
                // A core might rest on the end of the range, which whole searches look beyond.
                return Ok(());
            }
            let shared = &job.share(Seating::ALONE, meter);
            let worker = &mut Worker::new(job, Link::new(shared, 0))?;
            worker.prepare()?;
            let suspects = switches.iter().map(|&(group, it)| (group, worker.int(it).at_least(1)));
            settle(suspects.collect(), shrinking, worker, most_conflicts)
        });
    match outcome {
        Err(Stop::Exhausted) => {
            shrinking.drop_groups(groups);
            Ok(())
        }
        Err(Stop::Halted | Stop::Failed(SolveError::TooLarge(_))) => meter.check(),
        other => other,
    }
}

fn condition_of(constraint: &Constraint) -> Option<&Condition> {
    match constraint {
        Constraint::Holds(it) | Constraint::Implies(_, it) | Constraint::Equivalent(_, it) => {
            Some(it)
        }
        _ => None,
    }
}

/// Returns the Boolean that switches the constraints on.
fn add_switched<'a>(constraints: impl Iterator<Item = &'a Constraint>, model: &mut Model) -> VarId {
    let switch = model.add_variable(IntSet::boolean());
    model.outputs.push(switch);
    for constraint in constraints {
        let condition = match constraint {
            Constraint::Implies(literal, condition)
            | Constraint::Equivalent(literal, condition) => {
                let truth = model.add_variable(IntSet::boolean()).into();
                model.constraints.push(Constraint::Equivalent(truth, condition.clone()));
                let is_half = matches!(constraint, Constraint::Implies(..));
                (if is_half { Condition::Any } else { Condition::Odd })([!*literal, truth].into())
            }
            _ => condition_of(constraint).expect("the group is all conditions").clone(),
        };
        model.constraints.push(Constraint::Implies(switch.into(), condition));
    }
    switch
}

/// Refutes all suspects together, and then tries to do without each in turn.
fn settle(
    mut suspects: Vec<(usize, Atom)>,
    shrinking: &mut Shrinking,
    worker: &mut Worker,
    most_conflicts: u64,
) -> Result<(), Stop> {
    let (mut needed, mut candidate) = (Vec::new(), None);
    loop {
        let assumptions: Vec<Atom> =
            needed.iter().copied().chain(suspects.iter().map(|it| it.1)).collect();
        match (refute(&assumptions, worker, most_conflicts)?, candidate) {
            (Some(core), _) => {
                let (kept, dropped): (Vec<_>, Vec<_>) = (needed.len()..)
                    .zip(suspects)
                    .partition(|(index, _)| core.binary_search(index).is_ok());
                suspects = kept.into_iter().map(|it| it.1).collect();
                shrinking.drop_groups(
                    dropped.into_iter().map(|it| it.1).chain(candidate).map(|it| it.0),
                );
            }
            (None, Some((group, atom))) => {
                shrinking.standings[group] = Standing::Needed;
                needed.push(atom);
            }
            (None, None) => return Err(Stop::Failed(SolveError::FalseRefutation)),
        }
        candidate = suspects.pop();
        if candidate.is_none() {
            return Ok(());
        }
    }
}

/// The indices of assumptions that can't all hold, or `None` if there is a solution.
fn refute(
    assumptions: &[Atom],
    worker: &mut Worker,
    most_conflicts: u64,
) -> Result<Option<Vec<usize>>, Stop> {
    let mut runs = Runs::luby(Brancher::Activity, worker.job().tuning.restart_scale);
    let limit = worker.engine().counters.conflicts + most_conflicts;
    while worker.engine().counters.conflicts < limit {
        worker.restart()?;
        match worker.descend(&mut Run { assumptions, ..runs.next_run() })? {
            Outcome::Solved => return worker.checked_values().map(|_| None),
            Outcome::Refuted(refuted) => return Ok(Some(worker.core(assumptions, refuted))),
            outcome => runs.note(outcome),
        }
    }
    Err(Stop::Halted)
}
