//! The annotations of the solve item, as a search plan, declared symmetries and objectives.

use super::annotations::{Ignored, as_annotation};
use super::diversity::Wishes;
use super::scope::{Scope, finite};
use super::symbols::Kind;
use crate::flatzinc::Cause;
use crate::flatzinc::output::SetValue;
use crate::flatzinc::syntax::{Call, Expr, quote};
use crate::model::{
    Branching, Objectives, RelaxAndReconstruct, Restarts, SearchPlan, SearchStep, ValueChoice,
    VarId, VariableChoice,
};

pub fn plan(
    annotations: &[Call],
    scope: &mut Scope,
    ignored: &mut Ignored,
) -> Result<SearchPlan, Cause> {
    // The constraints have left their hooks in it.
    let plan = scope.model.search.clone();
    let mut planner = Planner { scope, ignored, plan, wishes: Wishes::default() };
    // A hint that followed the search would come too late to be tried first.
    let (hints, others): (Vec<_>, Vec<_>) =
        annotations.iter().partition(|annotation| annotation.name.starts_with("warm_start"));
    for annotation in hints.into_iter().chain(others) {
        planner.add(&annotation.name, &annotation.arguments)?;
    }
    let Planner { scope: Scope { model, .. }, ignored, plan, wishes } = planner;
    if let Some(diversity) =
        wishes.finish(model.objectives.is_none() && plan.hooks.is_empty(), ignored)
    {
        model.objectives = Some(Objectives::Diverse(diversity));
    }
    Ok(plan)
}

struct Planner<'a> {
    scope: &'a mut Scope,
    ignored: &'a mut Ignored,
    plan: SearchPlan,
    wishes: Wishes,
}

impl Planner<'_> {
    fn add(&mut self, name: &str, arguments: &[Expr]) -> Result<(), Cause> {
        match (name, arguments) {
            ("seq_search" | "warm_start_array", [Expr::Array(parts)]) => {
                parts.iter().try_for_each(|part| {
                    let (name, arguments) = as_annotation(part)?;
                    self.add(name, arguments)
                })
            }
            _ => self
                .add_single(name, arguments)
                .map_err(|cause| format!("{}: {cause}", quote(name))),
        }
    }

    fn add_single(&mut self, name: &str, arguments: &[Expr]) -> Result<(), Cause> {
        match (name, arguments) {
            ("int_search" | "bool_search", [variables, choices @ ..]) => {
                let variables =
                    self.scope.variables(variables, self.scope.discrete_kind_of(variables))?;
                let branching = self.branching(variables.to_vec(), choices)?;
                self.plan.steps.push(SearchStep::Integers(branching));
            }
            ("float_search", [variables, precision, choices @ ..]) => {
                let variables = self.scope.variables(variables, Kind::Float)?;
                let precision = finite(self.scope.constant(precision, Kind::Float)?)?;
                let branching = self.branching(variables.to_vec(), choices)?;
                self.plan.steps.push(SearchStep::Floats(branching, precision));
            }
            ("set_search", [sets, choices @ ..]) => {
                let sets = self.scope.set_array(sets)?;
                let variables = sets.iter().filter_map(SetValue::variable).collect();
                let branching = self.branching(variables, choices)?;
                self.plan.steps.push(SearchStep::Sets(branching));
            }
            ("warm_start", [variables, values]) => {
                let hints = self.hints(variables, values)?;
                self.plan.steps.push(SearchStep::WarmStart(hints));
            }
            ("relax_and_reconstruct", [variables, percent]) => {
                let variables = self.scope.variables(variables, self.scope.kind_of(variables))?;
                let percent = self.scope.constant(percent, Kind::Int)?;
                if !(0..=100).contains(&percent) {
                    return Err(format!("{percent} is not a percentage"));
                }
                self.plan
                    .neighbourhoods
                    .push(RelaxAndReconstruct { variables: variables.to_vec(), percent });
            }
            _ => {
                if let Some(restarts) = self.restarts(name, arguments)? {
                    self.plan.restarts = Some(restarts);
                } else if let Some(symmetry) = super::symmetry::read(name, arguments, self.scope)? {
                    self.scope.model.symmetries.push(symmetry);
                } else if let Some(objectives) =
                    super::objectives::read(name, arguments, self.scope)?
                {
                    self.scope.model.objectives = Some(objectives);
                } else if !self.wishes.read(name, arguments, self.scope)? {
                    self.ignored.note(name);
                }
            }
        }
        Ok(())
    }

    /// An unknown choice gives way to `input_order` or `indomain_min`.
    fn branching<V>(&mut self, variables: Vec<V>, choices: &[Expr]) -> Result<Branching<V>, Cause> {
        let ([variable, value] | [variable, value, _]) = choices else {
            return Err(format!("expected 4 arguments, found {}", choices.len() + 1));
        };
        let variable_choice = self.choice(variable, variable_choice)?;
        let value_choice = self.choice(value, value_choice)?;
        if let Some(exploration) = choices.get(2) {
            self.choice(exploration, |name| (name == "complete").then_some(()))?;
        }
        Ok(Branching {
            variables,
            variable_choice: variable_choice.unwrap_or(VariableChoice::InputOrder),
            value_choice: value_choice.unwrap_or(ValueChoice::Min),
        })
    }

    fn choice<T>(&mut self, expr: &Expr, find: fn(&str) -> Option<T>) -> Result<Option<T>, Cause> {
        let (name, _) = as_annotation(expr)?;
        let found = find(name);
        if found.is_none() {
            self.ignored.note(name);
        }
        Ok(found)
    }

    /// MiniZinc lets the two arrays differ in length, and then the shorter one counts.
    fn hints(&mut self, variables: &Expr, values: &Expr) -> Result<Vec<(VarId, i64)>, Cause> {
        let Ok(sets) = self.scope.set_array(variables) else {
            let kind = self.scope.kind_of(variables);
            let variables = self.scope.variables(variables, kind)?;
            let kind = if kind == Kind::Float { kind } else { self.scope.kind_of(values) };
            let values = self.scope.constants(values, kind)?;
            return Ok(variables.iter().copied().zip(values.iter().copied()).collect());
        };
        let mut hints = Vec::new();
        if !sets.is_empty() {
            for pair in sets.iter().zip(self.scope.set_array(values)?.iter()) {
                if let (&SetValue::Variable(set), SetValue::Constant(value)) = pair {
                    let members = self.scope.model.set(set).members.iter();
                    hints.extend(
                        members.map(|&(each, member)| (member, value.contains(each).into())),
                    );
                }
            }
        }
        Ok(hints)
    }

    fn restarts(&self, name: &str, arguments: &[Expr]) -> Result<Option<Restarts>, Cause> {
        let positive =
            |expr| self.scope.constant(expr, Kind::Int).map(|value| value.max(1).unsigned_abs());
        Ok(Some(match (name, arguments) {
            ("restart_none", []) => Restarts::Never,
            ("restart_constant", [scale]) => Restarts::Constant { scale: positive(scale)? },
            ("restart_linear", [scale]) => Restarts::Linear { scale: positive(scale)? },
            ("restart_luby", [scale]) => Restarts::Luby { scale: positive(scale)? },
            ("restart_geometric", [base, scale]) => {
                let base = match *base {
                    Expr::Float(base) => base.max(1.0),
                    _ => positive(base)? as f64,
                };
                Restarts::Geometric { base, scale: positive(scale)? }
            }
            _ => return Ok(None),
        }))
    }
}

fn variable_choice(name: &str) -> Option<VariableChoice> {
    Some(match name {
        "input_order" => VariableChoice::InputOrder,
        "first_fail" => VariableChoice::FirstFail,
        "anti_first_fail" => VariableChoice::AntiFirstFail,
        "smallest" => VariableChoice::Smallest,
        "largest" => VariableChoice::Largest,
        "occurrence" => VariableChoice::Occurrence,
        "most_constrained" => VariableChoice::MostConstrained,
        "max_regret" => VariableChoice::MaxRegret,
        "dom_w_deg" => VariableChoice::DomWDeg,
        "impact" => VariableChoice::Impact,
        _ => return None,
    })
}

fn value_choice(name: &str) -> Option<ValueChoice> {
    Some(match name {
        "indomain" | "indomain_min" => ValueChoice::Min,
        "indomain_max" => ValueChoice::Max,
        "indomain_middle" => ValueChoice::Middle,
        "indomain_median" => ValueChoice::Median,
        "indomain_random" => ValueChoice::Random,
        "indomain_split" => ValueChoice::Split,
        "indomain_split_random" => ValueChoice::SplitRandom,
        "indomain_reverse_split" => ValueChoice::ReverseSplit,
        "indomain_interval" => ValueChoice::Interval,
        "outdomain_min" => ValueChoice::ExcludeMin,
        "outdomain_max" => ValueChoice::ExcludeMax,
        "outdomain_median" => ValueChoice::ExcludeMedian,
        "outdomain_random" => ValueChoice::ExcludeRandom,
        _ => return None,
    })
}
