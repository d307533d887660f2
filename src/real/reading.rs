//! Recovers the number that the user wrote from a double.
//!
//! A model says `0.1`, and the compiler passes on the nearest double, or the result of its own
//! arithmetic on such doubles. Ties have to be decided on what the model said.

use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;
use num_rational::Ratio;

pub type Fraction = Ratio<i128>;

/// How simple a number has to be, and how near to a constant, for the constant to be read as that
/// number.
struct Likeness {
    /// The largest relative difference between the two.
    drift: f64,
    /// A fraction's numerator and denominator have a product below this.
    size: f64,
    /// A decimal has up to this many significant digits.
    digits: usize,
}

/// The relative error that a few of the compiler's operations can put into a constant.
pub const ROUNDING_DRIFT: f64 = 3.0 * f64::EPSILON;
/// For a constant that has only been rounded. By accident, one double in a million is this near to
/// so simple a fraction, and one in ten thousand to so short a decimal. Looser limits would misread
/// more.
const AFTER_ROUNDING: Likeness = Likeness { drift: ROUNDING_DRIFT, size: 1e9, digits: 11 };
/// For a constant that is a difference, which keeps the errors of its larger operands: `2.6 - 2.3`
/// is `0.30000000000000027`. It may be further off, so the number has to be simpler, to keep
/// accidents as rare.
const AFTER_CANCELLATION: Likeness = Likeness { drift: MOST_DRIFT, size: 1e6, digits: 8 };
/// The largest relative difference between any constant and its reading.
pub(super) const MOST_DRIFT: f64 = 1.0 / (1_u64 << 44) as f64;
/// The largest absolute difference. Without this limit, the `0.5` in `1e15 - 0.5` would be lost.
const LARGEST_SHIFT: f64 = 4e-7;
/// Cancellation is assumed only in constants up to this. In larger ones, it would swallow an offset
/// of `1e-9` that the user wrote.
const LARGEST_DIFFERENCE: f64 = 1e4;
/// A double that prints with at most this many digits is taken as written. One in a thousand does
/// so by accident.
const WRITTEN_DIGITS: usize = 13;
/// Every decimal of up to this many digits has a double of its own.
const DISTINCT_DIGITS: usize = f64::DIGITS as usize;
/// An offset from a simple number counts as written if it is a one-digit decimal of at least this
/// many ulps. Any smaller offset is near such a decimal, whatever its cause.
const TELLING_ULPS: f64 = 32.0;
/// Whole numbers below this are what they seem.
const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;

/// What a constant of a model stands for.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub value: RBig,
    /// Whether the written number was recovered. If not, the value is exactly the double, whose
    /// last digits may be the compiler's rounding errors.
    pub is_certain: bool,
}

impl Reading {
    /// Of a finite constant.
    pub fn of(constant: f64) -> Self {
        let certain = (whole(constant).or_else(|| resembling(constant, &AFTER_ROUNDING)))
            .or_else(|| written(constant, WRITTEN_DIGITS))
            .or_else(|| before_cancellation(constant));
        let is_certain = certain.is_some();
        let value = certain.or_else(|| written(constant, DISTINCT_DIGITS));
        Self { value: value.unwrap_or_else(|| exactly(constant)), is_certain }
    }
}

/// The number that a finite value of a solution stands for: a simple one whose nearest double it
/// is, or else exactly the double.
pub fn as_printed(value: f64) -> RBig {
    let likeness = Likeness { drift: 0.0, digits: DISTINCT_DIGITS, ..AFTER_ROUNDING };
    whole(value).or_else(|| resembling(value, &likeness)).unwrap_or_else(|| exactly(value))
}

/// A finite double as the fraction that it is.
pub fn exactly(value: f64) -> RBig {
    RBig::try_from(value).unwrap_or_default()
}

/// The nearest double.
pub fn nearest(value: &RBig) -> f64 {
    value.to_f64().value()
}

/// A constant's reading, if it is certain and fits.
pub fn recover_fraction(constant: f64) -> Option<Fraction> {
    if is_whole(constant) {
        return Some(Fraction::from(i128::from(constant as i64)));
    }
    let Reading { value, is_certain: true } = Reading::of(constant) else { return None };
    let (numerator, denominator) = value.into_parts();
    Some(Fraction::new_raw(numerator.try_into().ok()?, denominator.try_into().ok()?))
}

pub fn widened(fraction: Fraction) -> RBig {
    RBig::from_parts_signed((*fraction.numer()).into(), (*fraction.denom()).into())
}

pub fn to_real(fraction: Fraction) -> f64 {
    *fraction.numer() as f64 / *fraction.denom() as f64
}

/// The nearest decimal with this many significant digits, of which a double has 15.
pub fn to_digits(value: f64, digits: usize) -> f64 {
    let places = digits as f64 - 1.0 - value.abs().log10().floor();
    // These powers of ten are exact, so the quotient is the decimal's double. Printing is slower.
    if (0.0..=22.0).contains(&places) {
        let scale = (0..places as u32).fold(1.0, |scale, _| 10.0 * scale);
        return (value * scale).round() / scale;
    }
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

pub fn is_whole(value: f64) -> bool {
    value.fract() == 0.0 && value.abs() < LARGEST_WHOLE
}

fn whole(value: f64) -> Option<RBig> {
    is_whole(value).then(|| RBig::from(value as i64))
}

/// The decimal that a double is printed as, if it is that short.
fn written(value: f64, digits: usize) -> Option<RBig> {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e')?;
    let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    let mantissa: i64 = mantissa.replace('.', "").parse().ok().filter(|_| places < digits)?;
    let exponent = exponent.parse::<isize>().ok()? - places as isize;
    let power = UBig::from(10_u8).pow(exponent.unsigned_abs());
    Some(match exponent {
        0.. => RBig::from(IBig::from(mantissa) * power),
        _ => RBig::from_parts(mantissa.into(), power),
    })
}

fn resembling(value: f64, &Likeness { drift, size, digits }: &Likeness) -> Option<RBig> {
    let is_near = |other: f64| (other - value).abs() <= (drift * value.abs()).min(LARGEST_SHIFT);
    // The convergents of the continued fraction.
    let (mut rest, mut earlier, mut latest) = (value, (0.0, 1.0), (1.0, 0.0));
    loop {
        let whole = rest.floor();
        (earlier, latest) = (latest, (whole * latest.0 + earlier.0, whole * latest.1 + earlier.1));
        let product: f64 = latest.0.abs().max(1.0) * latest.1;
        if !product.is_finite() || product > size {
            break;
        }
        if is_near(latest.0 / latest.1) {
            return Some(RBig::from_parts((latest.0 as i64).into(), (latest.1 as u64).into()));
        }
        rest = (rest - whole).recip();
    }
    written(Some(to_digits(value, digits)).filter(|&it| is_near(it))?, digits)
}

/// The simple number that a constant is near to, if cancellation can explain the difference.
/// Returns `None` if the user seems to have written the offset, as in `1.5 + 1e-14`.
fn before_cancellation(constant: f64) -> Option<RBig> {
    let simple = resembling(constant, &AFTER_CANCELLATION)?;
    let near = nearest(&simple);
    let (offset, ulp) = (to_digits(constant - near, 1), constant.next_up() - constant);
    let is_power_of_ten = format!("{:e}", offset.abs()).starts_with('1');
    let is_written =
        near + offset == constant && (is_power_of_ten || offset.abs() >= TELLING_ULPS * ulp);
    (!is_written && constant.abs() <= LARGEST_DIFFERENCE).then_some(simple)
}
