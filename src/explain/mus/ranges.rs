//! Telling the bounds that the compiler has computed for an expression from those that the model
//! puts on it. A computed bound repeats those of the operands, and would hide them.

use crate::model::{IntSet, Model, VarId};
use crate::reach::Bounds;
use crate::real::{from_ordinal, to_ordinal};

/// The compiler rounds a float's bounds otherwise than we do, by less than this part.
const ROUNDING: f64 = 1e-9;

/// For each variable, with the position of the constraint that defines it: its domain, without the
/// bounds that follow from the operands' domains.
pub fn beyond_definitions(model: &Model, defined: &[(VarId, usize)]) -> Vec<IntSet> {
    let mut free =
        Model { domains: model.domains.clone(), floats: model.floats.clone(), ..Model::default() };
    free.sets.clone_from(&model.sets);
    let mut results = Vec::new();
    for &(variable, index) in defined {
        let all = model.all_values(variable);
        let result =
            if model.is_float(variable) { free.add_float(all) } else { free.add_variable(all) };
        let mut definition = model.constraints[index].clone();
        definition.visit_variables(&mut |it| *it = if *it == variable { result } else { *it });
        free.constraints.push(definition);
        results.push(result);
    }
    let bounds = Bounds::derive(&free, &Vec::from_iter(&free.constraints));
    let widened = |(&(variable, _), result): (&(VarId, usize), VarId)| {
        let domain = model.domain(variable);
        let (Some(bounds), Some((low, high))) = (&bounds, domain.bounds()) else {
            return domain.clone();
        };
        let outwards = |end: i64, sign: f64| match model.is_float(variable) {
            true => {
                let real = from_ordinal(end);
                i128::from(to_ordinal(real + sign * ROUNDING * real.abs().max(1.0)))
            }
            false => end.into(),
        };
        let implied = bounds.of(result);
        let below = (outwards(low, -1.0) <= implied.low).then_some((IntSet::NO_LOWER, low));
        let above = (outwards(high, 1.0) >= implied.high).then_some((high, IntSet::NO_UPPER));
        let ranges = domain.ranges().iter().copied().chain(below).chain(above);
        IntSet::from_ranges(ranges).intersection(&model.all_values(variable))
    };
    defined.iter().zip(results).map(widened).collect()
}
