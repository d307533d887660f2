//! Dropping the half of a reification that nothing relies on (Feydy, Somogyi and Stuckey, *Half
//! Reification and Flattening*).

use crate::model::{
    Comparison, Condition, Constraint, FloatConstraint, FloatSum, FloatTest, Guard, Linear,
    Literal, Model, VarId,
};

/// The values of a Boolean that some constraint would rather it had.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Wish {
    for_true: bool,
    for_false: bool,
}

impl Wish {
    const TRUE: Self = Self { for_true: true, for_false: false };
    const BOTH: Self = Self { for_true: true, for_false: true };

    fn negated_if(self, negate: bool) -> Self {
        if negate { Self { for_true: self.for_false, for_false: self.for_true } } else { self }
    }

    fn add(&mut self, other: Self) {
        self.for_true |= other.for_true;
        self.for_false |= other.for_false;
    }
}

/// Returns the reifications that were halved, users before what they use. The values of the
/// `observed` variables matter in themselves, so those stay as they are.
pub(super) fn halve(
    model: &mut Model,
    observed: impl Iterator<Item = VarId>,
) -> Vec<(Literal, Constraint)> {
    let mut constraints = std::mem::take(&mut model.constraints);
    let mut wishes = vec![Wish::default(); model.domains.len()];
    let members = model.sets.iter().flat_map(|set| &set.members).map(|member| member.1);
    observed.chain(members).for_each(|variable| wishes[variable.index()] = Wish::BOTH);

    // By variable: the reification that defines it, and how many unsettled ones use it.
    let mut definitions = vec![None; wishes.len()];
    let mut users = vec![0_usize; wishes.len()];
    for (index, constraint) in constraints.iter_mut().enumerate() {
        let mut wish = |variable: VarId, wish: Wish| wishes[variable.index()].add(wish);
        // The literal gets its value anew in each solution, which a fixed one can't.
        let may_define = |literal: Literal| {
            model.domain(literal.variable).fixed().is_none()
                && definitions[literal.variable.index()].is_none()
        };
        match constraint {
            Constraint::Equivalent(literal, condition)
                if is_worth_halving(condition) && may_define(*literal) =>
            {
                definitions[literal.variable.index()] = Some(index);
                pass_on(Wish::BOTH, condition, |variable, _| users[variable.index()] += 1);
            }
            Constraint::Holds(condition) => pass_on(Wish::TRUE, condition, wish),
            Constraint::Implies(literal, condition) => {
                wish(literal.variable, Wish::TRUE.negated_if(!literal.negated));
                pass_on(Wish::TRUE, condition, wish);
            }
            _ => match reified_row(constraint) {
                Some((literal, row)) if may_define(literal) => {
                    definitions[literal.variable.index()] = Some(index);
                    row.terms().for_each(|term| wish(term.1, Wish::BOTH));
                }
                _ => constraint.visit_variables(&mut |variable| wish(*variable, Wish::BOTH)),
            },
        }
    }

    // A definition on a cycle is never ready, and neither is anything that it uses.
    let mut ready: Vec<usize> = (0..users.len()).filter(|&variable| users[variable] == 0).collect();
    let mut halved = Vec::new();
    while let Some(variable) = ready.pop() {
        let Some(constraint) = definitions[variable].map(|index| &mut constraints[index]) else {
            continue;
        };
        if let Some((literal, row)) = reified_row(constraint) {
            let wish = wishes[variable].negated_if(literal.negated);
            let (literal, row) = match (wish.for_true, wish.for_false) {
                (true, false) => (literal, row.clone()),
                (false, true) => (!literal, row.negation()),
                _ => continue,
            };
            *constraint = row.clone().guarded(Guard::If(literal));
            halved.push((literal, row.guarded(Guard::Iff(literal))));
        }
        let Constraint::Equivalent(literal, condition) = &*constraint else { continue };
        let wish = wishes[variable].negated_if(literal.negated);
        let half = match (wish.for_true, wish.for_false) {
            (true, false) => Some(Constraint::Implies(*literal, condition.clone())),
            (false, true) => {
                super::simplify::negation(condition).map(|it| Constraint::Implies(!*literal, it))
            }
            _ => None,
        };
        pass_on(if half.is_some() { wish } else { Wish::BOTH }, condition, |used, wish| {
            wishes[used.index()].add(wish);
            users[used.index()] -= 1;
            ready.extend((users[used.index()] == 0).then_some(used.index()));
        });
        if let Some(half) = half {
            halved.push((*literal, std::mem::replace(constraint, half)));
        }
    }
    model.constraints = constraints;
    halved
}

fn reified_row(constraint: &Constraint) -> Option<(Literal, &FloatSum)> {
    let Constraint::Float(constraint) = constraint else { return None };
    let FloatConstraint::Test(Guard::Iff(literal), FloatTest::Sum(row)) = &**constraint else {
        return None;
    };
    Some((*literal, row))
}

/// A test of one variable becomes a view, which costs nothing in either direction. An ordering
/// of two costs little, and is a better literal to learn on when it decides both ways.
fn is_worth_halving(condition: &Condition) -> bool {
    match condition {
        Condition::Linear(linear) => {
            linear.terms.len() > 2
                || (linear.terms.len() == 2 && linear.comparison != Comparison::AtMost)
        }
        Condition::Any(literals) | Condition::All(literals) => literals.len() > 1,
        Condition::Table(..) => true,
        _ => false,
    }
}

/// What a wish about a condition's truth means for each of its variables.
fn pass_on(wish: Wish, condition: &Condition, mut visit: impl FnMut(VarId, Wish)) {
    match condition {
        Condition::Linear(Linear { terms, comparison: Comparison::AtMost, .. }) => {
            terms
                .iter()
                .for_each(|&(factor, variable)| visit(variable, wish.negated_if(factor > 0)));
        }
        Condition::Linear(linear) => linear.terms.iter().for_each(|term| visit(term.1, Wish::BOTH)),
        Condition::Any(literals) | Condition::All(literals) => {
            literals.iter().for_each(|it| visit(it.variable, wish.negated_if(it.negated)));
        }
        Condition::Odd(literals) => literals.iter().for_each(|it| visit(it.variable, Wish::BOTH)),
        Condition::In(variable, _) | Condition::Member(variable, _) => visit(*variable, Wish::BOTH),
        Condition::Table(variables, _) => variables.iter().for_each(|&it| visit(it, Wish::BOTH)),
        Condition::Sets(..) => {}
    }
}
