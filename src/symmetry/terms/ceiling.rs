//! Recognises an objective that is only an upper bound on other variables, such as the number of
//! colours in graph colouring. We call it a *ceiling*, and those variables' values its *levels*.
//!
//! Renaming colours can change that number, so it isn't a symmetry of the model. But among the
//! solutions with at most `k` colours, any renaming of the first `k` is one, and that is all that
//! branch and bound needs.

use crate::model::{Comparison, Condition, Constraint, Goal, Model, VarId};

/// Some variables are at most `top + offset`, and the objective is `top` plus a constant.
#[derive(Clone, Copy, Debug)]
pub struct Ceiling {
    pub top: VarId,
    pub offset: i64,
}

/// A ceiling, the variables below it, and the positions of the constraints that it stands for.
pub(super) fn find(model: &Model) -> Option<(Ceiling, Vec<VarId>, Vec<usize>)> {
    let Goal::Minimize(objective) = model.goal else { return None };
    let floor = |variable: VarId| match *model.domain(variable).ranges() {
        [(low, _)] => Some(i128::from(low)),
        _ => None,
    };
    let (mut top, mut uses, mut tie) = (objective, uses_of(objective, model), None);
    if let [only] = uses[..]
        && let Some((other, excess)) =
            excess_over(objective, &model.constraints[only], Comparison::Equal)
    {
        if floor(objective)? + i128::from(excess) > floor(other)? {
            return None;
        }
        (top, uses, tie) = (other, uses_of(other, model), Some(only));
        uses.retain(|&position| position != only);
    }
    let least = floor(top)?;
    let (capped, offset) = match &model.constraints[*uses.first()?] {
        // Unlike an inequality, a maximum also forces some term up to the result's lower bound.
        // That is harmless only if one of the terms is always that high.
        Constraint::Maximum { terms, result } if uses.len() == 1 && *result == top => {
            let lows = terms.iter().filter_map(|&term| model.domain(term).bounds());
            (i128::from(lows.max()?.0) >= least).then(|| (terms.to_vec(), 0))?
        }
        _ => {
            let bound = |&it: &usize| excess_over(top, &model.constraints[it], Comparison::AtMost);
            let (capped, offsets): (Vec<_>, Vec<_>) =
                uses.iter().map(bound).collect::<Option<_>>()?;
            offsets.iter().all(|&offset| offset == offsets[0]).then_some((capped, offsets[0]))?
        }
    };
    uses.extend(tie);
    uses.sort_unstable();
    (!capped.contains(&top)).then_some((Ceiling { top, offset }, capped, uses))
}

fn uses_of(variable: VarId, model: &Model) -> Vec<usize> {
    let mentions = |&it: &usize| model.operands(&model.constraints[it]).contains(&variable);
    (0..model.constraints.len()).filter(mentions).collect()
}

/// If a constraint says `other - base  comparison  excess`: the other variable, and the excess.
fn excess_over(
    base: VarId,
    constraint: &Constraint,
    comparison: Comparison,
) -> Option<(VarId, i64)> {
    let Constraint::Holds(Condition::Linear(linear)) = constraint else { return None };
    let ([(1, plus), (-1, minus)] | [(-1, minus), (1, plus)]) = linear.terms[..] else {
        return None;
    };
    match linear.comparison {
        stated if stated != comparison || plus == minus => None,
        _ if minus == base => Some((plus, linear.bound)),
        Comparison::Equal => Some((minus, linear.bound.checked_neg()?)),
        _ => None,
    }
}
