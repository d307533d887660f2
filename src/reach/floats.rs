//! The bounds that rows and functions of floats give to their variables.

use super::interval::{INFINITE, Interval};
use crate::model::{FloatConstraint, FloatTest, Guard, Model, Relation, VarId};
use crate::real::{self, SumLimits, from_ordinal, to_ordinal};

/// The `intervals` are by variable, and those of floats hold ordinals. So do the results.
pub fn narrow(
    constraint: &FloatConstraint,
    model: &Model,
    intervals: &[Interval],
) -> Vec<(VarId, Interval)> {
    let reals = |variable: VarId| {
        let real = |end: i128| match end.abs() {
            INFINITE => end as f64 * f64::INFINITY,
            _ if model.is_float(variable) => from_ordinal(end as i64),
            _ => end as f64,
        };
        real::Interval::new(
            real(intervals[variable.index()].low),
            real(intervals[variable.index()].high),
        )
    };
    let mut narrowed = Vec::new();
    if let Some((function, arguments)) = constraint.as_function() {
        narrowed.extend(arguments.into_iter().zip(function.narrow(arguments.map(reals))));
    } else if let FloatConstraint::Test(Guard::Always, FloatTest::Sum(sum)) = constraint {
        let signs: &[f64] = match sum.relation {
            Relation::Equal => &[1.0, -1.0],
            Relation::AtMost | Relation::Less => &[1.0],
            Relation::NotEqual => &[],
        };
        for sign in signs {
            let terms =
                sum.terms().filter(|term| term.0 != 0.0).map(|(weight, it)| (sign * weight, it));
            let low = |(weight, it): (f64, VarId)| reals(it).least_multiple(weight);
            let limits = SumLimits::new(terms.clone().map(low), sign * *sum.bound);
            narrowed.extend(terms.map(|term @ (weight, it)| {
                let below =
                    real::Interval::at_most(limits.limit(low(term)) / weight.abs()).padded();
                (it, if weight > 0.0 { below } else { -below })
            }));
        }
    }
    let values = |(variable, reals): (VarId, real::Interval)| match model.is_float(variable) {
        true => {
            (variable, Interval::new(to_ordinal(reals.low).into(), to_ordinal(reals.high).into()))
        }
        false => (variable, Interval::new(reals.low.ceil() as i128, reals.high.floor() as i128)),
    };
    narrowed.into_iter().map(values).collect()
}

/// Whether a float gets a bound that it lacked.
pub fn gains_bound(old: Interval, allowed: Interval) -> bool {
    let infinity = i128::from(to_ordinal(f64::INFINITY));
    (old.high == infinity && allowed.high < infinity)
        || (old.low == -infinity && allowed.low > -infinity)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{FloatSum, ordinals};

    #[test]
    fn a_disequality_and_a_weight_of_zero_bound_nothing() {
        let mut model = Model::default();
        let x = model.add_float(ordinals(real::Interval::new(0.0, 10.0)));
        let intervals = [Interval::around(model.domain(x))];
        let bounded = |weight, relation| {
            let test = FloatTest::Sum(FloatSum::new([(weight, x)], relation, 0.0));
            narrow(&FloatConstraint::Test(Guard::Always, test), &model, &intervals).len()
        };
        assert_eq!(bounded(1.0, Relation::AtMost), 1);
        assert_eq!((bounded(1.0, Relation::NotEqual), bounded(0.0, Relation::AtMost)), (0, 0));
    }
}
