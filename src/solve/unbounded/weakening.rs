//! Leaving out of a model what puts its solutions out of reach. Often the rest has none either.

use crate::engine::Int;
use crate::model::{
    Comparison, Condition, Constraint, IntSet, Linear, Literal, Model, Operation, VarId,
};
use crate::reach::{Bounds, Reach, Survey};

/// A satisfaction problem that has all solutions of the model, and whose refutation within 64 bits
/// would hold for all integers.
pub fn weaken(model: &Model) -> Option<Model> {
    let Survey { bounds, obstacles, .. } = Survey::of(model, Int::LIMIT);
    let (bounds, Model { domains, floats, sets, constraints, .. }) = (bounds?, model.clone());
    let mut weakened = Model { domains, floats, sets, constraints, ..Model::default() };
    for variable in model.variables() {
        let fitting = |bound: i128| (bound.abs() <= Int::LIMIT.into()).then_some(bound as i64);
        let low = fitting(bounds.of(variable).low).unwrap_or(IntSet::NO_LOWER);
        let high = fitting(bounds.of(variable).high).unwrap_or(IntSet::NO_UPPER);
        weakened.restrict(variable, &IntSet::range(low, high));
    }
    for position in obstacles {
        weakened.constraints.extend(linear_consequences(&model.constraints[position], &bounds));
    }
    // Fewer constraints give fewer bounds, so leaving some out may turn others into obstacles.
    loop {
        let Survey { reach, mut obstacles, .. } = Survey::of(&weakened, Int::LIMIT);
        if obstacles.is_empty() {
            return reach.covers(0).then_some(weakened);
        }
        obstacles.sort_unstable();
        for position in obstacles.into_iter().rev() {
            weakened.constraints.swap_remove(position);
        }
    }
}

/// The inputs of the constraints that put the model's solutions out of reach.
pub fn wide_inputs(model: &Model) -> Vec<VarId> {
    let inputs = |&position: &usize| match model.constraints[position] {
        Constraint::Arithmetic { left, right, .. } => vec![left, right],
        ref constraint => model.operands(constraint),
    };
    let Survey { obstacles, mut suspects, .. } = Survey::of(model, Int::LIMIT);
    let results: Vec<VarId> = (obstacles.iter())
        .filter_map(|&position| match model.constraints[position] {
            Constraint::Arithmetic { result, .. } => Some(result),
            _ => None,
        })
        .collect();
    let mut inputs: Vec<VarId> = obstacles.iter().flat_map(inputs).collect();
    suspects.sort_unstable();
    inputs.sort_unstable();
    inputs.dedup();
    inputs.retain(|it| suspects.binary_search(it).is_ok() && !results.contains(it));
    inputs
}

/// Has the solutions of the model in which one of the variables lies outside the `values`. Like a
/// [weakened](weaken) model, its refutation within 64 bits would hold for all integers.
pub fn escape(model: &Model, variables: &[VarId], values: &IntSet) -> Option<Model> {
    let mut weakened = weaken(model)?;
    let mut escapes = Vec::new();
    for &variable in variables {
        let is_inside: Literal = weakened.add_variable(IntSet::boolean()).into();
        let inside = Condition::In(variable, values.clone());
        weakened.constraints.push(Constraint::Equivalent(is_inside, inside));
        escapes.push(!is_inside);
    }
    weakened.constraints.push(Constraint::Holds(Condition::Any(escapes.into())));
    Reach::of(&weakened, Int::LIMIT).covers(0).then_some(weakened)
}

/// A product is no nearer to zero than a factor, unless the other is zero. A remainder is nearer
/// than the divisor, and no further than the dividend; nor is a quotient.
fn linear_consequences(constraint: &Constraint, bounds: &Bounds) -> Vec<Constraint> {
    let &Constraint::Arithmetic { operation, left, right, result } = constraint else {
        return Vec::new();
    };
    let signs = |variable: VarId| match bounds.of(variable) {
        values if values.low >= 0 => &[1][..],
        values if values.high <= 0 => &[-1],
        _ => &[1, -1],
    };
    let mut consequences = Vec::new();
    let mut nearer = |near: VarId, gap: i64, far: VarId| {
        let &[far_sign] = signs(far) else { return };
        for &sign in signs(near) {
            let row = Linear::new([(sign, near), (-far_sign, far)], Comparison::AtMost, -gap);
            consequences.push(Constraint::Holds(Condition::Linear(row)));
        }
    };
    match operation {
        Operation::Times => [(left, right), (right, left)]
            .into_iter()
            .filter(|&(factor, other)| factor == other || !bounds.of(other).has_zero())
            .for_each(|(factor, _)| nearer(factor, 0, result)),
        Operation::Divide => nearer(result, 0, left),
        Operation::Remainder => {
            nearer(result, 0, left);
            nearer(result, 1, right);
        }
        Operation::Power if bounds.of(right).low >= 1 => nearer(left, 0, result),
        Operation::Power => {}
    }
    consequences
}
