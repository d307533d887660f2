//! A table whose columns have two or three values each, as its prime implicates: the clauses that
//! follow from it and have no literal to spare.
//!
//! Unit propagation on those is domain consistent. They need no selector literal for each row, so
//! conflicts are cheaper, and nogoods speak only of the columns.
//!
//! They are found by way of **boxes**. A box picks some values for each column, and stands for all
//! their combinations. Each largest box without a row of the table gives one clause: some column
//! lies outside the box.

use super::encoder::{Encoder, Posted};
use crate::engine::{Atom, Int, Lit};
use crate::propagators::column_values;

/// With up to three values, any subset of a column is one literal, `x = v` or `x ≠ v`. That fails
/// for four.
const MOST_VALUES: usize = 3;
/// A table of two columns is posted without selectors anyway, so there is nothing to save.
pub const FEWEST_COLUMNS: usize = 3;
/// All boxes are enumerated, so a table may have at most 1,000 for each row. This keeps the time
/// linear in the table. A higher limit admits sparser and wider tables, at more time for each.
const MOST_BOXES_PER_ROW: usize = 1_000;
/// And about 2 million in all, each of which takes a byte while they are enumerated.
const MOST_BOXES: usize = 1 << 21;
/// The clauses on selectors take about 3 literals for each entry of a table. The implicates are
/// used only if they take no more.
const LITERALS_PER_ENTRY: usize = 3;
/// Nor may they take over 10,000 literals. Every constraint on the table posts its own copy,
/// whereas the bit sets of a long table are shared, so a higher limit costs memory for each
/// constraint.
const MOST_LITERALS: usize = 10_000;

/// A box: for each column, the values that it picks, as bits.
type ValueBox = Box<[u8]>;

pub struct Implicates {
    /// By column, ascending.
    values: Vec<Vec<i64>>,
    /// The maximal boxes that hold no row.
    forbidden: Vec<ValueBox>,
}

/// Numbers the boxes in a mixed radix, with a digit for each column. A box comes after all boxes
/// within it.
struct Boxes {
    /// By column: a mask with one bit for each of its values, and the place value of its digit.
    /// Three values give the mask 0b111, and a digit for each of their 7 nonempty subsets.
    columns: Vec<(u8, usize)>,
    count: usize,
}

impl Boxes {
    fn new(values: &[Vec<i64>]) -> Option<Self> {
        let mut boxes = Self { columns: Vec::new(), count: 1 };
        for column in values {
            let all = (1 << column.len()) - 1;
            boxes.columns.push((all, boxes.count));
            boxes.count = boxes.count.checked_mul(all.into())?;
        }
        Some(boxes)
    }

    /// Decodes a box's number. For each column: the mask of the values in the box, the mask of all
    /// its values, and the place value of its digit.
    fn digits(&self, number: usize) -> impl Iterator<Item = (u8, u8, usize)> {
        let digit = move |all: u8, weight: usize| (number / weight % usize::from(all)) as u8 + 1;
        self.columns.iter().map(move |&(all, weight)| (digit(all, weight), all, weight))
    }
}

impl Implicates {
    /// `None` if the columns have too many values, or selectors would take fewer literals.
    pub fn new(arity: usize, rows: &[i64]) -> Option<Self> {
        let column = |at: usize| {
            Some(column_values(arity, rows, at)).filter(|it| (1..=MOST_VALUES).contains(&it.len()))
        };
        let values: Vec<Vec<i64>> = (0..arity).map(column).collect::<Option<_>>()?;
        let most = MOST_BOXES.min(MOST_BOXES_PER_ROW * rows.len() / arity);
        let boxes = Boxes::new(&values).filter(|it| it.count <= most)?;

        let mut has_row = vec![false; boxes.count];
        for row in rows.chunks(arity) {
            let digit = |at: usize| (1 << values[at].partition_point(|&it| it < row[at])) - 1;
            has_row[(0..arity).map(|at| digit(at) * boxes.columns[at].1).sum::<usize>()] = true;
        }
        // A box holds a row if one of the two parts does that it splits into.
        for number in 0..boxes.count {
            if let Some((bits, _, weight)) = boxes.digits(number).find(|it| it.0.count_ones() > 1) {
                let lowest = bits & bits.wrapping_neg();
                let without = |part: u8| has_row[number - usize::from(part) * weight];
                has_row[number] = without(lowest) || without(bits - lowest);
            }
        }
        let is_maximal = |&number: &usize| {
            boxes.digits(number).all(|(bits, all, weight)| {
                let mut missing = (0..MOST_VALUES).filter(|it| (all - bits) >> it & 1 == 1);
                missing.all(|it| has_row[number + (weight << it)])
            })
        };
        let maximal = (0..boxes.count).filter(|&it| !has_row[it]).filter(is_maximal);
        let forbidden: Vec<ValueBox> =
            maximal.map(|number| boxes.digits(number).map(|it| it.0).collect()).collect();
        let length =
            |it: &ValueBox| it.iter().zip(&boxes.columns).filter(|(a, b)| **a != b.0).count();
        let literals: usize = forbidden.iter().map(length).sum();
        (literals <= MOST_LITERALS.min(LITERALS_PER_ENTRY * rows.len()))
            .then_some(Self { values, forbidden })
    }

    /// If the condition is true, the columns equal a row.
    pub fn post(&self, encoder: &mut Encoder, condition: Lit, columns: &[Int]) -> Posted {
        for (&int, values) in columns.iter().zip(&self.values) {
            encoder.within(condition, int, &values.iter().copied().collect())?;
        }
        self.forbidden.iter().try_for_each(|forbidden| {
            let sides = columns.iter().zip(&self.values).zip(forbidden);
            let escapes = sides.map(|((&int, values), &bits)| outside(int, values, bits));
            encoder.clause(escapes.chain([(!condition).into()]))
        })
    }
}

/// The atom that says `int` has none of the values picked by `bits`, given that it has one of
/// `values`.
fn outside(int: Int, values: &[i64], bits: u8) -> Atom {
    let only = |bits: u8| values[bits.trailing_zeros() as usize];
    match ((1 << values.len()) - 1) - bits {
        0 => Atom::FALSE,
        _ if bits.count_ones() == 1 => int.differs_from(only(bits)),
        other => int.equals(only(other)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_conjunction_has_its_three_clauses() {
        let implicates = Implicates::new(3, &[0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 1]).unwrap();
        let (zero, one, any) = (0b01, 0b10, 0b11);
        let expected = [[one, one, zero], [any, zero, one], [zero, any, one]];
        assert_eq!(implicates.forbidden, expected.map(ValueBox::from));
    }
}
