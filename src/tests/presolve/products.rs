//! Sums that are multiplied by a variable.

use super::*;

#[test]
fn a_sum_is_multiplied_where_its_products_exist() {
    let (mut model, [x, y, m, xm, ym]) =
        model_with([(0, 9), (0, 9), (0, 50), (40, 450), (40, 450)]);
    let sum = Constraint::Holds(linear(&[(1, x), (1, y)], AtMost, 10));
    model.constraints = vec![times(x, m, xm), times(m, y, ym), sum];
    assert_eq!(root_bounds(&model, m), Some((8, 50)));
}

pub(super) fn sum_with_products(sketch: &mut Sketch) {
    let least = sketch.pick(&[-1, 0, 0]);
    let (multiplier, factors) = (sketch.int(least..=3), sketch.ints(2..=3, -1..=2));
    for &factor in &factors {
        let product = sketch.model.add_variable(IntSet::range(-3, 5));
        sketch.post(times(factor, multiplier, product));
    }
    let terms: Vec<_> = factors.iter().map(|&it| (sketch.pick(&[-2, 1, 1, 3]), it)).collect();
    let sum = linear(&terms, sketch.comparison(), sketch.rng.i64(-1..=3));
    sketch.post(Constraint::Holds(sum));
}

#[test]
fn multiplied_sums_match_brute_force() {
    check_step(Step::Products, sum_with_products);
}
