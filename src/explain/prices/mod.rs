//! What each constraint costs: the shadow prices of the linear program that is left once a solution's
//! integers are fixed. A bound is a constraint like any other, so its price is a reduced cost.

mod duals;
mod idle;
mod sums;
mod wording;

use super::case::Case;
use super::names::Names;
use super::page::{Page, decimal};
use crate::flatzinc::{Problem, Values};
use crate::model::{Assignment, Constraint, Guard, IntSet, Model, VarId, ordinals};
use crate::real::{Interval, from_ordinal};
use sums::Sums;
use wording::{MOST_TERMS, Wording};

/// In a model that is compiled again, a float has to be within this many tolerances of its printed value.
const TOLERANCES_OFF: f64 = 10.0;

const NOTHING_BINDS: &str = "no constraint on continuous floats holds the objective back";

/// Why the model has no prices, whatever its solution is.
pub fn lack(model: &Model) -> Option<&'static str> {
    match () {
        () if model.objectives.is_some() => {
            Some("prices are for a single search with one objective")
        }
        () if model.goal.objective().is_none() => Some("the model has no objective"),
        () if !model.has_float_objective() => {
            Some("the objective is an integer, and only floats have prices")
        }
        () => None,
    }
}

pub fn print_lack(reason: &str, page: &mut Page) {
    page.print(&format!("There is nothing to price: {reason}."), [""; 0]);
}

/// Constraints on the `copy` of a problem, which say that it prints the solution of the `original` and has
/// its objective.
pub fn same_solution(original: &Problem, values: &Assignment, copy: &Problem) -> Vec<Constraint> {
    let mut pairs =
        Vec::from_iter(copy.model.goal.objective().zip(original.model.goal.objective()));
    for item in original.output.items() {
        use Values::*;
        if let Some(twin) = copy.output.item(item.name.trim_matches('\''))
            && let (Bools(new), Bools(old)) | (Ints(new), Ints(old)) | (Floats(new), Floats(old)) =
                (&twin.values, &item.values)
        {
            pairs.extend(new.iter().copied().zip(old.iter().copied()));
        } else if let (Some(Sets(new)), Sets(old)) =
            (copy.output.item(&item.name).map(|it| &it.values), &item.values)
        {
            for (new, old) in
                new.iter().zip(old.iter()).filter_map(|it| it.0.variable().zip(it.1.variable()))
            {
                let members = copy.model.set(new).members.iter();
                pairs.extend(
                    members.filter_map(|it| Some((it.1, original.model.set(old).member(it.0)?))),
                );
            }
        }
    }
    let like = |(new, old): (VarId, VarId)| {
        let value = original.model.real(old, values);
        let room =
            TOLERANCES_OFF * original.model.floats.precision.tolerance * value.abs().max(1.0);
        let near = match copy.model.is_float(new) {
            true => ordinals(Interval::new(value - room, value + room)),
            false if original.model.is_float(old) => {
                IntSet::single(from_ordinal(values[old]).round() as i64)
            }
            false => IntSet::single(values[old]),
        };
        copy.model.membership(Guard::Always, new, near)
    };
    pairs.into_iter().map(like).collect()
}

/// The `values` are a solution of the case.
pub fn print(problem: &Problem, case: &Case, values: &Assignment, page: &mut Page) {
    let (model, goal) = (&case.model, problem.model.goal);
    let Some(objective) = goal.objective() else {
        return print_lack("the model has no objective", page);
    };
    let mut constraints = case.all_constraints();
    constraints.extend(case.definitions.of(objective));
    constraints.extend(case.definitions.needed(model, &constraints));
    constraints.sort_unstable();
    constraints.dedup();
    idle::drop_idle_tests(&mut constraints, case, values);
    let implied = idle::implied_bounds(problem, case);
    let sums = match Sums::new((model, &case.definitions), &constraints, values, implied) {
        Ok(sums) if sums.is_open(objective) => sums,
        Ok(_) => return print_lack(NOTHING_BINDS, page),
        Err(index) => {
            let names = Names::new(&problem.origins);
            let mut involved = Vec::from_iter(case.variables(&[index]));
            involved.sort_unstable();
            let involved =
                Vec::from_iter(involved.into_iter().filter_map(|it| names.of(it)).take(MOST_TERMS));
            let reason = format!(
                "prices need a linear model, and it isn't linear in {}",
                involved.join(", ")
            );
            return print_lack(
                if involved.is_empty() { "prices need a linear model" } else { &reason },
                page,
            );
        }
    };
    let Some((best, prices)) = duals::prices(&sums, model, goal) else {
        return print_lack(
            "with these integers, the floats have no optimum but within the tolerance",
            page,
        );
    };
    let lines = Wording { case, names: Names::new(&problem.origins), sums: &sums }.lines(&prices);
    if lines.is_empty() {
        return print_lack(NOTHING_BINDS, page);
    }
    let heading = format!(
        "With any integers fixed, the objective is {}. It changes by the price for each unit more on the right:",
        decimal(best)
    );
    page.print(&heading, lines);
}
