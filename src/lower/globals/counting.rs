//! Counts, as sums over the variables' equality literals.

use std::collections::BTreeMap;

use crate::engine::{Int, Lit};
use crate::lower::{Failure, Lowering, Posted};
use crate::model::globals::{Amount, CountRelation, Counting};
use crate::model::{Condition, IntSet, VarId};
use crate::propagators::{Counts, Distinct, Key, Member, ONLY_SCOPE, Tally};

/// Distinct values are counted by value up to so many values per variable, and else by variable.
const MOST_MEAN_VALUES: u64 = 2_000;

type Terms = Vec<(i64, Int)>;

impl Lowering<'_> {
    pub(super) fn counting(&mut self, constraint: &Counting) -> Posted {
        match constraint {
            Counting::AllDifferent { variables, except, on_domains } => {
                self.all_different(&self.ints(variables), except, *on_domains)
            }
            Counting::Inverse { forward, backward } => self.inverse(forward, backward),
            Counting::Cardinality { variables, cover, is_closed } => {
                self.cardinality(&self.ints(variables), cover, *is_closed)
            }
            Counting::Count { variables, value, relation, limit } => {
                let matches = |&it: &VarId| self.is_same(self.int(it), self.int(*value));
                let lits = variables.iter().map(matches).collect::<Posted<_>>()?;
                self.count(lits, *relation, *limit)
            }
            Counting::Among { variables, set, count } => {
                let is_in = |&variable: &VarId| {
                    let lit = self.engine.new_bool();
                    self.equivalent(lit, &Condition::In(variable, set.clone())).map(|()| lit)
                };
                let lits = variables.iter().map(is_in).collect::<Posted<_>>()?;
                self.count(lits, CountRelation::Equal, *count)
            }
            Counting::DistinctValues { variables, count } => {
                let (least, most) = (variables.len().min(1) as i64, variables.len() as i64);
                self.within(Lit::TRUE, self.int(*count), &IntSet::range(least, most))?;
                let ints = self.ints(variables);
                if self.is_lean {
                    self.engine.post(Distinct::counted(&ints, self.int(*count)));
                    return Ok(());
                }
                let witnesses = self.distinct_value_witnesses(&ints)?;
                self.count(witnesses, CountRelation::Equal, *count)
            }
        }
    }

    fn count(&mut self, lits: Vec<Lit>, relation: CountRelation, limit: VarId) -> Posted {
        let terms = lits.into_iter().map(|lit| (1, lit.into()));
        let sum = self.sum(terms.chain([(-1, self.int(limit))]), 0)?;
        match relation {
            CountRelation::Equal => self.equal(Lit::TRUE, sum),
            CountRelation::NotEqual => self.not_equal(Lit::TRUE, sum),
            CountRelation::AtMost => self.at_most(Lit::TRUE, sum),
            CountRelation::Less => self.at_most(Lit::TRUE, sum.strict()),
            CountRelation::AtLeast => self.at_most(Lit::TRUE, sum.negated()),
            CountRelation::Greater => self.at_most(Lit::TRUE, sum.negated().strict()),
        }
    }

    fn cardinality(&mut self, ints: &[Int], cover: &[(i64, Amount)], is_closed: bool) -> Posted {
        let covered: IntSet = cover.iter().map(|entry| entry.0).collect();
        if is_closed {
            ints.iter().try_for_each(|&int| self.within(Lit::TRUE, int, &covered))?;
        }
        let outside = covered.complement();
        let may_escape = |&int: &Int| {
            !IntSet::from_ranges(self.engine.state.ranges(int)).intersection(&outside).is_empty()
        };
        let is_exact = !ints.iter().any(may_escape);
        if self.is_lean {
            let cover = cover.iter().map(|&(value, amount)| ((ONLY_SCOPE, value), amount));
            return self.tally(always_present(ints), cover, is_exact).map(drop);
        }

        // The amounts add up to the number of variables, less those outside the cover.
        let (mut amounts, mut counted) = (Terms::new(), hashbrown::HashSet::new());
        for &(value, amount) in cover {
            let takes = |int: &Int| (1, self.engine.literal(int.equals(value)).into());
            let terms: Terms = ints.iter().map(takes).collect();
            let amount = self.amount(terms, amount)?;
            amounts.extend(counted.insert(value).then_some((1, amount)));
        }
        let total = self.sum(amounts, ints.len() as i64)?;
        if is_exact { self.equal(Lit::TRUE, total) } else { self.at_most(Lit::TRUE, total) }
    }

    /// Counts the members, and returns each key's amount. If it `is_exact`, each member has a key
    /// of the cover.
    pub(super) fn tally(
        &mut self,
        members: Box<[Member]>,
        cover: impl Iterator<Item = (Key, Amount)>,
        is_exact: bool,
    ) -> Posted<BTreeMap<Key, Int>> {
        let (total, mut amounts) = (members.len() as i64, BTreeMap::new());
        for (key, amount) in cover {
            let int = match amount {
                Amount::Exactly(variable) => self.int(variable),
                Amount::Between(low, high) if low.max(0) > high.min(total) => {
                    return Err(Failure::Infeasible);
                }
                Amount::Between(low, high) => self.engine.new_int(low.max(0), high.min(total)),
            };
            self.within(Lit::TRUE, int, &IntSet::range(0, total))?;
            if let Some(twin) = amounts.insert(key, int) {
                self.same(Lit::TRUE, twin, int)?;
            }
        }
        let others = self.engine.new_int(0, if is_exact { 0 } else { total });
        let by_slot: Box<[Int]> = amounts.values().copied().chain([others]).collect();
        self.at_most(Lit::TRUE, self.sum(by_slot.iter().map(|&it| (1, it)), total)?.negated())?;
        let counts = Counts::new(members, amounts.keys().copied().collect());
        self.engine.post(Tally::new(counts, by_slot));
        Ok(amounts)
    }

    /// An integer that equals the sum of the terms and meets the amount.
    fn amount(&mut self, terms: Terms, amount: Amount) -> Posted<Int> {
        let int = match amount {
            Amount::Exactly(variable) => self.int(variable),
            Amount::Between(low, high) => self.new_within(terms.iter().copied(), low, high)?,
        };
        self.equal(Lit::TRUE, self.sum(terms.into_iter().chain([(-1, int)]), 0)?)?;
        Ok(int)
    }

    /// Literals of which as many are true as the integers have different values.
    fn distinct_value_witnesses(&mut self, ints: &[Int]) -> Posted<Vec<Lit>> {
        let size = ints.iter().map(|&int| self.size(int)).fold(0, u64::saturating_add);
        if self.fits_clauses(size / ints.len().max(1) as u64, MOST_MEAN_VALUES) {
            let takers = self.takers_by_value(ints).into_iter();
            let lits =
                takers.map(|(_, takers)| takers.into_iter().map(|it| it.1).collect::<Vec<_>>());
            return lits.map(|lits| self.any(&lits)).collect();
        }
        let mut is_first = |index: usize| {
            let repeats = ints[..index].iter().map(|&earlier| self.is_same(earlier, ints[index]));
            let repeats = repeats.collect::<Posted<Vec<_>>>()?;
            Ok(!self.any(&repeats)?)
        };
        (0..ints.len()).map(&mut is_first).collect()
    }
}

pub(super) fn always_present(ints: &[Int]) -> Box<[Member]> {
    ints.iter().map(|&int| Member::present_if(Lit::TRUE, int)).collect()
}
