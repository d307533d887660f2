//! Deciding small systems of linear constraints over the reals, by Fourier–Motzkin elimination on
//! exact fractions. It shares no code with the solver.

use std::collections::BTreeMap;

use dashu::base::Abs;
use dashu::rational::RBig;

use crate::model::Relation;

pub const VARIABLES: usize = 4;

/// `Σ coefficient · variable ≤ bound`, or `<` if it is strict.
#[derive(Clone, Debug)]
pub struct Inequality {
    pub coefficients: [RBig; VARIABLES],
    pub bound: RBig,
    pub is_strict: bool,
}

/// A constraint holds if all the inequalities of one of its cases do.
pub type Cases = Vec<Vec<Inequality>>;

/// The ways in which a comparison is true, or false.
pub fn cases(
    coefficients: &[RBig; VARIABLES],
    relation: Relation,
    bound: &RBig,
    truth: bool,
) -> Cases {
    let side = |sign: i8, is_strict| Inequality {
        coefficients: coefficients.clone().map(|it| it * RBig::from(sign)),
        bound: bound * RBig::from(sign),
        is_strict,
    };
    match (relation, truth) {
        (Relation::AtMost | Relation::Less, _) => {
            vec![vec![side(if truth { 1 } else { -1 }, (relation == Relation::Less) == truth)]]
        }
        (Relation::Equal, true) | (Relation::NotEqual, false) => {
            vec![vec![side(1, false), side(-1, false)]]
        }
        _ => vec![vec![side(1, true)], vec![side(-1, true)]],
    }
}

pub fn has_solution(constraints: &[&Cases]) -> bool {
    let mut constraints = constraints.to_vec();
    constraints.sort_by_key(|cases| cases.len());
    can_extend(&[], &constraints)
}

fn can_extend(chosen: &[Inequality], constraints: &[&Cases]) -> bool {
    let Some((cases, rest)) = constraints.split_first() else { return is_feasible(chosen) };
    (cases.len() == 1 || is_feasible(chosen))
        && cases.iter().any(|case| can_extend(&[chosen, case].concat(), rest))
}

fn is_feasible(system: &[Inequality]) -> bool {
    let last = (0..VARIABLES).fold(system.to_vec(), |it, variable| eliminate(&it, variable));
    last.iter().all(|it| it.bound > RBig::ZERO || (it.bound.is_zero() && !it.is_strict))
}

/// Adds up each upper bound on the variable with each lower one.
fn eliminate(system: &[Inequality], variable: usize) -> Vec<Inequality> {
    let with_sign = |sign: i8| {
        system.iter().filter(move |it| it.coefficients[variable].signum() == RBig::from(sign))
    };
    let sums = with_sign(1).flat_map(|upper| {
        with_sign(-1).map(move |lower| {
            let (a, b) = (&-&lower.coefficients[variable], &upper.coefficients[variable]);
            Inequality {
                coefficients: std::array::from_fn(|it| {
                    a * &upper.coefficients[it] + b * &lower.coefficients[it]
                }),
                bound: a * &upper.bound + b * &lower.bound,
                is_strict: upper.is_strict || lower.is_strict,
            }
        })
    });
    tightest(sums.chain(with_sign(0).cloned()))
}

/// One inequality for each direction, which keeps their number from exploding.
fn tightest(system: impl Iterator<Item = Inequality>) -> Vec<Inequality> {
    let mut limits = BTreeMap::new();
    for Inequality { coefficients, bound, is_strict } in system {
        let first = coefficients.iter().find(|it| !it.is_zero());
        let divisor = first.map_or(RBig::ONE, |it| it.clone().abs());
        let limit = (bound / &divisor, !is_strict);
        let known = limits.entry(coefficients.map(|it| it / &divisor)).or_insert(limit.clone());
        *known = limit.min(known.clone());
    }
    let inequality = |(coefficients, (bound, may_tie)): (_, (RBig, bool))| Inequality {
        coefficients,
        bound,
        is_strict: !may_tie,
    };
    limits.into_iter().map(inequality).collect()
}

#[test]
fn a_tie_decides_between_strict_and_weak() {
    let row = |coefficients: [i32; VARIABLES], bound: i32, is_strict| {
        let coefficients = coefficients.map(RBig::from);
        vec![vec![Inequality { coefficients, bound: bound.into(), is_strict }]]
    };
    let (x_at_most_1, y_at_most_2) = (row([1, 0, 0, 0], 1, false), row([0, 3, 0, 0], 6, false));
    for (least_sum, is_strict, expected) in [(3, false, true), (3, true, false), (2, true, true)] {
        let sum = row([-1, -1, 0, 0], -least_sum, is_strict);
        assert_eq!(has_solution(&[&x_at_most_1, &y_at_most_2, &sum]), expected);
    }
}
