//! Comparisons of two variables that an `all_different` keeps apart.
//!
//! If one of them isn't the smaller, it is the greater. So `x < y`, `x ≤ y` and the negation of
//! `y < x` are one fact, and every cycle of such comparisons fails at once.

use hashbrown::HashMap;

use crate::model::globals::{Counting, Global};
use crate::model::{Comparison, Condition, Constraint, Linear, Literal, Model, VarId};

/// Only the first 8 `all_different` constraints of a variable are noted. Each comparison matches
/// the lists of its two variables, so a higher limit finds a few more, in time that grows with its
/// square.
const MOST_GROUPS_PER_VARIABLE: usize = 8;

/// Returns whether it has found any.
pub(super) fn sharpen_comparisons(model: &mut Model) -> bool {
    let groups = groups_by_variable(model);
    let differ = |[x, y]: [VarId; 2]| {
        let both = groups.get(&x).zip(groups.get(&y));
        both.is_some_and(|(of_x, of_y)| of_x.iter().any(|group| of_y.contains(group)))
    };
    // By ascending pair: the first literal which says that its first variable is the smaller.
    let mut orders: HashMap<[VarId; 2], Literal> = HashMap::new();
    let mut converses = Vec::new();
    for constraint in &mut model.constraints {
        let Some((literal, pair)) = as_order(constraint).filter(|it| differ(it.1)) else {
            continue;
        };
        let [implication, converse] = match orders.get(&pair) {
            Some(&first) => [[!literal, first], [literal, !first]]
                .map(|clause| Constraint::Holds(Condition::Any(clause.into()))),
            None => {
                orders.insert(pair, literal);
                [is_less_if(literal, pair), is_less_if(!literal, [pair[1], pair[0]])]
            }
        };
        *constraint = implication;
        converses.push(converse);
    }
    model.constraints.append(&mut converses);
    !orders.is_empty()
}

/// The numbers of the `all_different` constraints that a variable is in.
fn groups_by_variable(model: &Model) -> HashMap<VarId, Vec<usize>> {
    let mut groups: HashMap<VarId, Vec<usize>> = HashMap::new();
    for (number, constraint) in model.constraints.iter().enumerate() {
        if let Constraint::Global(global) = constraint
            && let Global::Counting(Counting::AllDifferent { variables, except, .. }) = &**global
            && except.is_empty()
        {
            for &variable in variables {
                let own = groups.entry(variable).or_default();
                own.extend((own.len() < MOST_GROUPS_PER_VARIABLE).then_some(number));
            }
        }
    }
    groups
}

/// For a reified `<` or `≤`: an ascending pair, and the literal by which its first goes first.
fn as_order(constraint: &Constraint) -> Option<(Literal, [VarId; 2])> {
    let Constraint::Equivalent(literal, Condition::Linear(test)) = constraint else { return None };
    let [x, y] = test.bounded_difference().filter(|_| matches!(test.bound, -1 | 0))?;
    Some(if x < y { (*literal, [x, y]) } else { (!*literal, [y, x]) })
}

fn is_less_if(literal: Literal, [x, y]: [VarId; 2]) -> Constraint {
    let test = Linear::new([(1, x), (-1, y)], Comparison::AtMost, -1);
    Constraint::Implies(literal, Condition::Linear(test))
}
