//! The terms of conditions. Different spellings of one condition get the same term, as do a negated
//! condition and its opposite.

use super::{Operand, Role, Term, entry, sets, symbols};
use crate::model::{Comparison, Condition, IntSet, Linear, Literal, Model, VarId};

/// A table with more cells is treated as opaque, so its own symmetries aren't found. A higher limit
/// finds them, at a few graph nodes for each cell.
const MOST_TABLE_CELLS: usize = 256;

/// The term of a condition, or of its opposite if `negated`.
pub(super) fn term(condition: &Condition, negated: bool, model: &Model) -> Option<Term> {
    let signed = |name, negated: bool| Term::numbered(name, [negated.into()]);
    Some(match condition {
        Condition::Linear(linear) => of_linear(linear, negated, model)?,
        Condition::Any(literals) => signed("any", negated).with_roles(by_sign(literals, false)),
        Condition::All(literals) => signed("any", !negated).with_roles(by_sign(literals, true)),
        Condition::Odd(literals) => {
            let flips = literals.iter().filter(|literal| literal.negated).count() % 2 == 1;
            signed("odd", negated != flips).with_all(0, literals.iter().map(|it| it.variable))
        }
        Condition::In(variable, set) => test(*variable, set, negated, model),
        Condition::Member(variable, set) => signed("member", negated)
            .with(0, Operand::Symbol(0, *variable))
            .with_all(1, model.set(*set).members.iter().map(|it| entry(0, it.0, it.1))),
        Condition::Sets(left, comparison, right) => {
            signed("holds", negated).with(0, sets::comparison(*left, *comparison, *right, model)?)
        }
        Condition::Table(variables, rows) if rows.len() <= MOST_TABLE_CELLS => {
            let row = |values: &[i64]| {
                let cells = variables.iter().zip(values).enumerate();
                let cell = |(sort, (&it, &value))| entry(sort, value, Operand::Symbol(sort, it));
                Term::new("row").with_all(0, cells.map(cell))
            };
            signed("table", negated).with_all(0, rows.chunks(variables.len()).map(row))
        }
        Condition::Table(..) => return None,
    })
}

fn by_sign(literals: &[Literal], flip: bool) -> impl Iterator<Item = (Role, VarId)> {
    literals.iter().map(move |literal| ((literal.negated != flip).into(), literal.variable))
}

/// A test of one variable names the values that pass or those that fail, whichever are fewer.
fn test(variable: VarId, set: &IntSet, negated: bool, model: &Model) -> Term {
    let domain = model.domain(variable);
    let mut sides = [domain.intersection(set), domain.intersection(&set.complement())];
    sides.rotate_left(negated.into());
    let [passing, failing] = sides;
    let (name, values) =
        if passing.size() <= failing.size() { ("in", passing) } else { ("not in", failing) };
    Term::new(name).with(0, Operand::Symbol(0, variable)).with(1, Operand::Values(0, values))
}

fn of_linear(linear: &Linear, negated: bool, model: &Model) -> Option<Term> {
    let (mut terms, mut bound) = (Vec::new(), i128::from(linear.bound));
    for &(coefficient, variable) in &linear.terms {
        match model.domain(variable).fixed() {
            Some(value) => {
                bound = bound.checked_sub(i128::from(coefficient) * i128::from(value))?
            }
            None => terms.push((Role::from(coefficient), variable)),
        }
    }
    let is_at_most = linear.comparison == Comparison::AtMost;
    let negated = negated != (linear.comparison == Comparison::NotEqual);
    let mirrored = terms.iter().map(|&(coefficient, variable)| (-coefficient, variable));
    Some(match terms[..] {
        [(sign @ (1 | -1), variable)] => {
            let value = i64::try_from(bound.checked_mul(sign)?).ok()?;
            let set = match sign {
                _ if !is_at_most => IntSet::single(value),
                1 => IntSet::range(IntSet::NO_LOWER, value),
                _ => IntSet::range(value, IntSet::NO_UPPER),
            };
            test(variable, &set, negated, model)
        }
        _ if is_at_most && negated => Term::numbered("at most", [-1 - bound]).with_roles(mirrored),
        _ if is_at_most => Term::numbered("at most", [bound]).with_roles(terms),
        [(1, a), (-1, b)] | [(-1, a), (1, b)] if bound == 0 => {
            Term::numbered("same", [negated.into()]).with_all(0, symbols(0, &[a, b]))
        }
        _ => equation([(bound.checked_neg()?, mirrored.collect()), (bound, terms)], negated),
    })
}

/// An equation means the same when it is negated, so `signs` has both forms, each a bound and
/// terms. The one with the greater bound and coefficients is canonical. If those are equal, the
/// term contains both.
fn equation(signs: [(i128, Vec<(Role, VarId)>); 2], negated: bool) -> Term {
    let [first, second] = signs.each_ref().map(|(bound, terms)| {
        let mut coefficients: Vec<Role> = terms.iter().map(|term| term.0).collect();
        coefficients.sort_unstable();
        (*bound, coefficients)
    });
    let sums = signs
        .map(|(bound, terms)| Term::numbered("sum", [bound, negated.into()]).with_roles(terms));
    if first == second {
        return Term::new("either sign").with_all(0, sums);
    }
    let [first_sum, second_sum] = sums;
    if first > second { first_sum } else { second_sum }
}
