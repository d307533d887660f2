//! Reads an inequality as a 0-1 knapsack over its two-valued columns, for cover and clique cuts.

use super::inequality::Inequality;
use crate::relaxation::row::Affine;

/// The statement that a two-valued column is at its upper bound, or at its lower one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal {
    pub column: u32,
    pub is_upper: bool,
}

impl Literal {
    pub fn index(self) -> usize {
        2 * self.column as usize + usize::from(self.is_upper)
    }

    /// The expression that is 1 if the literal is true, and 0 if not.
    pub fn operand(self, bounds: &[(i64, i64)]) -> Affine {
        let (lower, upper) = bounds[self.column as usize];
        let (scale, offset) = if self.is_upper { (1, -lower) } else { (-1, upper) };
        Affine { column: self.column, scale, offset }
    }
}

/// The constraint that the true literals weigh no more than the capacity.
pub(super) struct Knapsack {
    /// Literals of distinct columns, each with a positive weight.
    pub items: Vec<(Literal, i128)>,
    /// Not negative.
    pub capacity: i128,
}

impl Knapsack {
    /// A column that doesn't have exactly two values is replaced by the bound that leaves the most
    /// capacity, so the knapsack is a relaxation of the inequality. No column may repeat.
    pub fn new(inequality: &Inequality, bounds: &[(i64, i64)]) -> Option<Self> {
        let (mut items, mut capacity) = (Vec::new(), inequality.upper);
        for &(column, coefficient) in &inequality.terms {
            let (lower, upper) = bounds[column as usize];
            let lightest = if coefficient > 0 { lower } else { upper };
            capacity = capacity.checked_sub(coefficient.checked_mul(lightest.into())?)?;
            if lower != i64::MIN && lower.checked_add(1) == Some(upper) {
                items.push((Literal { column, is_upper: coefficient > 0 }, coefficient.abs()));
            }
        }
        // If each weight fits in 64 bits, no sum of them overflows 128.
        let fits = |value: i128| u64::try_from(value).is_ok();
        (fits(capacity) && items.iter().all(|item| fits(item.1)))
            .then_some(Self { items, capacity })
    }
}
