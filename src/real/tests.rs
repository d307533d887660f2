//! Each interval rule keeps every true value that is sampled, and narrows where it should.

use fastrand::Rng;

use std::cmp::Ordering;

use super::*;

fn functions() -> Vec<Unary> {
    use Unary::*;
    let powers = [2.0, 3.0, 4.0, 0.5, 1.5, -1.0, -2.0, -0.5].map(|it| Power(f64::into(it)));
    let others = [
        Exp, Ln, Log2, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh,
        Atanh,
    ];
    powers.into_iter().chain(others).collect()
}

/// Of any magnitude, and often where some function turns.
fn number(rng: &mut Rng) -> f64 {
    let magnitude = match rng.u8(..8) {
        0 => f64::from(rng.u8(..4)),
        1 => f64::from(rng.u8(..9)) * std::f64::consts::FRAC_PI_2,
        2 => 1.0 + (rng.f64() - 0.5) * 10_f64.powi(-rng.i32(1..16)),
        3 => rng.f64() * 10_f64.powi(rng.i32(-300..300)),
        4 => rng.f64() * 10_f64.powi(rng.i32(-8..8)),
        _ => 4.0 * rng.f64(),
    };
    if rng.bool() { magnitude } else { -magnitude }
}

fn around(value: f64, rng: &mut Rng) -> Interval {
    let mut reach = || match rng.u8(..5) {
        0 => 0.0,
        1 => f64::INFINITY,
        _ => number(rng).abs(),
    };
    Interval::new(value - reach(), value + reach())
}

#[test]
fn ordinals_keep_the_order_and_the_sign() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..10_000 {
        let (a, b) = (number(rng), number(rng));
        assert_eq!(Some(to_ordinal(a).cmp(&to_ordinal(b))), a.partial_cmp(&b));
        assert_eq!(from_ordinal(-to_ordinal(a)), -a);
    }
    assert_eq!(from_ordinal(i64::MAX), f64::INFINITY);
}

#[test]
fn functions_keep_true_values() {
    let rng = &mut Rng::with_seed(2);
    for function in functions() {
        for _ in 0..4_000 {
            let x = number(rng);
            let y = function.apply(x);
            if y.is_finite() {
                let given = (around(x, rng), around(y, rng));
                let (operand, result) = function.narrow(given.0, given.1);
                assert!(
                    operand.contains(x) && result.contains(y),
                    "{function:?}({x:e}), {given:?}"
                );
            }
        }
    }
}

#[test]
fn operations_keep_true_values() {
    let rng = &mut Rng::with_seed(3);
    for operation in [Binary::Times, Binary::Divide, Binary::Power] {
        for _ in 0..30_000 {
            let (x, y) = (number(rng), number(rng));
            let values = [x, y, operation.apply(x, y)];
            if values[2].is_finite() {
                let given = values.map(|it| around(it, rng));
                let narrowed = operation.narrow(given);
                let is_kept = narrowed.iter().zip(values).all(|(it, value)| it.contains(value));
                assert!(is_kept, "{operation:?}: {values:?} in {given:?}, not {narrowed:?}");
            }
        }
    }
}

#[test]
fn sums_keep_true_values() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..20_000 {
        let terms: Vec<f64> = (0..rng.usize(1..6)).map(|_| number(rng)).collect();
        let lows: Vec<f64> = terms.iter().map(|&it| around(it, rng).low).collect();
        let limits = SumLimits::new(lows.iter().copied(), terms.iter().sum());
        assert!(!limits.is_violated(), "{terms:?}");
        assert!(
            terms.iter().zip(&lows).all(|(&term, &low)| term <= limits.limit(low)),
            "{terms:?}"
        );
    }
}

#[test]
fn tangents_lie_on_the_side_that_the_curvature_says() {
    let rng = &mut Rng::with_seed(5);
    for function in functions() {
        let mut checked = 0;
        for _ in 0..2_000 {
            let (a, b) = (8.0 * rng.f64() - 4.0, 8.0 * rng.f64() - 4.0);
            let above = function.apply(b) - function.apply(a) - function.slope(a) * (b - a);
            let is_convex = function.is_convex_on(Interval::new(a.min(b), a.max(b)));
            if let Some(is_convex) = is_convex.filter(|_| above.abs() > 1e-9) {
                assert_eq!(above > 0.0, is_convex, "{function:?} from {a} to {b}");
                checked += 1;
            }
        }
        assert!(checked > 20, "{function:?}");
    }
}

#[test]
fn a_result_narrows_its_operand() {
    let is_near =
        |it: Interval, low: f64, high: f64| (it.low - low).abs() + (it.high - high).abs() < 1e-9;
    let (roots, _) = Unary::SQUARE.narrow(Interval::at_least(-1.0), Interval::new(4.0, 9.0));
    assert!(is_near(roots, 2.0, 3.0), "{roots:?}");
    let (angles, _) = Unary::Cos.narrow(Interval::new(0.0, 5.0), Interval::at_most(0.0));
    assert!(is_near(angles, 0.5_f64.acos() * 1.5, 0.5_f64.acos() * 4.5), "{angles:?}");
    let [factor, ..] =
        Binary::Times.narrow([Interval::ALL, Interval::new(2.0, 4.0), Interval::point(8.0)]);
    assert!(is_near(factor, 2.0, 4.0), "{factor:?}");
    assert!(Unary::Exp.narrow(Interval::ALL, Interval::at_most(-1.0)).0.is_empty());
}

#[test]
fn an_overflow_refutes_nothing() {
    let (operand, result) = Unary::Exp.narrow(Interval::at_least(1e3), Interval::ALL);
    assert!(!operand.is_empty() && result.low.is_finite());
}

#[test]
fn fractions_are_recovered_only_where_they_are_no_accident() {
    let cases = [
        (1.0 / 6.0, 1, 6),
        (0.1 + 0.2, 3, 10),
        (-19.05, -381, 20),
        (3.0000000001, 30_000_000_001, 10_000_000_000),
        (1e15, 1_000_000_000_000_000, 1),
    ];
    for (value, numerator, denominator) in cases {
        assert_eq!(recover_fraction(value), Some(Fraction::new(numerator, denominator)));
    }
    for value in [2_f64.sqrt(), 1e3 * std::f64::consts::PI, 1e-300, 1e300] {
        assert_eq!(recover_fraction(value), None);
    }
}

#[test]
fn the_compilers_rounding_is_undone_and_a_written_offset_is_kept() {
    let read = |constant: f64| nearest(&Reading::of(constant).value);
    for (constant, meant) in [(2.6 - 2.3, 0.3), (100.4 - 100.1, 0.3), ((2.6 - 2.3) / 0.1, 3.0)] {
        assert_eq!(read(constant), meant);
    }
    let offsets =
        [1.5 + 1e-13, 0.3 + 1e-14, 1e3 + 1e-12, 1e6 + 1e-9, 1e15 - 0.5, 1.5 + 2_f64.powi(-40)];
    for constant in offsets.into_iter().chain([1e-13, 1e-300, 2_f64.powi(-60), f64::MAX, 5e-324]) {
        assert_eq!(read(constant), constant);
    }
}

#[test]
fn rounded_numbers_enclose_precise_ones() {
    let rng = &mut Rng::with_seed(6);
    let binary = [Binary::Times, Binary::Divide, Binary::Power].map(Function::Binary);
    let functions = Vec::from_iter(functions().into_iter().map(Function::Unary).chain(binary));
    fn evaluate<B: Ball>(function: Function, [a, b, c]: [f64; 3]) -> Result<B, Trouble> {
        B::apply(function, &B::printed(a).plus(&B::constant(b)), &B::constant(c))
    }
    let mut compared = 0;
    for _ in 0..3_000 {
        let (function, numbers) = (*rng.choice(&functions).unwrap(), [(); 3].map(|()| number(rng)));
        let case = format!("{function:?} of {numbers:?}");
        match (evaluate::<Rounded>(function, numbers), evaluate::<Precise>(function, numbers)) {
            (Ok(fast), Ok(slow)) if fast.error < 1e-3 => {
                assert!((fast.value - slow.rounded().value).abs() <= fast.error, "{case}");
                compared += 1;
            }
            (Ok(fast), Err(Trouble::Undefined)) => assert!(fast.error >= 1e-3, "{case}"),
            (Err(Trouble::Undefined), Ok(_)) => panic!("{case}"),
            _ => {}
        }
    }
    assert!(compared > 1_000, "{compared}");
}

#[test]
fn precise_numbers_tie_only_where_the_reals_do() {
    let of = |function: Unary, operand: &Precise| operand.mapped(function).unwrap();
    let [one, two, far] = [1, 2, -100].map(Precise::integer);
    let root = of(Unary::SQUARE_ROOT, &two);
    assert_eq!(root.times(&root).compare(&two), Ordering::Equal);
    assert_eq!(of(Unary::Ln, &of(Unary::Exp, &root)).compare(&root), Ordering::Equal);
    assert_eq!(of(Unary::Exp, &far).plus(&one).compare(&one), Ordering::Greater);
    assert_eq!(of(Unary::Ln, &one).mapped(Unary::Ln).err(), Some(Trouble::Undefined));
}
