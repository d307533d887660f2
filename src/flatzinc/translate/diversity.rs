//! The annotations of `diversity.mzn`, which may come in any order.

use super::annotations::Ignored;
use super::scope::Scope;
use crate::flatzinc::Cause;
use crate::flatzinc::syntax::Expr;
use crate::model::{Distance, Diversity, Metric, Summary};

#[derive(Default)]
pub struct Wishes {
    /// How many solutions, and the gap.
    amount: Option<(u64, f64)>,
    measures: Vec<Distance>,
    aggregator: Summary,
    combinator: Summary,
}

impl Wishes {
    /// Returns false for any other annotation, and for a function that the library doesn't have.
    pub fn read(
        &mut self,
        name: &str,
        arguments: &[Expr],
        scope: &mut Scope,
    ) -> Result<bool, Cause> {
        match (name, arguments) {
            ("diversity_incremental", [count, gap]) => {
                let (count, gap) = (number(count)?, number(gap)?);
                if count < 1.0 || gap < 0.0 {
                    return Err("expected at least 1 solution, and a gap of at least 0".into());
                }
                self.amount = Some((count as u64, gap));
            }
            ("diverse_pairwise", [variables, Expr::String(metric), rest @ ..]) => {
                let metric = match &**metric {
                    "hamming_distance" => Metric::Hamming,
                    "manhattan_distance" => Metric::Manhattan,
                    _ => return Ok(false),
                };
                let (limits, weight) = match rest {
                    [] => ((0.0, f64::INFINITY), 1.0),
                    [least, most, weight] => ((number(least)?, number(most)?), number(weight)?),
                    _ => return Err("expected 2 or 5 arguments".into()),
                };
                if !weight.is_finite() {
                    return Err("the weight has to be finite".into());
                }
                let variables = scope.variables(variables, scope.kind_of(variables))?.to_vec();
                self.measures.push(Distance { variables, metric, limits, weight });
            }
            ("diversity_aggregator" | "diversity_combinator", [Expr::String(method)]) => {
                let is_aggregator = name == "diversity_aggregator";
                *if is_aggregator { &mut self.aggregator } else { &mut self.combinator } =
                    match &**method {
                        "sum" => Summary::Sum,
                        "min" => Summary::Least,
                        "max" => Summary::Greatest,
                        _ => return Ok(false),
                    };
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// `None` unless there is both an amount and a measure, and the search `is_free` of other series.
    pub fn finish(self, is_free: bool, ignored: &mut Ignored) -> Option<Diversity> {
        let Self { amount, measures, aggregator, combinator } = self;
        match amount {
            Some((count, gap)) if is_free && !measures.is_empty() => {
                return Some(Diversity { count, gap, measures, aggregator, combinator });
            }
            Some(_) => ignored.note("diversity_incremental"),
            None if !measures.is_empty() => ignored.note("diverse_pairwise"),
            None => {}
        }
        None
    }
}

fn number(expr: &Expr) -> Result<f64, Cause> {
    match *expr {
        Expr::Int(value) => Ok(value as f64),
        Expr::Float(value) if !value.is_nan() => Ok(value),
        _ => Err("expected a number".into()),
    }
}
