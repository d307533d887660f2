//! Posting the propagator that bounds an objective by all of its tables together.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::encoder::{Encoder, Lean};
use crate::model::Goal;
use crate::propagators::{CostNetwork, CostNode, CostTable};
use crate::structure::{CostFunction, CostSum};

/// Posts nothing if the costs are so large that the propagator's sums could overflow.
pub fn post(encoder: &mut Encoder, goal: Goal, sum: &CostSum) {
    if let Some(network) = network(encoder, goal, sum) {
        encoder.note(Lean::CostNetwork);
        encoder.engine.post(network);
    }
}

/// Adds up the functions with the same scope into one table. The other terms count by their bounds.
fn network(encoder: &mut Encoder, goal: Goal, sum: &CostSum) -> Option<CostNetwork> {
    let &CostSum { constant, terms: ref parts } = sum;
    let (mut functions, mut terms) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    // `magnitude` bounds the absolute value of the cost, and `spread` exceeds its range.
    let (mut magnitude, mut spread) = (constant.abs(), 1);
    for &(weight, variable, ref function) in parts {
        let int = encoder.int(variable);
        let (low, high) = encoder.bounds(int);
        let reach = weight.abs() * i128::from(low.abs().max(high.abs()).max(1));
        magnitude = Some(magnitude + reach).filter(|&it| it <= CostNetwork::LARGEST_MAGNITUDE)?;
        spread += weight.abs() * i128::from(high - low);
        match function {
            Some(CostFunction { scope, cheapest }) => {
                functions.entry(*scope).or_default().push((weight, cheapest, reach));
            }
            None => terms.push((weight.abs() as i64, if weight > 0 { int } else { -int })),
        }
    }
    let count = (parts.len() - terms.len()) as i128;
    if 2 * magnitude + spread * count > CostNetwork::LARGEST_MAGNITUDE {
        return None;
    }

    let (mut numbers, mut nodes, mut tables) = (HashMap::new(), Vec::new(), Vec::new());
    for (scope, functions) in functions {
        // A pair that a table forbids is in no solution, so any cost is valid for it. Give it more
        // than any solution costs, so that the bound ignores it.
        let cost = |key: [i64; 2]| -> i64 {
            let costs = functions.iter().map(|&(weight, cheapest, reach)| {
                let cost = cheapest.get(&key).map(|&value| weight * i128::from(value));
                cost.map_or(reach + spread, |it| it.clamp(-reach, reach))
            });
            costs.sum::<i128>() as i64
        };
        let values = scope.map(|it| encoder.values(encoder.int(it)));
        let ends = [0, 1].map(|end| {
            *numbers.entry(scope[end]).or_insert_with(|| {
                let int = encoder.int(scope[end]);
                let lits = values[end].iter().map(|&it| encoder.takes(int, it)).collect();
                nodes.push(CostNode { int, lits, costs: vec![0; values[end].len()] });
                nodes.len() - 1
            })
        });
        if ends[0] == ends[1] {
            nodes[ends[0]].costs = values[0].iter().map(|&value| cost([value; 2])).collect();
        } else {
            let pairs = values[0].iter().flat_map(|&a| values[1].iter().map(move |&b| [a, b]));
            tables.push(CostTable { nodes: ends, costs: pairs.map(cost).collect() });
        }
    }
    log::info!("the objective adds up {} tables of costs", tables.len());
    let objective = encoder.int(goal.objective()?);
    let cost = if goal.sign() > 0 { objective } else { -objective };
    Some(CostNetwork::new(cost, constant as i64, terms.into(), nodes, tables))
}
