//! A warm start by the names of a problem's output.

use super::{Error, Value};
use crate::flatzinc::{Problem, SetValue, Values};
use crate::model::Pair;
use crate::real::to_ordinal;

pub(super) fn hints(problem: &Problem, warm_start: &[(String, Value)]) -> Result<Vec<Pair>, Error> {
    let mut hints = Vec::new();
    for (name, value) in warm_start {
        let fail = |cause: &str| Error(format!("the warm start for `{name}` {cause}"));
        let item =
            problem.output.item(name).ok_or_else(|| fail("names no output of the problem"))?;
        let entries = match value {
            Value::Array(entries) => &entries[..],
            single => std::slice::from_ref(single),
        };
        if entries.len() != item.values.len() {
            return Err(fail(&format!("has {} values, not {}", entries.len(), item.values.len())));
        }
        for (at, entry) in entries.iter().enumerate() {
            match (&item.values, entry) {
                (Values::Bools(all), &Value::Bool(value)) => hints.push((all[at], value.into())),
                (Values::Ints(all), &Value::Int(value)) => hints.push((all[at], value)),
                (Values::Floats(all), &Value::Float(value)) if value.is_finite() => {
                    hints.push((all[at], to_ordinal(value)));
                }
                (Values::Sets(all), Value::Set(ranges)) => {
                    let sets = SetValue::variable(&all[at]).map(|it| problem.model.set(it));
                    let is_in = |element| ranges.iter().any(|it| it.contains(element));
                    hints.extend(
                        sets.iter()
                            .flat_map(|it| &it.members)
                            .map(|it| (it.1, is_in(&it.0).into())),
                    );
                }
                _ => return Err(fail("has a value of the wrong type")),
            }
        }
    }
    hints.retain(|&(variable, value)| problem.model.domain(variable).contains(value));
    Ok(hints)
}
