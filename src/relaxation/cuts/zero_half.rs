//! {0, ½}-Chvátal-Gomory cuts, by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka,
//! *Algorithms to Separate {0, ½}-Chvátal-Gomory Cuts*).
//!
//! Such a cut adds up some rows, halves the sum, and rounds it down. Rounding gains ½ if the sum's
//! bound is odd. It loses half of the sum's *cost*: the slacks of its rows, plus each odd column's
//! distance from its nearest bound. So we look for odd sums that cost less than 1.

use std::collections::BTreeMap;

use super::aggregation::{Aggregation, Side};
use super::mir::Equation;
use super::{EPSILON, Found, Point};
use crate::relaxation::row::Row;

/// Only this many rows enter the elimination, the tightest and then the shortest first. More rows
/// can give more cuts, but each step of the elimination scans them all.
const MOST_ROWS: usize = 1000;
/// A sum must cost less than this. Its cut is violated by `(1 - cost) / 2`, so a limit nearer to 1
/// would admit cuts that are hardly violated.
const LARGEST_COST: f64 = 0.95;
/// Only this many of the most promising sums are turned into cuts, each at the price of adding its
/// rows up exactly.
const MOST_CUTS: usize = 50;

/// A sum of rows modulo 2.
#[derive(Clone, Default)]
struct Parity {
    /// Ascending indices into `costs`: first the sum's odd columns that aren't at a bound, and then
    /// the rows that it is made of.
    members: Vec<u32>,
    /// Whether the bound is odd, once each column is measured from its nearest bound.
    is_odd: bool,
}

impl Parity {
    fn add(&mut self, other: &Self) {
        let mut sum = Vec::with_capacity(self.members.len() + other.members.len());
        let mut theirs = other.members.iter().copied().peekable();
        for &member in &self.members {
            sum.extend(std::iter::from_fn(|| theirs.next_if(|&it| it < member)));
            if theirs.next_if_eq(&member).is_none() {
                sum.push(member);
            }
        }
        sum.extend(theirs);
        *self = Self { members: sum, is_odd: self.is_odd != other.is_odd };
    }
}

pub fn zero_half(rows: &[&Row], point: &Point, found: &mut Found) {
    found.spend(rows.iter().map(|row| 2 * row.terms.len()).sum());
    let distance = |column: u32| point.nearest_bound(column).distance;
    let sides = rows.iter().filter_map(|row| Side::nearest(row, point.values));
    let mut sides: Vec<Side> = sides
        .filter(|side| side.slack < LARGEST_COST && side.terms().any(|it| distance(it.0) > EPSILON))
        .collect();
    sides.sort_by_key(|side| ((side.slack / EPSILON) as u64, side.row.terms.len()));
    sides.truncate(MOST_ROWS);

    let odd_columns = |side: &Side| -> Vec<u32> {
        let odd = side.terms().filter(|term| term.1 % 2 != 0).map(|term| term.0);
        odd.filter(|&column| distance(column) > EPSILON).collect()
    };
    let mut columns: Vec<u32> = sides.iter().flat_map(odd_columns).collect();
    columns.sort_unstable();
    columns.dedup();
    let place = |column: u32| columns.partition_point(|&it| it < column) as u32;
    let parities = sides.iter().zip(columns.len() as u32..).map(|(side, own)| {
        let at_bounds = side.terms().map(|it| it.1 & i128::from(point.nearest_bound(it.0).value));
        Parity {
            members: odd_columns(side).into_iter().map(place).chain([own]).collect(),
            is_odd: at_bounds.fold(side.bound, |a, b| a ^ b) & 1 != 0,
        }
    });
    let slacks = sides.iter().map(|side| side.slack);
    let costs: Vec<f64> = columns.iter().map(|&column| distance(column)).chain(slacks).collect();

    let sums = cheap_odd_sums(parities.collect(), &costs, columns.len(), found);
    let deadline = found.deadline();
    for sum in sums.iter().take(MOST_CUTS) {
        let sides = sum.iter().map(|&member| (1, sides[member as usize - columns.len()]));
        if found.ticks < deadline
            && let Some(aggregation) = Aggregation::new(sides.collect(), point)
            && let Some(equation) = Equation::new(&aggregation, point, found)
        {
            equation.round_by(2, point, found);
        }
    }
}

/// Runs the elimination, cancelling the costliest columns and slacks first. Returns the rows of
/// each cheap odd sum that it meets on the way, ordered by an estimate of the cut's efficacy.
fn cheap_odd_sums(
    mut sums: Vec<Parity>,
    costs: &[f64],
    columns: usize,
    found: &mut Found,
) -> Vec<Vec<u32>> {
    let mut cheap = BTreeMap::new();
    let mut consider = |sum: &Parity| {
        let cost: f64 = sum.members.iter().map(|&member| costs[member as usize]).sum();
        if sum.is_odd && cost < LARGEST_COST {
            let rows = &sum.members[sum.members.partition_point(|&it| (it as usize) < columns)..];
            cheap.insert(rows.to_vec(), (1.0 - cost) / (rows.len() as f64).sqrt());
        }
    };
    sums.iter().for_each(&mut consider);
    let mut order: Vec<u32> =
        (0..costs.len() as u32).filter(|&it| costs[it as usize] > EPSILON).collect();
    order.sort_by(|&a, &b| costs[b as usize].total_cmp(&costs[a as usize]));
    let deadline = found.deadline();
    for member in order {
        if found.ticks >= deadline {
            break;
        }
        found.spend(sums.len());
        let has_member = |place: &usize| sums[*place].members.binary_search(&member).is_ok();
        let holders: Vec<usize> = (0..sums.len()).filter(has_member).collect();
        let Some(&pivot) = holders.iter().min_by_key(|&&it| sums[it].members.len()) else {
            continue;
        };
        let pivot = std::mem::take(&mut sums[pivot]);
        for place in holders {
            if !sums[place].members.is_empty() {
                found.spend(sums[place].members.len() + pivot.members.len());
                sums[place].add(&pivot);
                consider(&sums[place]);
            }
        }
        sums.retain(|sum| !sum.members.is_empty());
    }
    let mut cheap: Vec<_> = cheap.into_iter().collect();
    cheap.sort_by(|a, b| b.1.total_cmp(&a.1));
    cheap.into_iter().map(|sum| sum.0).collect()
}
