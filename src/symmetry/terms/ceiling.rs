//! An objective that is only a ceiling on other variables, like the number of colours.
//!
//! Renaming values changes such an objective, so it is no symmetry of the model. But among the
//! solutions whose objective is at most `k`, a renaming is one if it keeps the values up to `k`
//! among themselves, and that is all that branch and bound needs.

use crate::model::{Comparison, Condition, Constraint, Goal, Model, VarId};

pub(super) struct Ceiling {
    objective: VarId,
    pub capped: Vec<VarId>,
}

impl Ceiling {
    pub fn stands_for(&self, constraint: &Constraint) -> bool {
        capped_by(self.objective, constraint).is_some()
    }
}

pub(super) fn find(model: &Model) -> Option<Ceiling> {
    let Goal::Minimize(objective) = model.goal else { return None };
    let &[(floor, _)] = model.domain(objective).ranges() else { return None };
    let (mut capped, mut uses, mut is_maximum) = (Vec::new(), 0, false);
    for constraint in &model.constraints {
        if let Some(variables) = capped_by(objective, constraint) {
            capped.extend_from_slice(variables);
            uses += 1;
            is_maximum |= matches!(constraint, Constraint::Maximum { .. });
        } else if model.operands(constraint).contains(&objective) {
            return None;
        }
    }
    // A maximum is also a floor: one of its terms has to reach the objective's least value.
    let reaches_floor = |it: &VarId| model.domain(*it).bounds().is_some_and(|it| it.0 >= floor);
    let is_ceiling = !is_maximum || (uses == 1 && capped.iter().any(reaches_floor));
    (is_ceiling && uses > 0 && !capped.contains(&objective))
        .then_some(Ceiling { objective, capped })
}

fn capped_by(objective: VarId, constraint: &Constraint) -> Option<&[VarId]> {
    match constraint {
        Constraint::Maximum { terms, result } if *result == objective => Some(terms),
        Constraint::Holds(Condition::Linear(linear))
            if linear.comparison == Comparison::AtMost && linear.bound == 0 =>
        {
            match &linear.terms[..] {
                [(1, below), (-1, above)] | [(-1, above), (1, below)] if *above == objective => {
                    Some(std::slice::from_ref(below))
                }
                _ => None,
            }
        }
        _ => None,
    }
}
