//! Adding groups to a model that has a solution, for as long as it keeps one. Those that are left
//! over are a minimal correction set.

use super::inquiry::{Answer, Inquiry, Subset, Suspects};
use super::queue::Queue;
use crate::sharing::Stop;

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Open,
    Added,
    /// It has no solution together with those that are added.
    Excluded,
}

pub(super) fn find(suspects: &Suspects, inquiry: &mut Inquiry) -> Result<Option<Subset>, Stop> {
    let Some(last) = suspects.groups.len().checked_sub(1) else { return Ok(None) };
    let mut constraints = suspects.held.clone();
    if !matches!(inquiry.decide(&constraints, &[], u64::MAX)?, Answer::Solved(..)) {
        return Ok(None);
    }
    let mut standings = vec![Standing::Open; last + 1];
    // Often it is enough to give up the last one.
    let mut queue = Queue::new([(0..last).collect(), vec![last]], inquiry.patience);
    while let Some(batch) = queue.pop().filter(|_| !inquiry.is_spent()) {
        let more = [&constraints[..], &suspects.constraints(&batch.groups)].concat();
        let absent = standings.iter().filter(|&&it| it != Standing::Added).count();
        let answer = match absent == batch.groups.len() {
            true => Answer::Refuted,
            false => inquiry.decide(&more, &[], batch.patience)?,
        };
        match (answer, &batch.groups[..]) {
            (Answer::Solved(..), added) => {
                added.iter().for_each(|&group| standings[group] = Standing::Added);
                constraints = more;
            }
            (Answer::Refuted, &[only]) => standings[only] = Standing::Excluded,
            (Answer::Refuted | Answer::Undecidable, _) => queue.split(batch),
            (Answer::Open, _) => queue.postpone(batch),
        }
    }
    let members = (0..=last).filter(|&group| standings[group] != Standing::Added).collect();
    Ok(Some(Subset { members, is_minimal: !standings.contains(&Standing::Open) }))
}
