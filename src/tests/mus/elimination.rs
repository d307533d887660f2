//! Deciding small systems of linear constraints over the reals, by Fourier–Motzkin elimination on
//! exact fractions. It shares no code with the solver.

use std::collections::BTreeMap;

use num_rational::Ratio;

pub type Exact = Ratio<i128>;

pub const VARIABLES: usize = 4;

/// `Σ coefficient · variable ≤ bound`, or `<` if it is strict.
#[derive(Clone, Copy, Debug)]
pub struct Inequality {
    pub coefficients: [i128; VARIABLES],
    pub bound: Exact,
    pub is_strict: bool,
}

/// A constraint holds if all the inequalities of one of its cases do.
pub type Cases = Vec<Vec<Inequality>>;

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
    last.iter().all(|it| it.bound > 0.into() || (it.bound == 0.into() && !it.is_strict))
}

/// Adds up each upper bound on the variable with each lower one.
fn eliminate(system: &[Inequality], variable: usize) -> Vec<Inequality> {
    let with_sign =
        |sign| system.iter().filter(move |it| it.coefficients[variable].signum() == sign);
    let sums = with_sign(1).flat_map(|upper| {
        with_sign(-1).map(move |lower| {
            let (a, b) = (-lower.coefficients[variable], upper.coefficients[variable]);
            Inequality {
                coefficients: std::array::from_fn(|it| {
                    a * upper.coefficients[it] + b * lower.coefficients[it]
                }),
                bound: upper.bound * a + lower.bound * b,
                is_strict: upper.is_strict || lower.is_strict,
            }
        })
    });
    tightest(sums.chain(with_sign(0).copied()))
}

/// One inequality for each direction, which keeps their number from exploding.
fn tightest(system: impl Iterator<Item = Inequality>) -> Vec<Inequality> {
    let mut limits = BTreeMap::new();
    for Inequality { coefficients, bound, is_strict } in system {
        let divisor = coefficients.into_iter().fold(0, num_integer::gcd).max(1);
        let limit = (bound / divisor, !is_strict);
        let known = limits.entry(coefficients.map(|it| it / divisor)).or_insert(limit);
        *known = limit.min(*known);
    }
    let inequality = |(coefficients, (bound, may_tie)): (_, (Exact, bool))| Inequality {
        coefficients,
        bound,
        is_strict: !may_tie,
    };
    limits.into_iter().map(inequality).collect()
}

#[test]
fn a_tie_decides_between_strict_and_weak() {
    let row = |coefficients, bound: i128, is_strict| {
        vec![vec![Inequality { coefficients, bound: bound.into(), is_strict }]]
    };
    let (x_at_most_1, y_at_most_2) = (row([1, 0, 0, 0], 1, false), row([0, 3, 0, 0], 6, false));
    for (least_sum, is_strict, expected) in [(3, false, true), (3, true, false), (2, true, true)] {
        let sum = row([-1, -1, 0, 0], -least_sum, is_strict);
        assert_eq!(has_solution(&[&x_at_most_1, &y_at_most_2, &sum]), expected);
    }
}
