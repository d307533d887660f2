//! Stating that equality is transitive, where the objective counts which variables are equal.
//!
//! These are the triangle inequalities of Grötschel and Wakabayashi, *A Cutting Plane Algorithm for
//! a Clustering Problem*. Without them, the relaxation may choose each pair by itself.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::objective::Cost;
use crate::model::{Comparison, Condition, Constraint, Linear, Literal, Model, VarId};

/// With more, propagating them costs more than their bound gains.
const MOST_TRIANGLES: usize = 20_000;
/// The search for triangles gives up after a million paths of two pairs. A sparse graph can have
/// that many with few triangles, so this bounds the time of the pass.
const MOST_PATHS: usize = 50 * MOST_TRIANGLES;

/// By variable, and by later variable: the literal that is true exactly if they are equal.
type Equalities = BTreeMap<VarId, BTreeMap<VarId, Literal>>;

/// Returns whether it has added any constraint.
pub(super) fn close_triangles(model: &mut Model, cost: &Cost) -> bool {
    let triangles = triangles(&counted_equalities(model, cost)).unwrap_or_default();
    for &[a, b, c] in &triangles {
        let rotations = [[a, b, !c], [b, c, !a], [c, a, !b]];
        model.constraints.extend(rotations.map(not_all));
    }
    !triangles.is_empty()
}

fn counted_equalities(model: &Model, cost: &Cost) -> Equalities {
    let counted: HashSet<VarId> = cost.terms.iter().map(|term| term.1).collect();
    let mut equalities = Equalities::new();
    for constraint in &model.constraints {
        if let Constraint::Equivalent(literal, Condition::Linear(test)) = constraint
            && let Some(([first, second], is_equal)) = test.compared_pair()
            && counted.contains(&literal.variable)
        {
            let literal = if is_equal { *literal } else { !*literal };
            equalities.entry(first).or_default().insert(second, literal);
        }
    }
    equalities
}

/// `None` if there are too many.
fn triangles(equalities: &Equalities) -> Option<Vec<[Literal; 3]>> {
    let (mut triangles, mut paths) = (Vec::new(), 0);
    for from_first in equalities.values() {
        for (second, &first_side) in from_first {
            for (third, &second_side) in equalities.get(second).into_iter().flatten() {
                triangles.extend(from_first.get(third).map(|&it| [first_side, second_side, it]));
                paths += 1;
            }
            if triangles.len() > MOST_TRIANGLES || paths > MOST_PATHS {
                return None;
            }
        }
    }
    Some(triangles)
}

/// As a sum, since the relaxation takes those before clauses.
fn not_all(literals: [Literal; 3]) -> Constraint {
    let terms = literals.map(|it| (if it.negated { -1 } else { 1 }, it.variable));
    let bound = 2 - literals.iter().filter(|it| it.negated).count() as i64;
    Constraint::Holds(Condition::Linear(Linear::new(terms, Comparison::AtMost, bound)))
}
