//! The cuts of `all_different` and `cumulative`.

use fastrand::Rng;

use super::*;
use crate::relaxation::cuts::{DistinctSums, Energy, Separator, Task};

/// Often a constant, and often on a column that another operand has too.
fn random_operand(columns: std::ops::Range<u32>, rng: &mut Rng) -> Affine {
    let scale = [0, 1, 1, 1, -1, 2][rng.usize(..6)];
    Affine { column: rng.u32(columns), scale, offset: rng.i64(0..3) - scale.min(0) }
}

#[test]
fn sums_keep_all_distinct_values() {
    let mut count = 0;
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let bounds: Vec<_> = (0..5).map(|_| (rng.i64(-1..2), rng.i64(1..4))).collect();
        let operands: Vec<_> =
            (0..rng.usize(..6)).map(|_| random_operand(0..5, &mut rng)).collect();
        let solutions = solutions(&bounds, |values| {
            let value = |place: usize| evaluate(operands[place], values);
            (0..operands.len()).all(|a| (0..a).all(|b| value(a) != value(b)))
        });
        let mut sums = DistinctSums { operands };
        count +=
            check_random_points(&bounds, &solutions, seed, |at, found| sums.separate(at, found));
    }
    assert!(count > 500, "only {count} cuts");
}

#[test]
fn sums_push_crowded_operands_apart() {
    let mut sums = DistinctSums { operands: (0..5).map(Affine::column).collect() };
    let bounds = [(1, 9), (1, 9), (2, 9), (1, 9), (1, 9)];
    let cuts = cuts_at(&[1.5, 1.5, 2.0, 9.0, 9.0], &bounds, |at, found| sums.separate(at, found));
    assert_finds(&cuts, &[-1, -1, -1], -6);
    assert_finds(&cuts, &[0, 0, 0, 1, 1], 17);
}

fn is_schedule(energy: &Energy, values: &[i64]) -> bool {
    let value = |operand| evaluate(operand, values);
    let present = || energy.tasks.iter().filter(|task| value(task.present) == 1);
    let end = |task: &Task| value(task.start) + value(task.duration);
    let load = |time| {
        let running = present().filter(|task| (value(task.start)..end(task)).contains(&time));
        running.map(|task| value(task.usage)).sum::<i64>()
    };
    energy.tasks.iter().all(|task| value(task.duration).min(value(task.usage)) >= 0)
        && value(energy.capacity) >= 0
        && present().all(|task| load(value(task.start)) <= value(energy.capacity))
}

#[test]
fn energy_keeps_all_schedules() {
    let mut count = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut bounds: Vec<_> = (0..3).map(|_| (rng.i64(-1..1), rng.i64(1..4))).collect();
        bounds.extend([(0, 2), (rng.i64(-1..2), 2), (0, 1)]);
        let size = |rng: &mut Rng| match rng.bool() {
            true => Affine::constant(rng.i64(1..3)),
            false => random_operand(3..6, rng),
        };
        let task = |column| Task {
            start: Affine { column, ..random_operand(0..3, &mut rng) },
            duration: size(&mut rng),
            usage: size(&mut rng),
            present: if rng.u8(..3) == 0 { Affine::column(5) } else { Affine::constant(1) },
        };
        let tasks = [0, 1, 2].map(task).into();
        let mut energy = Energy { tasks, capacity: size(&mut rng) };
        let solutions = solutions(&bounds, |values| is_schedule(&energy, values));
        count +=
            check_random_points(&bounds, &solutions, seed, |at, found| energy.separate(at, found));

        let values = random_point(&bounds, &mut rng);
        bounds[[0, 3, 4][rng.usize(..3)]] = (i64::MIN, i64::MAX);
        assert_valid(
            &cuts_at(&values, &bounds, |at, found| energy.separate(at, found)),
            &solutions,
            seed,
        );
    }
    assert!(count > 1000, "only {count} cuts");
}

/// Tasks of durations 2 and 3 on one machine, which start at the first two columns.
fn machine(present: [Affine; 2]) -> Energy {
    let one = Affine::constant(1);
    let task = |column: u32| Task {
        start: Affine::column(column),
        duration: Affine::constant(2 + i64::from(column)),
        usage: one,
        present: present[column as usize],
    };
    Energy { tasks: vec![task(0), task(1)], capacity: one }
}

#[test]
fn tasks_are_neither_all_early_nor_all_late() {
    let mut energy = machine([Affine::constant(1); 2]);
    let bounds = [(0, 8), (0, 7)];
    let early = cuts_at(&[1.0, 1.0], &bounds, |at, found| energy.separate(at, found));
    assert_eq!(early, [at_most(&[-2, -3], -6)]);
    let late = cuts_at(&[7.0, 7.0], &bounds, |at, found| energy.separate(at, found));
    assert_eq!(late, [at_most(&[2, 3], 31)]);
}

#[test]
fn optional_tasks_share_a_window() {
    let mut energy = machine([2, 3].map(Affine::column));
    let bounds = [(0, 2), (0, 1), (0, 1), (0, 1)];
    let cuts = cuts_at(&[0.0, 0.0, 0.9, 0.9], &bounds, |at, found| energy.separate(at, found));
    assert_eq!(cuts, [at_most(&[0, 0, 1, 1], 1)]);
}
