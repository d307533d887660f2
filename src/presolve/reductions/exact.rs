//! Arithmetic on a model's constants that refuses to round.

use dashu::rational::RBig;

use crate::real::{Reading, is_whole, nearest};

/// Sums and products of whole numbers are exact in doubles while they stay below this.
pub const LARGEST_EXACT: f64 = (1_u64 << 50) as f64;

pub fn read(constant: f64) -> Option<RBig> {
    let reading = constant.is_finite().then(|| Reading::of(constant))?;
    reading.is_certain.then_some(reading.value)
}

/// `base − a · b / divisor`, if some double is read as just that.
pub fn less_product(base: f64, [a, b]: [f64; 2], divisor: f64) -> Option<f64> {
    let is_plain = [base, a, b].into_iter().all(is_whole)
        && divisor.abs() == 1.0
        && base.abs() + (a * b).abs() < LARGEST_EXACT;
    if is_plain || a == 0.0 || b == 0.0 {
        return Some(base - a * b / divisor);
    } else if base == 0.0 && a.abs() == divisor.abs() {
        return Some(-b * (a / divisor));
    }
    let value = read(base)? - read(a)? * read(b)? / read(divisor).filter(|it| !it.is_zero())?;
    Some(nearest(&value)).filter(|&it| it.abs() < LARGEST_EXACT && read(it) == Some(value))
}

pub fn sum(a: f64, b: f64) -> Option<f64> {
    if a.is_infinite() || b.is_infinite() { Some(a + b) } else { less_product(a, [b, 1.0], -1.0) }
}

/// A decimal of six digits, or a whole number, that is no less.
pub fn short_above(value: f64) -> f64 {
    let unit = 10_f64.powi((6 - value.abs().max(1e-3).log10().ceil() as i32).max(0));
    if is_whole(value) { value } else { ((value * unit).floor() + 2.0) / unit }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_are_exact_or_refused() {
        assert_eq!(sum(0.1, 0.2), Some(0.3));
        assert_eq!(less_product(1.0, [0.1, 3.0], 0.3), Some(0.0));
        assert_eq!(less_product(0.0, [0.123456789, 0.987654321], 7.0), None);
        assert_eq!([2.0, 1234.56789, -0.55555555].map(short_above), [2.0, 1234.58, -0.555554]);
    }
}
