//! Mixed-integer rounding (MIR) of an equation.
//!
//! Each column is measured from one of its bounds, so that all terms are non-negative integers. The
//! equation is then divided by some number, and rounded. The search for a good divisor, and for the
//! bound to measure each column from, follows Marchand and Wolsey, *Aggregation and Mixed Integer
//! Rounding to Solve MIPs*.

use num_integer::Integer;

use super::aggregation::{Aggregation, Side};
use super::inequality::{Inequality, LEAST_EFFICACY, OVERFLOW};
use super::recipe::Method;
use super::{Bound, EPSILON, Found, Point};

/// At most this many distinct coefficients are tried as the divisor, besides the largest. Each one
/// more costs a pass over the equation, and may find a better cut.
const MOST_DIVISORS: usize = 4;
/// At most this many columns are tried measured from their other bound, at the same cost each.
const MOST_COMPLEMENTS: usize = 12;

/// A non-negative integer: a column's distance from one of its bounds, or a row's slack.
#[derive(Clone, Copy)]
enum Distance<'a> {
    Column(u32, Bound),
    Slack(Side<'a>),
}

#[derive(Clone, Copy)]
struct Term<'a> {
    coefficient: i128,
    /// The coefficient as a float, for estimating a cut's efficacy without deriving the cut.
    estimate: f64,
    distance: Distance<'a>,
}

impl Term<'_> {
    fn value(&self) -> f64 {
        match self.distance {
            Distance::Column(_, bound) => bound.distance,
            Distance::Slack(side) => side.slack,
        }
    }
}

/// One way to round the equation, with an estimate of how good its cut would be.
#[derive(Clone, Copy)]
struct Choice {
    divisor: i128,
    /// The equation is multiplied by this first. The cuts for the two signs differ by a multiple of
    /// the equalities that were added up, so they are equally violated, but one may be much
    /// sparser.
    sign: i128,
    /// The estimated distance by which the cut cuts off the point. If it doesn't, this is zero or
    /// negative, and lower the further the cut is from being violated.
    efficacy: f64,
}

/// `Σ coefficient · distance = constant`.
pub(super) struct Equation<'a> {
    /// The terms whose distance is positive at the point come first, the largest first.
    terms: Vec<Term<'a>>,
    /// How many terms have a positive distance at the point.
    support: usize,
    constant: i128,
    /// The rows that have no slack, with their multipliers. Only a recipe needs them.
    equalities: Vec<(i128, Side<'a>)>,
}

impl<'a> Equation<'a> {
    /// Measures each column from its nearest bound.
    pub fn new(aggregation: &Aggregation<'a>, point: &Point, found: &mut Found) -> Option<Self> {
        found.spend(aggregation.size() + aggregation.sum.terms.len());
        let mut constant = aggregation.sum.upper;
        let mut terms = Vec::with_capacity(aggregation.sum.terms.len() + aggregation.sides.len());
        let term =
            |coefficient, distance| Term { coefficient, estimate: coefficient as f64, distance };
        for &(column, coefficient) in &aggregation.sum.terms {
            let bound = point.nearest_bound(column);
            constant = constant.checked_sub(coefficient.checked_mul(bound.value.into())?)?;
            terms.push(term(
                coefficient * i128::from(bound.direction),
                Distance::Column(column, bound),
            ));
        }
        for &(multiplier, side) in aggregation.sides.iter().filter(|it| !it.1.is_equality()) {
            (multiplier.unsigned_abs() < OVERFLOW).then_some(())?;
            terms.push(term(multiplier, Distance::Slack(side)));
        }
        let mut support = 0;
        for place in 0..terms.len() {
            if terms[place].value() > EPSILON {
                terms.swap(support, place);
                support += 1;
            }
        }
        terms[..support].sort_by(|a, b| b.value().total_cmp(&a.value()));
        let sides = aggregation.sides.iter().copied();
        let equalities = sides.filter(|it| found.is_traced && it.1.is_equality()).collect();
        Some(Self { terms, support, constant, equalities })
    }

    /// Offers the cut of exactly this divisor.
    pub fn round_by(&self, divisor: i128, point: &Point, found: &mut Found) -> bool {
        let choice = self.estimate(divisor, found);
        choice.is_some_and(|choice| self.offer(choice, point, found))
    }

    /// Offers the best cut from this divisor, whichever bound each column is measured from.
    pub fn round_near(self, divisor: i128, point: &Point, found: &mut Found) -> bool {
        self.round_by_best(&[divisor], point, found)
    }

    /// Offers the best cut whose divisor is the coefficient of a column that isn't at a bound.
    pub fn round(self, point: &Point, found: &mut Found) -> bool {
        let mut divisors = Vec::new();
        // Start with the columns that are nearest to a bound. One that is far from both behaves
        // like a continuous variable, so its coefficient is a less promising divisor.
        for term in self.terms[..self.support].iter().rev() {
            let is_column = matches!(term.distance, Distance::Column(..));
            if is_column
                && divisors.len() < MOST_DIVISORS
                && !divisors.contains(&term.coefficient.abs())
            {
                divisors.push(term.coefficient.abs());
            }
        }
        if !divisors.is_empty() {
            let largest = self.terms.iter().map(|term| term.coefficient.abs()).max();
            divisors.extend(largest.filter(|largest| !divisors.contains(largest)));
        }
        self.round_by_best(&divisors, point, found)
    }

    fn round_by_best(mut self, divisors: &[i128], point: &Point, found: &mut Found) -> bool {
        let choices = divisors.iter().filter_map(|&divisor| self.estimate(divisor, found));
        let Some(mut best) = choices.max_by(|a, b| a.efficacy.total_cmp(&b.efficacy)) else {
            return false;
        };
        // Complementing a column changes nothing if its coefficient is a multiple of the divisor.
        let matters = |&place: &usize| {
            let quotient = self.terms[place].estimate / best.divisor as f64;
            matches!(self.terms[place].distance, Distance::Column(..))
                && (quotient - quotient.round()).abs() > EPSILON
        };
        for place in (0..self.support).filter(matters).take(MOST_COMPLEMENTS).collect::<Vec<_>>() {
            let before = (self.terms[place], self.constant);
            if self.complement(place, point).is_none() {
                continue;
            }
            match self.estimate(best.divisor, found) {
                Some(choice) if choice.efficacy > best.efficacy + EPSILON => best = choice,
                _ => (self.terms[place], self.constant) = before,
            }
        }
        self.offer(best, point, found)
    }

    /// Measures a column from its other bound. For a slack, or on overflow, it changes nothing and
    /// returns `None`.
    fn complement(&mut self, place: usize, point: &Point) -> Option<()> {
        let Term { coefficient, estimate, distance } = self.terms[place];
        let Distance::Column(column, bound) = distance else { return None };
        let (lower, upper) = point.bounds[column as usize];
        let width = point.width(column);
        self.constant = self.constant.checked_sub(coefficient.checked_mul(width)?)?;
        let other = Bound {
            value: if bound.direction > 0 { upper } else { lower },
            direction: -bound.direction,
            distance: width as f64 - bound.distance,
        };
        let distance = Distance::Column(column, other);
        self.terms[place] = Term { coefficient: -coefficient, estimate: -estimate, distance };
        Some(())
    }

    /// Estimates the cut of a divisor in floating point. Returns `None` if the divisor divides the
    /// constant, since rounding then gains nothing.
    fn estimate(&self, divisor: i128, found: &mut Found) -> Option<Choice> {
        let unit = divisor as f64;
        let fraction = self.constant.rem_euclid(divisor) as f64 / unit;
        let odds = fraction / (1.0 - fraction);
        // How much rounding lowers a coefficient, given that coefficient over the divisor.
        let loss = |quotient: f64| {
            let part = quotient - quotient.floor();
            part.min(odds * (1.0 - part))
        };
        found.spend(self.support);
        let support = self.terms[..self.support].iter();
        let lost: f64 = support.map(|term| loss(term.estimate / unit) * term.value()).sum();
        let violation = fraction - lost;
        (fraction > 0.0 && odds.is_finite()).then_some(())?;
        if violation <= EPSILON * fraction {
            return Some(Choice { divisor, sign: 1, efficacy: (violation / fraction).min(0.0) });
        }
        found.spend(self.terms.len());
        let mut squares = [0.0; 2];
        for term in &self.terms {
            let quotient = term.estimate / unit;
            let norm = if let Distance::Slack(side) = term.distance { side.norm } else { 1.0 };
            let loss = loss(quotient);
            for (sum, rounded) in squares.iter_mut().zip([quotient - loss, odds * quotient + loss])
            {
                *sum += rounded * norm * rounded * norm;
            }
        }
        let sign = if squares[1] < squares[0] { -1 } else { 1 };
        let efficacy = violation / squares[0].min(squares[1]).sqrt();
        Some(Choice { divisor, sign, efficacy })
    }

    fn offer(&self, choice: Choice, point: &Point, found: &mut Found) -> bool {
        choice.efficacy > LEAST_EFFICACY && {
            found.spend(self.terms.len());
            found.offer_by(|| self.method(choice), self.cut(choice), point)
        }
    }

    fn method(&self, Choice { divisor, sign, .. }: Choice) -> Method {
        let slack = |term: &Term| match term.distance {
            Distance::Slack(side) => side.inequality(),
            Distance::Column(column, Bound { value, direction, .. }) => {
                let direction = i128::from(direction);
                Inequality {
                    terms: vec![(column, -direction)],
                    upper: -direction * i128::from(value),
                }
            }
        };
        let zero = |&(multiplier, side): &(i128, Side)| {
            let (Inequality { terms, upper }, side) =
                (side.inequality(), (sign * multiplier).signum());
            let terms = terms.into_iter().map(|(column, it)| (column, side * it)).collect();
            (multiplier.abs(), Inequality { terms, upper: side * upper })
        };
        Method::Rounding {
            slacks: self.terms.iter().map(|it| (sign * it.coefficient, slack(it))).collect(),
            zeros: self.equalities.iter().filter(|it| it.0 != 0).map(zero).collect(),
            constant: sign * self.constant,
            divisor,
        }
    }

    /// Derives the cut exactly, by applying the MIR function to each coefficient and to the
    /// constant. That is valid because the function is superadditive and never decreases.
    fn cut(&self, Choice { divisor, sign, .. }: Choice) -> Option<Inequality> {
        let constant = self.constant.checked_mul(sign)?;
        let remainder = constant.rem_euclid(divisor);
        let round = |value: i128| {
            let (quotient, rest) = value.div_mod_floor(&divisor);
            quotient.checked_mul(divisor - remainder)?.checked_add((rest - remainder).max(0))
        };
        let mut cut = Inequality { terms: Vec::new(), upper: round(constant)? };
        for term in &self.terms {
            match (round(sign * term.coefficient)?, term.distance) {
                (0, _) => {}
                (rounded, Distance::Column(column, bound)) => {
                    let coefficient = rounded * i128::from(bound.direction);
                    cut.terms.push((column, coefficient));
                    cut.add_constant((-coefficient).checked_mul(bound.value.into())?)?;
                }
                (rounded, Distance::Slack(side)) => side.add_to(&mut cut, -rounded)?,
            }
        }
        Some(cut)
    }
}
