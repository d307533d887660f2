//! Small moves that make two near stops adjacent: Or-opt, 2-opt, and swapping the tails of two routes.
//!
//! A ruin can't turn a long string round or hand it to another vehicle, and these can. Nearly all are
//! dismissed by a price that takes constant time. That price is optimistic where it can't be exact, as
//! for the windows within a string that is turned round.

use fastrand::Rng;

use super::plan::Plan;

/// The second stop is one of the first's 12 nearest.
const NEAREST: usize = 12;
/// Or-opt moves strings of up to 3 stops.
const LONGEST_STRING: usize = 3;
/// One move in 16 hands the tail of a route to an idle vehicle, which no near stop would lead to.
const SPLIT_ONE_IN: u8 = 16;
/// Drawing and pricing a move takes as long as reading 40 positions.
const WORK_PER_DRAW: u64 = 40;

/// A vehicle, and a position on its route.
type Spot = (usize, usize);

/// Draws a move, and makes it if its price is at most the threshold.
pub fn exchange(plan: &mut Plan, threshold: f64, rng: &mut Rng) -> Option<()> {
    plan.work += WORK_PER_DRAW;
    let stop = *rng.choice(&plan.problem.stops)?;
    let nearest = &plan.neighbours.nearest[stop as usize];
    let (own, other) =
        (plan.spot(stop)?, plan.spot(nearest[rng.usize(..NEAREST.min(nearest.len()))])?);
    if rng.u8(..SPLIT_ONE_IN) == 0 {
        let vehicles = plan.routes.len();
        let mut from_any = (rng.usize(..vehicles)..).take(vehicles).map(|it| it % vehicles);
        let empty = from_any.find(|&it| plan.routes[it].stops().is_empty())?;
        return swap_tails(plan, own, (empty, 0), threshold);
    }
    match (rng.bool(), own.0 == other.0) {
        (true, _) => move_string(plan, own, (other.0, other.1 - rng.usize(..2)), threshold, rng),
        (false, true) => {
            let side = rng.usize(..2);
            turn_round(plan, own.0, own.1.min(other.1) - side, own.1.max(other.1) - side, threshold)
        }
        (false, false) => swap_tails(plan, own, (other.0, other.1 - 1), threshold),
    }
}

fn place(plan: &Plan, (vehicle, position): Spot) -> u32 {
    plan.routes[vehicle].places[position]
}

/// What some legs of a vehicle cost, less those that leave some positions.
fn change(plan: &Plan, vehicle: usize, added: &[(u32, u32)], dropped: &[usize]) -> f64 {
    let added: f64 = added.iter().map(|it| plan.problem.costs.get(it.0, it.1)).sum();
    let dropped: f64 = dropped.iter().map(|&it| plan.routes[vehicle].legs[it]).sum();
    plan.leg_weight * plan.problem.vehicles[vehicle].rate * (added - dropped)
}

/// What a route pays besides its legs, and so could save.
fn burden(plan: &Plan, vehicle: usize) -> f64 {
    plan.penalty(vehicle)
        + if plan.problem.vehicles[vehicle].fees.is_empty() {
            plan.routes[vehicle].extras
        } else {
            0.0
        }
}

/// Or-opt: the string that begins at `from` goes after `to`, perhaps turned round.
fn move_string(plan: &mut Plan, from: Spot, to: Spot, threshold: f64, rng: &mut Rng) -> Option<()> {
    let end = (from.1 + rng.usize(1..=LONGEST_STRING)).min(plan.routes[from.0].legs.len());
    if from.0 == to.0 && (from.1 - 1..end).contains(&to.1) {
        return None;
    }
    let mut string = [0; LONGEST_STRING];
    let string = &mut string[..end - from.1];
    string.copy_from_slice(&plan.routes[from.0].places[from.1..end]);
    if rng.bool() {
        string.reverse();
    }
    let closing = (place(plan, (from.0, from.1 - 1)), place(plan, (from.0, end)));
    let opening =
        [(place(plan, to), string[0]), (string[string.len() - 1], place(plan, (to.0, to.1 + 1)))];
    let mut price = change(plan, from.0, &[closing], &[from.1 - 1, end - 1])
        + change(plan, to.0, &opening, &[to.1]);
    price -= burden(plan, from.0) + if from.0 == to.0 { 0.0 } else { burden(plan, to.0) };
    (price <= threshold).then_some(())?;
    if from.0 != to.0 {
        price += plan.penalty_of_joining((from.0, from.1 - 1), &[], (from.0, end));
        (price + plan.penalty_of_joining(to, string, (to.0, to.1 + 1)) <= threshold)
            .then_some(())?;
    }
    plan.edit(from.0).drain(from.1..end);
    let at = to.1 + 1 - if from.0 == to.0 && to.1 > from.1 { string.len() } else { 0 };
    plan.edit(to.0).splice(at..at, string.iter().copied());
    plan.settle(&[from.0, to.0][..1 + usize::from(from.0 != to.0)]);
    Some(())
}

/// 2-opt: the stops after position `first`, up to position `last`, are turned round.
fn turn_round(
    plan: &mut Plan,
    vehicle: usize,
    first: usize,
    last: usize,
    threshold: f64,
) -> Option<()> {
    let [a, b, c, d] = [first, first + 1, last, last + 1].map(|it| place(plan, (vehicle, it)));
    let price = change(plan, vehicle, &[(a, c), (b, d)], &[first, last]) - burden(plan, vehicle);
    (b != c && price <= threshold).then_some(())?;
    // Most windows already fail at the two new legs.
    let penalty = plan.penalty_of_joining((vehicle, first), &[c, b], (vehicle, last + 1));
    (price + penalty <= threshold).then_some(())?;
    plan.edit(vehicle)[first + 1..=last].reverse();
    plan.settle(&[vehicle]);
    Some(())
}

/// Each route goes on with the stops that followed the other's position.
fn swap_tails(plan: &mut Plan, a: Spot, b: Spot, threshold: f64) -> Option<()> {
    let joins = [(a, (b.0, b.1 + 1)), (b, (a.0, a.1 + 1))];
    let legs = joins.map(|(head, tail)| {
        // An empty tail leaves only the way to the route's own depot.
        let is_empty = tail.1 == plan.routes[tail.0].legs.len();
        let to = if is_empty { plan.problem.vehicles[head.0].end } else { place(plan, tail) };
        change(plan, head.0, &[(place(plan, head), to)], &[head.1]) - burden(plan, head.0)
    });
    let price = legs[0] + legs[1];
    (price <= threshold).then_some(())?;
    let penalties = joins.map(|(head, tail)| plan.penalty_of_joining(head, &[], tail));
    (price + penalties[0] + penalties[1] <= threshold).then_some(())?;
    let tails = [b, a].map(|(vehicle, position)| plan.routes[vehicle].stops()[position..].to_vec());
    for ((vehicle, position), tail) in [a, b].into_iter().zip(tails) {
        let places = plan.edit(vehicle);
        places.splice(position + 1..places.len() - 1, tail);
    }
    plan.settle(&[a.0, b.0]);
    Some(())
}
