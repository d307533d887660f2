//! Leaving groups out of the model, half of them at a time while that works.

use super::inquiry::{Answer, Inquiry};
use super::queue::Queue;
use super::shrinking::{Shrinking, Standing};
use crate::sharing::{SolveError, Stop};

/// Settles every suspect that the effort suffices for.
pub(super) fn shrink(shrinking: &mut Shrinking, inquiry: &mut Inquiry) -> Result<(), Stop> {
    let (suspects, model) = (shrinking.suspects, inquiry.model);
    let mut queue = Queue::new([shrinking.having(|it| it == Standing::Suspect)], inquiry.patience);
    // One solution of floats says nothing of the groups that were left out of its search. Within the
    // tolerance it may pass them, although they leave no solution.
    let reads_solutions = !model.has_floats();
    while let Some(mut batch) = queue.pop().filter(|_| !inquiry.is_spent()) {
        let rest = shrinking.constraints_without(&batch.groups);
        let watched =
            if reads_solutions { suspects.constraints(&batch.groups) } else { Vec::new() };
        match inquiry.decide(&rest, &watched, batch.patience)? {
            Answer::Refuted => shrinking.drop_groups(batch.groups),
            Answer::Open => queue.postpone(batch),
            Answer::Undecidable => queue.split(batch),
            Answer::Solved(solution, searched) => {
                let holds = |&index: &usize| model.constraints[index].holds(&searched, &solution);
                let may_be_broken =
                    |&group: &usize| !reads_solutions || !suspects.groups[group].iter().all(holds);
                match Vec::from_iter(batch.groups.iter().copied().filter(may_be_broken))[..] {
                    [] => return Err(Stop::Failed(SolveError::FalseRefutation)),
                    [only] => {
                        shrinking.standings[only] = Standing::Needed;
                        batch.groups.retain(|&group| group != only);
                        queue.retry(batch);
                    }
                    _ => queue.split(batch),
                }
            }
        }
    }
    Ok(())
}
