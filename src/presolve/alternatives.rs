//! An operation that runs on one of several machines, as an optional task for each.
//!
//! Each task has a start of its own, which equals the operation's if the task is present. Until the
//! machine is chosen, nothing then passes between the machines and the job. Here the tasks take the
//! operation's start instead, and the operation gets the shortest of their durations.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::model::globals::{Global, Scheduling, Task};
use crate::model::{Comparison, Condition, Constraint, Linear, Literal, Model, VarId};

/// `first − second = offset`, where the first variable is the lower.
type Equation = ([VarId; 2], i64);

/// Returns whether it has changed anything.
pub(super) fn join_alternatives(model: &mut Model) -> bool {
    let equations = conditional_equations(model);
    let bounds = Vec::from_iter(
        model.constraints.iter().flat_map(|it| shortest_durations(it, &equations, model)),
    );
    let has_acted = share_starts(model, &equations) || !bounds.is_empty();
    model.constraints.extend(bounds);
    has_acted
}

fn equation(condition: &Condition, wanted: Comparison) -> Option<Equation> {
    let Condition::Linear(Linear { terms, comparison, bound, .. }) = condition else { return None };
    let ([(1, a), (-1, b)] | [(-1, b), (1, a)]) = terms[..] else { return None };
    (*comparison == wanted && a != b && bound.unsigned_abs() < super::LARGEST_VALUE)
        .then(|| if a < b { ([a, b], *bound) } else { ([b, a], -bound) })
}

/// By literal: the equations that it implies, by itself or through a clause of two.
fn conditional_equations(model: &Model) -> HashMap<Literal, Vec<Equation>> {
    let mut direct = HashMap::<Literal, Vec<Equation>>::new();
    for constraint in &model.constraints {
        let found = match constraint {
            Constraint::Implies(literal, it) => {
                equation(it, Comparison::Equal).map(|it| (*literal, it))
            }
            Constraint::Equivalent(literal, it) => equation(it, Comparison::Equal)
                .map(|it| (*literal, it))
                .or_else(|| Some((!*literal, equation(it, Comparison::NotEqual)?))),
            _ => None,
        };
        found.into_iter().for_each(|(literal, it)| direct.entry(literal).or_default().push(it));
    }
    let mut all = direct.clone();
    for constraint in model.constraints.iter().filter(|_| !direct.is_empty()) {
        if let Constraint::Holds(Condition::Any(literals)) = constraint
            && let [a, b] = literals[..]
        {
            for (premise, conclusion) in [(!a, b), (!b, a)] {
                // One literal for many equations would be copied for each of its clauses.
                direct
                    .get(&conclusion)
                    .inspect(|it| all.entry(premise).or_default().extend(it.iter().take(2)));
            }
        }
    }
    all
}

/// An absent task's start doesn't matter to its resource, so any that is equal while it is present will do.
/// Of two, the operation's own is the one that more tasks are tied to.
fn share_starts(model: &mut Model, equations: &HashMap<Literal, Vec<Equation>>) -> bool {
    let (mut ties, mut has_acted) = (HashMap::<VarId, usize>::new(), false);
    equations
        .values()
        .flatten()
        .flat_map(|it| it.0)
        .for_each(|it| *ties.entry(it).or_default() += 1);
    let mut share = |task: &mut Task| {
        let equal = equations.get(&Literal::from(task.present)).into_iter().flatten();
        let others = equal.filter(|it| it.1 == 0 && it.0.contains(&task.start)).flat_map(|it| it.0);
        if let Some(shared) =
            others.filter(|it| ties[it] > ties[&task.start]).max_by_key(|it| ties[it])
        {
            (task.start, has_acted) = (shared, true);
        }
    };
    for constraint in &mut model.constraints {
        let Constraint::Global(global) = constraint else { continue };
        match &mut **global {
            Global::Scheduling(Scheduling::Disjunctive { tasks, .. }) => {
                tasks.iter_mut().for_each(&mut share)
            }
            Global::Scheduling(Scheduling::Cumulative { tasks, .. }) => {
                tasks.iter_mut().for_each(|it| share(&mut it.0))
            }
            _ => {}
        }
    }
    has_acted
}

/// If the constraint is `a + b + c = 1` or `a + b + c = made`, and each of those literals fixes the
/// difference of the same two variables: the range that the difference then lies in.
fn shortest_durations(
    constraint: &Constraint,
    equations: &HashMap<Literal, Vec<Equation>>,
    model: &Model,
) -> Vec<Constraint> {
    let is_boolean = |it: &(i64, VarId)| model.domain(it.1).bounds() == Some((0, 1));
    let is_choice = |it: &&Linear| {
        !equations.is_empty() && it.terms.len() > 1 && it.terms.iter().all(is_boolean)
    };
    let Some(Linear { terms, bound, .. }) = constraint.as_equation().filter(is_choice) else {
        return Vec::new();
    };
    let mut bounds = Vec::new();
    for sign in [1, -1] {
        let (options, others): (Vec<(i64, VarId)>, Vec<_>) =
            terms.iter().partition(|it| it.0 == sign);
        let condition = match others[..] {
            [] if *bound == sign => None,
            [(weight, made)] if weight == -sign && *bound == 0 => Some(Literal::from(made)),
            _ => continue,
        };
        // By two variables: their least and greatest difference, and how many options in a row fix it.
        let mut ranges = BTreeMap::<[VarId; 2], (i64, i64, usize)>::new();
        for (number, option) in options.iter().enumerate() {
            for &(pair, offset) in equations.get(&Literal::from(option.1)).into_iter().flatten() {
                let range = ranges.entry(pair).or_insert((offset, offset, 0));
                if range.2 == number {
                    *range = (range.0.min(offset), range.1.max(offset), number + 1);
                }
            }
        }
        for ([a, b], (low, high, _)) in ranges.into_iter().filter(|it| it.1.2 == options.len()) {
            let sides = [([(1, a), (-1, b)], high), ([(-1, a), (1, b)], -low)];
            bounds.extend(sides.map(|(terms, bound)| {
                let holds = Condition::Linear(Linear::new(terms, Comparison::AtMost, bound));
                condition
                    .map_or(Constraint::Holds(holds.clone()), |it| Constraint::Implies(it, holds))
            }));
        }
    }
    bounds
}
