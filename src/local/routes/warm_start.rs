//! Routes from a model's warm start, which may leave stops out or no longer fit.

use hashbrown::HashMap;

use super::plan::Plan;
use crate::local::landscape::Landscape;
use crate::structure::flow::Node;
use crate::structure::routes::Routes;

/// Each vehicle's stops, as far as the warm start names them. `None` if it names none.
pub fn hinted_stops(landscape: &Landscape, routes: &Routes) -> Option<Vec<Vec<u32>>> {
    if landscape.hints.is_empty() {
        return None;
    }
    let decisions = landscape.flow.decisions.iter().map(|it| it.node);
    let hints: HashMap<Node, Option<i64>> =
        decisions.zip(landscape.hints.iter().copied()).collect();
    let value = |node: Node| match hints.get(&node) {
        Some(&hint) => hint,
        None => landscape.flow.formula(node).constant(),
    };
    let stops = routes.read(value);
    stops.iter().any(|it| !it.is_empty()).then_some(stops)
}

/// Takes stops off each route until it keeps to its windows and capacities. Each is the one that
/// helps most, so that few have to move.
pub fn unload_until_feasible(plan: &mut Plan) {
    let mut taken = Vec::new();
    for vehicle in 0..plan.routes.len() {
        while plan.penalty(vehicle) > 0.0 {
            let positions = 1..=plan.routes[vehicle].stops().len();
            let penalties = positions.map(|position| {
                plan.remove(vehicle, |it| it == position, &mut taken);
                let penalty = plan.penalty(vehicle);
                plan.undo();
                (penalty, position)
            });
            let Some((_, position)) = penalties.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            plan.remove(vehicle, |it| it == position, &mut taken);
            plan.keep();
        }
    }
}
