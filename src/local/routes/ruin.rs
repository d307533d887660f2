//! Taking a few strings of stops off neighbouring routes (Christiaens and Vanden Berghe, *Slack Induction
//! by String Removals for Vehicle Routing Problems*). Strings free room in both load and time, which
//! scattered stops don't.

use fastrand::Rng;

use super::neighbours::Role;
use super::plan::Plan;

/// About 10 stops are taken, in strings of at most 10. These are the paper's. Larger ruins find
/// improvements less often, and take longer.
const MEAN_TAKEN: f64 = 10.0;
const LONGEST_STRING: f64 = 10.0;
/// Half of the strings keep a run of stops in their middle, which grows on with this chance.
const KEEPS_MORE: f64 = 0.9;

/// Fills `taken` with the stops that are to be placed again. Some may have been on no route.
pub fn ruin(plan: &mut Plan, taken: &mut Vec<u32>, rng: &mut Rng) {
    taken.clear();
    let (problem, neighbours) = (plan.problem, plan.neighbours.clone());
    let lengths = plan.routes.iter().map(|it| it.stops().len()).filter(|&it| it > 0);
    let (used, visited) = lengths.fold((0, 0), |sum, it| (sum.0 + 1, sum.1 + it));
    let longest = LONGEST_STRING.min(f64::max(visited as f64, 1.0) / f64::from(used.max(1)));
    let most_strings = 4.0 * MEAN_TAKEN / (1.0 + longest) - 1.0;
    let mut strings = 1 + (rng.f64() * most_strings) as usize;
    let mut newcomers = rng.usize(1..=MEAN_TAKEN as usize);
    let seed = problem.stops[rng.usize(..problem.stops.len())];
    for &stop in [seed].iter().chain(&neighbours.nearest[seed as usize]) {
        plan.work += 2;
        match plan.spot(stop) {
            // With few routes, the strings can't all be on different ones.
            Some(spot) if used < 3 || !plan.touched.contains(&spot.0) => {
                take_string(spot, longest, plan, taken, rng);
                strings -= 1;
            }
            None if newcomers > 0 && problem.is_optional(stop) && !taken.contains(&stop) => {
                taken.push(stop);
                newcomers -= 1;
            }
            _ => {}
        }
        if strings == 0 {
            break;
        }
    }
    // A stop can only change its route together with its companions.
    for at in 0..problem.stops.len() {
        let Some(&stop) = taken.get(at) else { break };
        for &(_, companion) in
            neighbours.tied[stop as usize].iter().filter(|it| it.0 != Role::Rival)
        {
            if let Some((vehicle, position)) = plan.spot(companion) {
                plan.remove(vehicle, |it| it == position, taken);
            }
        }
    }
}

fn take_string(
    (vehicle, position): (usize, usize),
    longest: f64,
    plan: &mut Plan,
    taken: &mut Vec<u32>,
    rng: &mut Rng,
) {
    let stops = plan.routes[vehicle].stops().len();
    let length = (1 + (rng.f64() * longest.min(stops as f64)) as usize).min(stops);
    let mut kept = usize::from(length > 1 && length < stops && rng.bool());
    while kept > 0 && length + kept < stops && rng.f64() < KEEPS_MORE {
        kept += 1;
    }
    let span = length + kept;
    let first =
        rng.usize((position + 1).saturating_sub(span).max(1)..=position.min(stops + 1 - span));
    let gap = first + if kept > 0 { rng.usize(1..length) } else { 0 };
    let is_taken =
        |it: usize| (first..first + span).contains(&it) && !(gap..gap + kept).contains(&it);
    plan.remove(vehicle, is_taken, taken);
}
