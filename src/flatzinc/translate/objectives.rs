//! The annotations that give a model several objectives.

use super::annotations::as_annotation;
use super::scope::Scope;
use crate::flatzinc::Cause;
use crate::flatzinc::syntax::{Expr, quote};
use crate::model::{Goal, Objectives};

/// `None` for any other annotation. The scope has the solve item's own goal already.
pub fn read(
    name: &str,
    arguments: &[Expr],
    scope: &mut Scope,
) -> Result<Option<Objectives>, Cause> {
    if !matches!(name, "goal_hierarchy" | "pareto_front") {
        return Ok(None);
    }
    let [Expr::Array(stated)] = arguments else { return Err("expected an array of goals".into()) };
    if scope.model.objectives.is_some() {
        return Err("the solve item has a list of goals already".into());
    }
    // With `on_restart`, a model may declare its search complete before the optimum. The next goal
    // would then be optimised under a wrong value of this one.
    if !scope.model.search.hooks.is_empty() {
        return Err("several goals can't be combined with `on_restart`".into());
    }
    let mut goals = stated.iter().map(|it| goal(it, scope)).collect::<Result<Vec<_>, _>>()?;
    match (name, scope.model.goal) {
        (_, Goal::Satisfy) if goals.is_empty() => return Err("expected at least one goal".into()),
        ("pareto_front", Goal::Satisfy) => return Ok(Some(Objectives::Pareto(goals))),
        // MiniZinc would show only the last point.
        ("pareto_front", _) => return Err("the solve item has to be `satisfy`".into()),
        (_, Goal::Satisfy) => {}
        (_, own) => goals.push(own),
    }
    Ok(Some(Objectives::Lexicographic(goals)))
}

fn goal(expr: &Expr, scope: &mut Scope) -> Result<Goal, Cause> {
    let (direction, objective): (fn(_) -> _, _) = match as_annotation(expr)? {
        ("min_goal" | "int_min_goal" | "float_min_goal", [objective]) => {
            (Goal::Minimize, objective)
        }
        ("max_goal" | "int_max_goal" | "float_max_goal" | "sat_goal", [objective]) => {
            (Goal::Maximize, objective)
        }
        (name, _) => return Err(format!("{} is not a goal of one variable", quote(name))),
    };
    scope.variable(objective, scope.kind_of(objective)).map(direction)
}
