//! Neighbourhoods of routes: strings of stops near a random one, or the whole routes that pass there.

use super::decisions::Decisions;
use crate::engine::Snapshot;
use crate::search::worker::Context;
use crate::structure::routes::Routes;

/// A string reaches up to this many stops to either side. Longer ones touch fewer routes.
const LONGEST_REACH: usize = 6;

/// The decisions at about the fraction `size` of the stops.
pub(super) fn around_a_stop(
    routes: &Routes,
    size: f64,
    decisions: &Decisions,
    incumbent: &Snapshot,
    context: &mut Context,
) -> Vec<usize> {
    let Context { state, ints, rng, .. } = context;
    let plan = routes.read(|it| Some(incumbent.value(ints[it.index()], state)));
    let mut spots = vec![None; routes.places()];
    for (vehicle, stops) in plan.iter().enumerate() {
        stops.iter().enumerate().for_each(|(at, &it)| spots[it as usize] = Some((vehicle, at + 1)));
    }
    let (seed, mut near) = (routes.stops[rng.usize(..routes.stops.len())], routes.stops.clone());
    let apart = |it: u32| {
        if it == seed {
            f64::MIN
        } else {
            routes.costs.get(seed, it).min(routes.costs.get(it, seed))
        }
    };
    near.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
    state.spend(4 * routes.places());

    let takes_routes = plan.len() > 1 && rng.bool();
    let (mut is_free, mut variables, mut left) =
        (vec![false; routes.places()], Vec::new(), size * near.len() as f64);
    // An idle vehicle may join in.
    let idle = plan.iter().position(Vec::is_empty).map(|it| &routes.vehicles[it]);
    variables.extend(
        idle.into_iter()
            .flat_map(|it| [it.start, it.end])
            .flat_map(|it| routes.variables_at(it, 0)),
    );
    for stop in near {
        let mut free = |place: u32, position: usize| {
            let is_new = !std::mem::replace(&mut is_free[place as usize], true);
            variables.extend(routes.variables_at(place, position).into_iter().filter(|_| is_new));
            left -= f64::from(u8::from(is_new));
        };
        match spots[stop as usize] {
            None => free(stop, 0),
            Some((vehicle, position)) => {
                let (stops, ends) = (&plan[vehicle], &routes.vehicles[vehicle]);
                let reach = if takes_routes { stops.len() } else { rng.usize(1..=LONGEST_REACH) };
                for at in position.saturating_sub(reach)..=(position + reach).min(stops.len() + 1) {
                    free(
                        at.checked_sub(1)
                            .map_or(ends.start, |it| *stops.get(it).unwrap_or(&ends.end)),
                        at,
                    );
                }
            }
        }
        if left <= 0.0 {
            break;
        }
    }
    variables.into_iter().filter_map(|it| decisions.index_of(ints[it.index()])).collect()
}
