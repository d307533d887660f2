//! Every cut must hold at every whole point of a small network. With whole data and unit coefficients
//! those include all vertices, so that covers continuous flows too.

use fastrand::Rng;

use super::Network;
use crate::real::Interval;
use crate::relaxation::any_row::AnyRow;
use crate::relaxation::float_row::FloatRow;

const FLOWS: u32 = 5;
const SWITCHES: u32 = 3;

fn points(bounds: &[Interval]) -> Vec<Vec<f64>> {
    bounds.iter().fold(vec![Vec::new()], |points, it| {
        let extend = |point: Vec<f64>| {
            (it.low as i64..=it.high as i64)
                .map(move |value| [&point[..], &[value as f64]].concat())
        };
        points.into_iter().flat_map(extend).collect()
    })
}

fn random_rows(bounds: &[Interval], rng: &mut Rng) -> Vec<FloatRow> {
    let (mut rows, scale) = (Vec::new(), [1.0, 1.0, 0.1, 7.0][rng.usize(..4)]);
    for flow in 0..SWITCHES {
        let (size, low) = (f64::from(rng.i32(1..=9)), bounds[flow as usize].low);
        let (weight, most) = if rng.u8(..4) == 0 { (size, low + size) } else { (-size, low) };
        rows.push(FloatRow::new(
            vec![(flow, 1.0), (FLOWS + rng.u32(..SWITCHES), weight)],
            Interval::at_most(most),
        ));
    }
    for _ in 0..rng.usize(1..=3) {
        let weights = [-2.0, -1.0, -1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
        let terms =
            (0..=FLOWS).map(|it| (it, scale * weights[rng.usize(..weights.len())])).collect();
        let demand = scale * f64::from(rng.i32(-1..=4));
        rows.push(FloatRow::new(
            terms,
            Interval::new(demand, if rng.bool() { demand } else { f64::INFINITY }),
        ));
    }
    rows
}

#[test]
fn cuts_keep_every_solution() {
    let (mut exact, mut inexact) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let mut bounds = Vec::from_iter((0..FLOWS).map(|_| {
            let low = f64::from(rng.i32(-1..=4).min(0));
            Interval::new(low, low + f64::from(rng.i32(2..=4)))
        }));
        bounds.extend([Interval::new(0.0, 1.0); SWITCHES as usize]);
        let rows = random_rows(&bounds, rng);
        let mut solutions = points(&bounds);
        solutions.retain(|point| rows.iter().all(|it| it.violation(point) < 1e-9));
        let is_integer =
            Vec::from_iter((0..FLOWS + SWITCHES).map(|it| it >= FLOWS || seed % 2 == 0));
        let Some(mut network) = Network::new(rows.into_iter(), bounds, is_integer) else {
            continue;
        };
        for mut point in rng.choose_multiple(solutions.clone(), 8) {
            point[FLOWS as usize..].iter_mut().for_each(|it| *it = 0.05 + 0.9 * rng.f64());
            for cut in network.separate(&point, &mut 0) {
                assert!(solutions.iter().all(|it| cut.violation(it) <= 0.0), "seed {seed}");
                *(if matches!(cut, AnyRow::Integer(_)) { &mut exact } else { &mut inexact }) +=
                    u32::from(cut.violation(&point) > 0.0);
            }
        }
    }
    assert!(exact > 100 && inexact > 100, "{exact}, {inexact}");
}

#[test]
fn a_late_set_up_counts_only_for_the_demand_that_follows_it() {
    let [early, late, stock, first, second] = [0, 1, 2, 3, 4];
    let rows = [
        FloatRow::new(vec![(early, 1.0), (stock, -1.0)], Interval::point(3.0)),
        FloatRow::new(vec![(late, 1.0), (stock, 1.0)], Interval::point(5.0)),
        FloatRow::new(vec![(early, 1.0), (first, -100.0)], Interval::at_most(0.0)),
        FloatRow::new(vec![(late, 1.0), (second, -100.0)], Interval::at_most(0.0)),
    ];
    let bounds =
        [[Interval::new(0.0, f64::INFINITY); 3].to_vec(), vec![Interval::new(0.0, 1.0); 2]]
            .concat();
    let mut network = Network::new(rows.into_iter(), bounds, vec![true; 5]).unwrap();
    let cuts = network.separate(&[6.0, 2.0, 3.0, 0.06, 0.02], &mut 0);
    let is_wanted = |it: &AnyRow| {
        it.as_integer()
            .is_some_and(|it| it.terms[..] == [(first, -8), (second, -5)] && it.upper == Some(-8))
    };
    assert!(cuts.iter().any(is_wanted));
}
