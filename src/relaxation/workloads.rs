//! Whether some operations fit on their machines, if each may be split among those that it can run on.
//!
//! Give each machine's time a price. Then every operation costs at least its cheapest way, and together
//! they can't cost more than all the time there is. The LP finds the best prices, which single out the
//! group of machines that is most overloaded. The test itself is in integers.

use crate::simplex::{Limits, Simplex, Status};

/// The highest price is 2²⁰, which is fine enough for any rounding to cost next to nothing.
const SCALE: f64 = (1 << 20) as f64;

/// Each operation's ways to run, as a machine and a duration. `rooms` has each machine's time.
pub fn is_overloaded(operations: &[Vec<(usize, i64)>], rooms: &[i64], ticks: &mut u64) -> bool {
    // The load of each machine is at most a multiple of its room, and that multiple is minimised.
    let mut simplex = Simplex::new();
    let (multiple, mut loads) =
        (simplex.add_column(1.0, 0.0, f64::INFINITY), vec![Vec::new(); rooms.len()]);
    for ways in operations {
        let columns = Vec::from_iter(ways.iter().map(|&(machine, duration)| {
            let column = simplex.add_column(0.0, 0.0, 1.0);
            loads[machine].push((column, duration as f64));
            (column, 1.0)
        }));
        simplex.add_row(columns, 1.0, 1.0);
    }
    for (load, &room) in loads.into_iter().zip(rooms) {
        simplex.add_row(
            load.into_iter().chain([(multiple, -(room as f64).max(0.5))]),
            f64::NEG_INFINITY,
            0.0,
        );
    }
    let (status, mut duals, mut prices) = (
        simplex.solve(Limits { ticks: 20_000_000, ..Limits::NONE }),
        Vec::new(),
        vec![0.0; rooms.len()],
    );
    *ticks += simplex.ticks();
    if status != Status::Optimal {
        return false;
    }
    simplex.duals(&mut duals);
    for (row, dual) in duals.into_iter().filter(|it| it.0 >= operations.len()) {
        prices[row - operations.len()] = f64::max(-dual, 0.0);
    }
    let highest = prices.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let prices =
        Vec::from_iter(prices.iter().map(|it| i128::from((it / highest * SCALE).round() as u32)));
    let cheapest = |ways: &Vec<(usize, i64)>| {
        ways.iter().map(|it| prices[it.0] * i128::from(it.1)).min().unwrap_or(0)
    };
    let supply: i128 = prices.iter().zip(rooms).map(|it| it.0 * i128::from(*it.1)).sum();
    operations.iter().map(cheapest).sum::<i128>() > supply
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_of_machines_is_overloaded_although_all_together_have_room() {
        let (mut operations, ticks) = (vec![vec![(0, 4), (1, 8)]; 4], &mut 0);
        operations.push(vec![(1, 1), (2, 1)]);
        assert!(is_overloaded(&operations, &[10, 11, 100], ticks));
        assert!(!is_overloaded(&operations, &[10, 12, 100], ticks));
    }
}
