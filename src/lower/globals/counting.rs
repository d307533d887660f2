//! Counts, as sums over the variables' equality literals.

use std::collections::BTreeMap;

use super::all_different::{all_different, inverse, takers_by_value};
use crate::engine::{Int, Lit};
use crate::lower::encoder::{Encoder, Encoding, Failure, Posted};
use crate::model::globals::{Amount, CountRelation, Counting};
use crate::model::{IntSet, VarId};
use crate::propagators::{Counts, Distinct, Key, Member, ONLY_SCOPE, Tally};

/// With up to 2,000 values for each variable on average, distinct values are counted by a literal
/// for each value. Wider domains get an equality for each pair of variables instead, whose number
/// doesn't depend on the domains. A higher limit spends memory on more values.
const MOST_MEAN_VALUES: u64 = 2_000;

type Terms = Vec<(i64, Int)>;

pub fn post(encoder: &mut Encoder, encoding: Encoding, constraint: &Counting) -> Posted {
    match constraint {
        Counting::AllDifferent { variables, except, on_domains } => {
            all_different(encoder, encoding, &encoder.ints(variables), except, *on_domains)
        }
        Counting::Inverse { forward, backward } => inverse(encoder, encoding, forward, backward),
        Counting::Cardinality { variables, cover, is_closed } => {
            cardinality(encoder, encoding, &encoder.ints(variables), cover, *is_closed)
        }
        Counting::Count { variables, value, relation, limit } => {
            let matches = |&it: &VarId| encoder.is_same(encoder.int(it), encoder.int(*value));
            let lits = variables.iter().map(matches).collect::<Posted<_>>()?;
            limit_count(encoder, lits, *relation, *limit)
        }
        Counting::Among { variables, set, count } => {
            let is_in = |&variable: &VarId| {
                let lit = encoder.engine.new_bool();
                encoder.within(lit, encoder.int(variable), set)?;
                encoder.within(!lit, encoder.int(variable), &set.complement()).map(|()| lit)
            };
            let lits = variables.iter().map(is_in).collect::<Posted<_>>()?;
            limit_count(encoder, lits, CountRelation::Equal, *count)
        }
        Counting::DistinctValues { variables, count } => {
            let (least, most) = (variables.len().min(1) as i64, variables.len() as i64);
            encoder.within(Lit::TRUE, encoder.int(*count), &IntSet::range(least, most))?;
            let ints = encoder.ints(variables);
            if encoding.is_lean() {
                encoder.engine.post(Distinct::counted(&ints, encoder.int(*count)));
                return Ok(());
            }
            let witnesses = distinct_value_witnesses(encoder, &ints)?;
            limit_count(encoder, witnesses, CountRelation::Equal, *count)
        }
    }
}

/// The number of true literals stands in a relation to `limit`.
fn limit_count(
    encoder: &mut Encoder,
    lits: Vec<Lit>,
    relation: CountRelation,
    limit: VarId,
) -> Posted {
    let terms = lits.into_iter().map(|lit| (1, lit.into()));
    let sum = encoder.sum(terms.chain([(-1, encoder.int(limit))]), 0)?;
    match relation {
        CountRelation::Equal => encoder.equal(Lit::TRUE, sum),
        CountRelation::NotEqual => encoder.not_equal(Lit::TRUE, sum),
        CountRelation::AtMost => encoder.at_most(Lit::TRUE, sum),
        CountRelation::Less => encoder.at_most(Lit::TRUE, sum.strict()),
        CountRelation::AtLeast => encoder.at_most(Lit::TRUE, sum.negated()),
        CountRelation::Greater => encoder.at_most(Lit::TRUE, sum.negated().strict()),
    }
}

fn cardinality(
    encoder: &mut Encoder,
    encoding: Encoding,
    ints: &[Int],
    cover: &[(i64, Amount)],
    is_closed: bool,
) -> Posted {
    let covered: IntSet = cover.iter().map(|entry| entry.0).collect();
    if is_closed {
        ints.iter().try_for_each(|&int| encoder.within(Lit::TRUE, int, &covered))?;
    }
    let outside = covered.complement();
    let may_escape = |&int: &Int| {
        !IntSet::from_ranges(encoder.engine.state.ranges(int)).intersection(&outside).is_empty()
    };
    let is_exact = !ints.iter().any(may_escape);
    if encoding.is_lean() {
        let cover = cover.iter().map(|&(value, amount)| ((ONLY_SCOPE, value), amount));
        return tally(encoder, always_present(ints), cover, is_exact).map(drop);
    }

    // The amounts add up to the number of variables, less those outside the cover.
    let (mut amounts, mut counted) = (Terms::new(), hashbrown::HashSet::new());
    for &(value, amount) in cover {
        let takes = |&int: &Int| (1, encoder.takes(int, value).into());
        let terms: Terms = ints.iter().map(takes).collect();
        let amount = count_as(encoder, terms, amount)?;
        amounts.extend(counted.insert(value).then_some((1, amount)));
    }
    let total = encoder.sum(amounts, ints.len() as i64)?;
    if is_exact { encoder.equal(Lit::TRUE, total) } else { encoder.at_most(Lit::TRUE, total) }
}

/// The lean form of a cardinality constraint. Counts the members that have each key of the cover,
/// and returns an integer for each count. `is_exact` promises that every member has one of those
/// keys.
pub fn tally(
    encoder: &mut Encoder,
    members: Box<[Member]>,
    cover: impl Iterator<Item = (Key, Amount)>,
    is_exact: bool,
) -> Posted<BTreeMap<Key, Int>> {
    let (total, mut amounts) = (members.len() as i64, BTreeMap::new());
    for (key, amount) in cover {
        let int = match amount {
            Amount::Exactly(variable) => encoder.int(variable),
            Amount::Between(low, high) if low.max(0) > high.min(total) => {
                return Err(Failure::Infeasible);
            }
            Amount::Between(low, high) => encoder.engine.new_int(low.max(0), high.min(total)),
        };
        encoder.within(Lit::TRUE, int, &IntSet::range(0, total))?;
        if let Some(twin) = amounts.insert(key, int) {
            encoder.same(Lit::TRUE, twin, int)?;
        }
    }
    let others = encoder.engine.new_int(0, if is_exact { 0 } else { total });
    let by_slot: Box<[Int]> = amounts.values().copied().chain([others]).collect();
    encoder.at_most(Lit::TRUE, encoder.sum(by_slot.iter().map(|&it| (1, it)), total)?.negated())?;
    let counts = Counts::new(members, amounts.keys().copied().collect());
    encoder.engine.post(Tally::new(counts, by_slot));
    Ok(amounts)
}

/// An integer that equals the sum of the terms and meets the amount.
fn count_as(encoder: &mut Encoder, terms: Terms, amount: Amount) -> Posted<Int> {
    let int = match amount {
        Amount::Exactly(variable) => encoder.int(variable),
        Amount::Between(low, high) => encoder.new_within(terms.iter().copied(), low, high)?,
    };
    encoder.equal(Lit::TRUE, encoder.sum(terms.into_iter().chain([(-1, int)]), 0)?)?;
    Ok(int)
}

/// Some literals, of which exactly one is true for each different value that the integers take.
fn distinct_value_witnesses(encoder: &mut Encoder, ints: &[Int]) -> Posted<Vec<Lit>> {
    let size = ints.iter().map(|&int| encoder.size(int)).fold(0, u64::saturating_add);
    if encoder.fits_clauses(size / ints.len().max(1) as u64, MOST_MEAN_VALUES) {
        let takers = takers_by_value(encoder, ints).into_iter();
        let lits = takers.map(|(_, takers)| takers.into_iter().map(|it| it.1).collect::<Vec<_>>());
        return lits.map(|lits| encoder.any(&lits)).collect();
    }
    let mut is_first = |index: usize| {
        let repeats = ints[..index].iter().map(|&earlier| encoder.is_same(earlier, ints[index]));
        let repeats = repeats.collect::<Posted<Vec<_>>>()?;
        Ok(!encoder.any(&repeats)?)
    };
    (0..ints.len()).map(&mut is_first).collect()
}

pub fn always_present(ints: &[Int]) -> Box<[Member]> {
    ints.iter().map(|&int| Member::present_if(Lit::TRUE, int)).collect()
}
