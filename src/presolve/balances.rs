//! What is loaded along a circuit has to be unloaded at its depots.
//!
//! Each lookup knows only the next stop, so search would have to try all tours to see that the fleet is
//! too small. One implied sum says it at once.

use crate::model::{Condition, Constraint, Model};
use crate::structure::find_circuits;

/// Returns whether it has added any constraint.
pub(super) fn balance_loads(model: &mut Model) -> bool {
    let (circuits, count) = (find_circuits(model), model.constraints.len());
    let balances = circuits.into_iter().flat_map(|it| it.balances);
    model.constraints.extend(balances.map(|it| Constraint::Holds(Condition::Linear(it))));
    model.constraints.len() > count
}
