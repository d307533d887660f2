//! An inequality in 128-bit integers, in which a cut is derived, and the clean-up that turns it
//! into a row for the LP.

use num_integer::Integer;

use super::recipe::{Method, Recipe};
use super::{EPSILON, Found, Point};
use crate::relaxation::row::{Affine, Row, merge_columns};

/// A cut with a larger coefficient is scaled down, which weakens it a little. Raising the limit
/// would cost the simplex precision, and leave fewer bits for the multipliers when the cut is later
/// added to other rows.
pub(super) const LARGEST_COEFFICIENT: u128 = 1 << 20;
/// A coefficient beyond this counts as an overflow. The margin to 2^127 makes it safe to negate
/// one, or to add two, without a check.
pub(super) const OVERFLOW: u128 = 1 << 120;
/// A traced cut has no coefficient beyond 2^48, since its proof multiplies those by bounds and by a divisor.
const LARGEST_TRACED: u128 = 1 << 48;
/// A cut is kept only if its efficacy, the Euclidean distance by which it cuts off the point, is
/// above this. A lower value admits cuts that hardly move the LP's solution.
pub(super) const LEAST_EFFICACY: f64 = 1e-5;
/// When a cut is scaled down, each coefficient is rounded in the direction that loses less
/// violation. This small price on the size of the change decides where a column is at its bound and
/// one direction would be free. Without it, a coefficient that is only rounding noise could become
/// ±1 and not 0.
const DISTORTION_PRICE: f64 = 0.01;
/// A new cut is dropped if it equals one of this many latest ones, since searches from neighbouring
/// starts often find the same cut. A larger number catches more repeats, at a comparison each.
const RECENT_CUTS: usize = 32;

/// `Σ coefficient · column ≤ upper`. A column may repeat. Methods return `None` on overflow.
#[derive(Clone, Default)]
pub(super) struct Inequality {
    pub terms: Vec<(u32, i128)>,
    pub upper: i128,
}

impl Inequality {
    pub fn new(terms: impl IntoIterator<Item = (i128, Affine)>, upper: i128) -> Option<Self> {
        let mut inequality = Self { terms: Vec::new(), upper };
        terms.into_iter().try_for_each(|(factor, operand)| inequality.add(factor, operand))?;
        Some(inequality)
    }

    /// Adds a term to the left side.
    pub fn add(&mut self, factor: i128, operand: Affine) -> Option<()> {
        if factor != 0 && operand.scale != 0 {
            self.terms.push((operand.column, factor.checked_mul(operand.scale.into())?));
        }
        self.add_constant(factor.checked_mul(operand.offset.into())?)
    }

    /// Adds a constant to the left side.
    pub fn add_constant(&mut self, constant: i128) -> Option<()> {
        self.upper = self.upper.checked_sub(constant)?;
        Some(())
    }

    /// Leaves each column at most once, and none that is fixed.
    pub fn merge(&mut self, bounds: &[(i64, i64)]) -> Option<()> {
        merge_columns(&mut self.terms)?;
        let mut upper = Some(self.upper);
        self.terms.retain(|&(column, coefficient)| {
            let (least, most) = bounds[column as usize];
            if least == most {
                upper = upper.and_then(|it| it.checked_sub(coefficient.checked_mul(least.into())?));
            }
            least != most
        });
        self.upper = upper?;
        (self.largest().max(self.upper.unsigned_abs()) < OVERFLOW).then_some(())
    }

    fn largest(&self) -> u128 {
        self.terms.iter().map(|term| term.1.unsigned_abs()).max().unwrap_or(0)
    }

    /// Coefficient tightening. If the inequality can be violated by at most `excess`, a larger
    /// coefficient can shrink to `excess`: one step of its column away from the worse bound
    /// satisfies the inequality either way. Returns whether any coefficient shrank.
    pub fn tighten(&mut self, bounds: &[(i64, i64)]) -> Option<bool> {
        let worst = |column: u32, coefficient: i128| {
            let (lower, upper) = bounds[column as usize];
            i128::from(if coefficient > 0 { upper } else { lower })
        };
        let excess = self.terms.iter().try_fold(-self.upper, |sum, &(column, coefficient)| {
            sum.checked_add(coefficient.checked_mul(worst(column, coefficient))?)
        });
        let Some(excess @ 1..) = excess else { return Some(false) };
        let mut shrank = false;
        for (column, coefficient) in &mut self.terms {
            let surplus = *coefficient - (*coefficient).clamp(-excess, excess);
            self.upper = self.upper.checked_sub(surplus * worst(*column, surplus))?;
            *coefficient -= surplus;
            shrank |= surplus != 0;
        }
        Some(shrank)
    }

    /// Returns the divisor.
    fn divide_by_gcd(&mut self) -> i128 {
        let mut divisor = 0;
        for term in &self.terms {
            divisor = term.1.gcd(&divisor);
            if divisor == 1 {
                return 1;
            }
        }
        self.terms.iter_mut().for_each(|term| term.1 /= divisor);
        self.upper = self.upper.div_euclid(divisor.max(1));
        divisor.max(1)
    }

    /// Divides the inequality by `divisor`, and rounds each coefficient in the direction that loses
    /// less violation at the point. To keep it valid, the right-hand side is relaxed by the most
    /// that each rounding can change within the column's bounds.
    fn scale_down(&mut self, divisor: i128, point: &Point) -> Option<()> {
        for (column, coefficient) in &mut self.terms {
            let (lower, upper) = point.bounds[*column as usize];
            let value = point.values[*column as usize];
            let (quotient, rest) = coefficient.div_mod_floor(&divisor);
            let down = rest as f64 * (value - lower as f64 + DISTORTION_PRICE);
            let up = (divisor - rest) as f64 * (upper as f64 - value + DISTORTION_PRICE);
            let (rounded, rest, bound) = if up < down {
                (quotient + 1, rest - divisor, upper)
            } else {
                (quotient, rest, lower)
            };
            *coefficient = rounded;
            self.upper = self.upper.checked_sub(rest.checked_mul(bound.into())?)?;
        }
        self.terms.retain(|term| term.1 != 0);
        self.upper = self.upper.div_euclid(divisor);
        Some(())
    }

    /// Also returns what it has been divided by.
    fn into_row(mut self, is_traced: bool, point: &Point) -> Option<(Row, i128)> {
        self.merge(point.bounds)?;
        let mut scale = self.divide_by_gcd();
        // A recipe can tighten a cut or round its coefficients, but not both.
        let may_tighten = !is_traced || self.largest() <= LARGEST_COEFFICIENT;
        if may_tighten && self.tighten(point.bounds)? {
            scale *= self.divide_by_gcd();
        }
        if self.largest() > LARGEST_COEFFICIENT {
            let divisor = self.largest().div_ceil(LARGEST_COEFFICIENT) as i128;
            self.scale_down(divisor, point)?;
            scale *= divisor * self.divide_by_gcd();
        }
        let upper = i64::try_from(self.upper).ok().filter(|&upper| upper != i64::MIN)?;
        let terms = self.terms.iter().map(|&(column, value)| (column, value as i64)).collect();
        Some((Row { terms, lower: None, upper: Some(upper) }, scale))
    }
}

impl Found {
    /// Cleans up a valid inequality, and keeps it as a cut if the point violates it. Returns
    /// whether it is violated. `None` stands for a derivation that overflowed or found nothing.
    pub(super) fn offer(&mut self, inequality: Option<Inequality>, point: &Point) -> bool {
        self.offer_by(|| unreachable!("a traced search has no cuts of globals"), inequality, point)
    }

    /// The same for a general cut, whose `method` is asked for if the search is traced.
    pub(super) fn offer_by(
        &mut self,
        method: impl FnOnce() -> Method,
        inequality: Option<Inequality>,
        point: &Point,
    ) -> bool {
        let Some(inequality) = inequality else { return false };
        if self.is_traced && inequality.largest() > LARGEST_TRACED {
            return false;
        }
        let derived = self.is_traced.then(|| inequality.clone());
        self.spend(3 * inequality.terms.len());
        let Some((cut, scale)) = inequality.into_row(self.is_traced, point) else { return false };
        let is_violated = cut.violation(point.values) > EPSILON.max(LEAST_EFFICACY * cut.norm());
        if is_violated && !self.cuts.iter().rev().take(RECENT_CUTS).any(|other| *other == cut) {
            self.recipes.extend(derived.map(|derived| Recipe {
                row: cut.clone(),
                scale,
                derived,
                method: method(),
            }));
            self.cuts.push(cut);
        }
        is_violated
    }

    /// Offers the sparser of two forms of one cut.
    pub(super) fn offer_sparser(&mut self, forms: [Option<Inequality>; 2], point: &Point) -> bool {
        self.spend(forms.iter().flatten().map(|form| form.terms.len()).sum());
        self.offer(forms.into_iter().flatten().min_by_key(|form| form.terms.len()), point)
    }
}
