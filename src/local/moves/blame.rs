//! Finds a change of one decision that is likely to move a node towards a goal.
//!
//! It walks down from the node. At each step it picks an input that could help, and works out which
//! value that would need. A sum that is 3 too high asks a term with the weight 2 to fall by 2, which
//! is the jump of Luteberget and Sartor, *Feasibility Jump*. A test `x = 5` that should be true asks
//! `x` for 5. Only the move's evaluation tells whether that has really helped.

use fastrand::Rng;

use super::values::{other_value, random_step, step_towards};
use crate::local::network::State;
use crate::structure::flow::{Formula, Node, Outer, Sum, operate};

/// Where a goal can't be solved for, the best of 6 random values is taken. More aim better, and make
/// the same few moves more often.
const SAMPLES: usize = 6;
/// The walk gives up after this many nodes, as it would along a long chain of states or totals.
const MOST_STEPS: usize = 64;

/// What is wanted of a node.
#[derive(Clone, Copy)]
enum Wish {
    Value(i64),
    AnyOther,
}

/// A decision and a new value for it, which may bring the node nearer to the goal.
pub fn blame(mut node: Node, goal: i64, state: &mut State, rng: &mut Rng) -> Option<(Node, i64)> {
    let (network, mut wish) = (state.network, Wish::Value(goal));
    for _ in 0..MOST_STEPS {
        let value = state.value(node);
        if let Some(domain) = network.domains.get(node.index()) {
            let new = match wish {
                Wish::Value(goal) => step_towards(value, goal, domain),
                Wish::AnyOther => other_value(value, domain, rng),
            };
            return Some((node, new?));
        }
        let goal = match wish {
            Wish::Value(goal) => goal,
            Wish::AnyOther => nearby(node, state, rng),
        };
        state.work += 4;
        (node, wish) = step(node, goal, state, rng)?;
    }
    None
}

/// A random value in the node's range, which is most likely near its present one.
fn nearby(node: Node, state: &State, rng: &mut Rng) -> i64 {
    let (range, value) = (state.network.range(node), state.term(node));
    let step = random_step(range.width(), rng);
    let goes_up = value <= range.low || (value < range.high && rng.bool());
    range.clamp(value.saturating_add(if goes_up { step } else { -step }))
}

/// An input of the node, and what to ask of it.
fn step(node: Node, goal: i64, state: &mut State, rng: &mut Rng) -> Option<(Node, Wish)> {
    let (network, value) = (state.network, state.value(node));
    match network.formula(node) {
        Formula::Sum(sum) => {
            let inner = if sum.terms.len() <= 2 {
                sum.inner(|it| state.term(it))
            } else {
                state.inner(node)
            };
            in_sum(sum, inner, goal, state, rng)
        }
        &Formula::Arithmetic(operation, [left, right]) => {
            let (a, b) = (state.value(left), state.value(right));
            Some(match rng.bool() {
                true => best_sample(left, goal, |it| operate(operation, it, b), state, rng),
                false => best_sample(right, goal, |it| operate(operation, a, it), state, rng),
            })
        }
        Formula::Extremum { is_maximum, terms } => {
            // Any term can push a maximum up, but only the highest holds it there.
            let any_will_do = (goal > value) == *is_maximum;
            let at = find(terms.len(), state, rng, |at, state| {
                any_will_do || state.value(terms[at]) == value
            })?;
            Some((terms[at], Wish::Value(goal)))
        }
        &Formula::Lookup { array, index, first } => {
            let entries = network.formula(array).entries();
            let entry = entries[state.inner(node) as usize];
            if network.range(entry).width() > 0 && rng.bool() {
                return Some((entry, Wish::Value(goal)));
            }
            let others = (0..SAMPLES).map(|_| rng.usize(..entries.len()));
            let best = others.min_by_key(|&at| state.value(entries[at]).abs_diff(goal))?;
            Some((index, Wish::Value(first + best as i64)))
        }
        &Formula::Count { tally, value: counted } => {
            let terms = network.formula(tally).tallied();
            let at = find(terms.len(), state, rng, |at, state| {
                let (range, has_it) =
                    (network.range(terms[at].1), state.value(terms[at].1) == counted);
                has_it == (goal < value) && range.width() > 0 && range.clamp(counted) == counted
            })?;
            Some((terms[at].1, if goal < value { Wish::AnyOther } else { Wish::Value(counted) }))
        }
        Formula::Measure(measure, operands) => {
            let at = find(operands.len(), state, rng, |at, state| {
                if network.range(operands[at]).width() == 0 {
                    return false;
                }
                let values = state.operands(node, operands.len());
                let Some(part) = measure.part(values, at).filter(|_| goal < value) else {
                    return true;
                };
                state.work += measure.work(values) as u64;
                part > 0
            })?;
            Some((operands[at], Wish::AnyOther))
        }
        Formula::Decision | Formula::Array(_) | Formula::Tally(_) => None,
    }
}

fn in_sum(
    sum: &Sum,
    inner: i64,
    goal: i64,
    state: &mut State,
    rng: &mut Rng,
) -> Option<(Node, Wish)> {
    let wanted = match sum.outer {
        Outer::Identity | Outer::Positive => Some(goal),
        Outer::IsAtMostZero => Some((goal <= 0).into()),
        Outer::IsZero => (goal > 0).then_some(0),
        Outer::IsNotZero => (goal <= 0).then_some(0),
        Outer::Steps(size) => Some(goal.saturating_mul(size)),
        Outer::Outside(width) if inner > width => Some(width.saturating_add(goal)),
        Outer::Outside(_) if inner < 0 => Some(goal.saturating_neg()),
        Outer::Distance(ref set) if goal <= 0 => set.nearest(inner),
        _ => None,
    };
    let Some(change) = wanted.map(|it| i128::from(it) - i128::from(inner)) else {
        let &(weight, term) = rng.choice(&sum.terms)?;
        if matches!(sum.outer, Outer::IsZero | Outer::IsNotZero) {
            return Some((term, Wish::AnyOther));
        }
        let rest = inner.wrapping_sub(weight.wrapping_mul(state.term(term)));
        let result = |value: i64| sum.outer.apply(rest.wrapping_add(weight.wrapping_mul(value)));
        return Some(best_sample(term, goal, result, state, rng));
    };
    let at = find(sum.terms.len(), state, rng, |at, state| {
        let (weight, term) = sum.terms[at];
        let (range, value) = (state.network.range(term), state.term(term));
        if (change > 0) == (weight > 0) { value < range.high } else { value > range.low }
    })?;
    let (weight, term) = sum.terms[at];
    let steps =
        (change.unsigned_abs() as u64).div_ceil(weight.unsigned_abs()).min(i64::MAX as u64) as i64;
    let goal =
        state.term(term).saturating_add(if (change > 0) == (weight > 0) { steps } else { -steps });
    Some((term, Wish::Value(state.network.range(term).clamp(goal))))
}

/// Of some random values for an input, the one whose result is nearest to the goal.
fn best_sample(
    input: Node,
    goal: i64,
    result: impl Fn(i64) -> i64,
    state: &mut State,
    rng: &mut Rng,
) -> (Node, Wish) {
    let (range, value) = (state.network.range(input), state.term(input));
    state.work += SAMPLES as u64;
    let sample = |turn: usize| {
        if turn % 3 == 2 { nearby(input, state, rng) } else { rng.i64(range.low..=range.high) }
    };
    let best = (0..SAMPLES)
        .map(sample)
        .filter(|&it| it != value)
        .min_by_key(|&it| result(it).abs_diff(goal));
    (input, best.map_or(Wish::AnyOther, Wish::Value))
}

/// A position that passes the test. A few random tries come first, since a scan alone would favour
/// those that follow a long run of failures.
fn find(
    length: usize,
    state: &mut State,
    rng: &mut Rng,
    test: impl Fn(usize, &mut State) -> bool,
) -> Option<usize> {
    let start = rng.usize(..length.max(1));
    let tries = (0..length.min(SAMPLES)).map(|_| rng.usize(..length));
    let (steps, at) =
        tries.chain(start..length).chain(0..start).enumerate().find(|it| test(it.1, state))?;
    state.work += steps as u64 / 2;
    Some(at)
}
