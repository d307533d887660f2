//! Leaving groups out of the model, half of them at a time while that works.

use super::{Conflict, Standing};
use crate::search::solver::Stop;
use crate::search::{self, Observer, SolveError, Tuning};

/// Settles every suspect.
pub(super) fn shrink(conflict: &mut Conflict, observer: &mut dyn Observer) -> Result<(), Stop> {
    let mut parts = vec![conflict.having(|it| it == Standing::Suspect)];
    while let Some(mut part) = parts.pop() {
        if part.is_empty() {
            continue;
        }
        let rest = conflict.model_without(&part);
        let conclusion = search::search(&rest, &conflict.options, Tuning::default(), &[], observer)
            .map_err(Stop::Failed)?;
        let Some(solution) = conclusion.best else {
            if !conclusion.is_proved {
                return Err(Stop::Halted);
            }
            conflict.drop_groups(part);
            continue;
        };
        let is_broken =
            |&group: &usize| conflict.constraints(group).any(|it| !it.holds(&rest, &solution));
        match part.iter().copied().filter(is_broken).collect::<Vec<_>>()[..] {
            [] => return Err(Stop::Failed(SolveError::FalseRefutation)),
            [only] => {
                conflict.standings[only] = Standing::Needed;
                part.retain(|&group| group != only);
                parts.push(part);
            }
            _ => {
                let second_half = part.split_off(part.len() / 2);
                parts.extend([part, second_half]);
            }
        }
    }
    Ok(())
}
