//! Products, quotients, powers, maxima and absolute values.

use super::encoder::{ENDLESS_SIZE, Encoder, Failure, Posted};
use crate::engine::{Atom, Int, Lit, State};
use crate::model::Operation;
use crate::propagators::{AtMostMaximum, Power, Product};
use crate::relaxation::CutSource;

/// With a greater exponent, only -1, 0 and 1 have a power that a variable can take.
const GREATEST_EXPONENT: i64 = 62;

/// `result = left operation right`.
pub fn post(
    encoder: &mut Encoder,
    operation: Operation,
    left: Int,
    right: Int,
    result: Int,
) -> Posted {
    match operation {
        Operation::Times => product(encoder, left, right, result),
        Operation::Divide => {
            let remainder = new_towards_zero(
                encoder,
                left,
                greatest_magnitude(&encoder.engine.state, right) - 1,
            );
            divide(encoder, left, right, result, remainder)
        }
        Operation::Remainder => {
            let quotient = new_quotient(encoder, left, right);
            divide(encoder, left, right, quotient, result)
        }
        Operation::Power if encoder.engine.state.fixed(right) == Some(2) => {
            encoder.outline.cut_source(2, || CutSource::Product { left, right: left, result });
            power(encoder, left, right, result)
        }
        Operation::Power => power(encoder, left, right, result),
    }
}

/// `result = max(terms)`. That the result is at least each term is a set of differences. Only the
/// other direction needs a propagator.
pub fn maximum(encoder: &mut Encoder, mut terms: Vec<Int>, result: Int) -> Posted {
    let floor =
        terms.iter().map(|&term| encoder.bounds(term).0).max().ok_or(Failure::Infeasible)?;
    terms.retain(|&term| encoder.bounds(term).1 >= floor);
    if let [only] = terms[..] {
        return encoder.same(Lit::TRUE, only, result);
    }
    terms.iter().try_for_each(|&term| encoder.precedes(Lit::TRUE, term, 0, result))?;
    // Bounds could creep through an endless domain, so let search choose the greatest term.
    if encoder.size(result) > ENDLESS_SIZE {
        let is_greatest =
            |&term: &Int| encoder.is_at_most(encoder.sum([(1, result), (-1, term)], 0)?);
        let choices = terms.iter().map(is_greatest).collect::<Posted<Vec<Lit>>>()?;
        encoder.clause(choices)?;
    }
    encoder.outline.cut_source(terms.len(), || CutSource::Maximum { terms: terms.clone(), result });
    encoder.engine.post(AtMostMaximum::new(result, terms.into()));
    Ok(())
}

pub fn absolute(encoder: &mut Encoder, operand: Int, result: Int) -> Posted {
    encoder.engine.require(result.at_least(0))?;
    maximum(encoder, vec![operand, -operand], result)
}

fn product(encoder: &mut Encoder, left: Int, right: Int, result: Int) -> Posted {
    for (factor, other) in [(left, right), (right, left)] {
        if let Some(value) = encoder.engine.state.fixed(factor) {
            return encoder.equal(Lit::TRUE, encoder.sum([(value, other), (-1, result)], 0)?);
        }
    }
    encoder.outline.cut_source(3, || CutSource::Product { left, right, result });
    // A product with a Boolean is either 0 or the other factor, which differences can say.
    for (switch, other) in [(left, right), (right, left)] {
        if encoder.bounds(switch) == (0, 1) && encoder.bounds(other).0 >= 0 {
            let is_on = encoder.engine.literal(switch.at_least(1));
            encoder.engine.require(result.at_least(0))?;
            encoder.clause([is_on.into(), result.at_most(0)])?;
            encoder.precedes(Lit::TRUE, result, 0, other)?;
            return encoder.precedes(is_on, other, 0, result);
        }
    }
    if left == right {
        return power(encoder, left, Int::constant(2), result);
    }
    encoder.engine.post(Product::new(left, right, result));
    Ok(())
}

/// `dividend = divisor · quotient + remainder`, where the remainder is smaller than the
/// divisor and has the dividend's sign.
fn divide(
    encoder: &mut Encoder,
    dividend: Int,
    divisor: Int,
    quotient: Int,
    remainder: Int,
) -> Posted {
    encoder.engine.require(divisor.differs_from(0))?;
    let multiple = match encoder.engine.state.fixed(divisor) {
        Some(value) => (value, quotient),
        None => {
            let multiple = new_towards_zero(encoder, dividend, Int::LIMIT);
            product(encoder, divisor, quotient, multiple)?;
            (1, multiple)
        }
    };
    encoder.equal(Lit::TRUE, encoder.sum([multiple, (1, remainder), (-1, dividend)], 0)?)?;
    let magnitude = magnitude_of(encoder, divisor)?;
    for (dividend, remainder) in [(dividend, remainder), (-dividend, -remainder)] {
        encoder.clause([dividend.at_most(-1), remainder.at_least(0)])?;
        encoder.precedes(Lit::TRUE, remainder, 1, magnitude)?;
    }
    Ok(())
}

/// Exponents 0 and 1 are clauses and an equality, and each of 2 to 62 is a conditional propagator.
/// For all others, clauses list the few bases that have a power.
fn power(encoder: &mut Encoder, base: Int, exponent: Int, result: Int) -> Posted {
    let is_one = result.equals(1);
    encoder.clause([exponent.differs_from(0), is_one])?;
    let is_first_power = encoder.takes(exponent, 1);
    encoder.same(is_first_power, base, result)?;

    let mut magnitude = None;
    for value in 2..=GREATEST_EXPONENT {
        let condition = encoder.takes(exponent, value);
        if condition == Lit::FALSE {
            continue;
        }
        let base = match magnitude {
            _ if value % 2 == 1 => base,
            Some(magnitude) => magnitude,
            None => *magnitude.insert(magnitude_of(encoder, base)?),
        };
        encoder.engine.post(Power { condition, base, exponent: value as u32, result });
    }

    let (low, high) = encoder.bounds(exponent);
    if low >= 0 && high <= GREATEST_EXPONENT {
        return Ok(());
    }
    let (is_natural, is_zero) = (exponent.at_least(0), result.equals(0));
    for base in [base, -base] {
        encoder.clause([is_natural, base.at_most(1), is_zero])?;
        encoder.clause([exponent.at_most(GREATEST_EXPONENT), base.at_most(1)])?;
    }
    encoder.clause([base.differs_from(0), is_natural])?;
    encoder.clause([base.differs_from(0), exponent.at_most(0), is_zero])?;
    encoder.clause([base.differs_from(1), is_one])?;
    let is_odd = is_odd(encoder, exponent)?;
    encoder.clause([base.differs_from(-1), is_odd, is_one])?;
    encoder.clause([base.differs_from(-1), !is_odd, result.equals(-1)])
}

fn is_odd(encoder: &mut Encoder, int: Int) -> Posted<Atom> {
    let (low, high) = encoder.bounds(int);
    let (half, parity) = (encoder.engine.new_int(low >> 1, high >> 1), encoder.engine.new_bool());
    encoder.equal(Lit::TRUE, encoder.sum([(2, half), (1, parity.into()), (-1, int)], 0)?)?;
    Ok(parity.into())
}

/// `|int|`.
fn magnitude_of(encoder: &mut Encoder, int: Int) -> Posted<Int> {
    match encoder.bounds(int) {
        (0.., _) => Ok(int),
        (_, ..=0) => Ok(-int),
        _ => {
            let magnitude =
                encoder.engine.new_int(0, greatest_magnitude(&encoder.engine.state, int));
            absolute(encoder, int, magnitude)?;
            Ok(magnitude)
        }
    }
}

fn greatest_magnitude(state: &State, int: Int) -> i64 {
    let (low, high) = state.bounds(int);
    high.max(-low)
}

/// A new integer that can take any value between zero and `int`, up to a magnitude of `limit`.
fn new_towards_zero(encoder: &mut Encoder, int: Int, limit: i64) -> Int {
    let ((low, high), limit) = (encoder.bounds(int), limit.max(0));
    encoder.engine.new_int(low.clamp(-limit, 0), high.clamp(0, limit))
}

fn new_quotient(encoder: &mut Encoder, dividend: Int, divisor: Int) -> Int {
    let greatest = greatest_magnitude(&encoder.engine.state, dividend);
    match encoder.bounds(divisor) {
        (low @ 0.., _) => new_towards_zero(encoder, dividend, greatest / low.max(1)),
        _ => encoder.engine.new_int(-greatest, greatest),
    }
}
