//! The constants of the generators that aim at ties, as fractions and as a model has them.

use dashu::base::Abs;
use dashu::rational::RBig;
use fastrand::Rng;

use crate::model::Relation;

pub const RELATIONS: [Relation; 4] =
    [Relation::Less, Relation::AtMost, Relation::Equal, Relation::NotEqual];

pub fn ratio(numerator: i64, denominator: u64) -> RBig {
    RBig::from_parts(numerator.into(), denominator.into())
}

pub fn power_of_ten(exponent: isize) -> RBig {
    RBig::from(10).pow(exponent)
}

pub fn double(value: &RBig) -> f64 {
    value.to_f64().value()
}

/// The decimal that a user sees for a value.
pub fn printed(value: f64) -> RBig {
    RBig::from_str_decimal(&format!("{value:e}")).unwrap()
}

/// Whether a model can say it: it is a short decimal or a simple fraction.
pub fn is_writable(value: &RBig) -> bool {
    let size = value.numerator().clone().abs() * value.denominator();
    size < 1_000_000.into()
        || RBig::from_str_decimal(&format!("{:.12e}", double(value))).as_ref() == Ok(value)
}

pub fn coefficient(rng: &mut Rng) -> RBig {
    let choices =
        [(1, 1), (1, 1), (1, 1), (2, 1), (3, 1), (1, 2), (1, 4), (1, 10), (3, 10), (1, 3)];
    let (numerator, denominator) = rng.choice(choices).unwrap();
    ratio(if rng.bool() { numerator } else { -numerator }, denominator)
}

/// Of either sign, and far below the tolerance.
pub fn tiny(rng: &mut Rng) -> RBig {
    let size = power_of_ten(-rng.choice([7, 8, 9, 9, 10, 11, 12, 13, 15, 20, 40]).unwrap());
    if rng.u8(..4) == 0 { -size } else { size }
}

/// Whether a sum is in a relation to its bound, if it is `excess` above it.
pub fn holds(relation: Relation, excess: &RBig) -> bool {
    match relation {
        Relation::Less => *excess < RBig::ZERO,
        Relation::AtMost => *excess <= RBig::ZERO,
        Relation::Equal => excess.is_zero(),
        Relation::NotEqual => !excess.is_zero(),
    }
}

/// The same for a comparison or its opposite, where the one that isn't strict has some `room`.
pub fn may_be(truth: bool, relation: Relation, excess: &RBig, room: f64) -> bool {
    let is_strict = matches!(relation, Relation::Less | Relation::NotEqual) == truth;
    holds(relation, excess) == truth || (!is_strict && double(excess).abs() <= room)
}
