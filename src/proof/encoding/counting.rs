//! Constraints on how often values are taken.

use std::collections::BTreeMap;

use super::blocks::Pattern;
use super::encoder::{Encoder, vars};
use super::sum::{Lit, Sum, Var};
use crate::model::globals::{Amount, CountRelation, Counting, Measure, Quotas};
use crate::model::{IntSet, VarId};

/// Variables are compared value by value if they have on average at most 64 values each, and 4 more
/// for each other variable. Otherwise it takes fewer rows to compare them in pairs.
const FEW_VALUES: u128 = 64;
const VALUES_PER_VARIABLE: u128 = 4;

impl Encoder<'_> {
    pub fn counting(&mut self, constraint: &Counting) {
        match constraint {
            Counting::AllDifferent { variables, except, on_domains } => {
                self.all_different(&vars(variables), except, *on_domains);
            }
            Counting::Inverse { forward, backward } => {
                let [there, back] =
                    [(forward, backward), (backward, forward)].map(|(own, other)| {
                        let places = |&it| self.places(it, other.first, other.variables.len());
                        Vec::from_iter(own.variables.iter().map(places))
                    });
                for (i, places) in there.iter().enumerate() {
                    places
                        .iter()
                        .zip(&back)
                        .for_each(|(&it, back)| self.agree(Lit::TRUE, it, back[i]));
                }
            }
            Counting::Cardinality { variables, cover, is_closed } => {
                for &(value, amount) in cover {
                    let count = self.occurrences(variables, value);
                    match amount {
                        Amount::Exactly(amount) => self.equal(Lit::TRUE, count, amount),
                        Amount::Between(least, most) => self.between(least, count, most),
                    }
                }
                let values = cover.iter().map(|it| it.0).collect();
                variables
                    .iter()
                    .for_each(|&it| self.confine(Lit::constant(*is_closed), it.into(), &values));
            }
            &Counting::Count { ref variables, value, relation, limit } => {
                let count = Sum::of(variables.iter().map(|&it| self.is_equal(it, value)));
                match relation {
                    CountRelation::Equal => self.equal(Lit::TRUE, count, limit),
                    CountRelation::NotEqual => self.differ(Lit::TRUE, count, limit),
                    CountRelation::AtMost => self.at_most(Lit::TRUE, count, limit),
                    CountRelation::Less => self.at_most(Lit::TRUE, count + 1, limit),
                    CountRelation::AtLeast => self.at_most(Lit::TRUE, limit, count),
                    CountRelation::Greater => self.at_most(Lit::TRUE, limit, count - 1),
                }
            }
            Counting::Among { variables, set, count } => {
                let inside = Sum::of(variables.iter().map(|&it| self.is_in(it.into(), set)));
                self.equal(Lit::TRUE, inside, *count);
            }
            Counting::DistinctValues { variables, count } => {
                let distinct = self.distinct_values(&vars(variables));
                self.equal(Lit::TRUE, distinct, *count);
            }
        }
    }

    fn occurrences(&self, variables: &[VarId], value: i64) -> Sum {
        Sum::of(variables.iter().map(|&it| self.takes(it, value)))
    }

    fn between(&mut self, least: i64, sum: Sum, most: i64) {
        self.at_most(Lit::TRUE, least, sum.clone());
        self.at_most(Lit::TRUE, sum, most);
    }

    /// By value: the literals that say that a variable takes it. `None` if there are too many values.
    fn takers(&mut self, variables: &[Var]) -> Option<BTreeMap<i64, Vec<Lit>>> {
        let width = |&it: &Var| u128::from(self.bounds(it).1.abs_diff(self.bounds(it).0));
        let (count, values) = (variables.len() as u128, variables.iter().map(width).sum::<u128>());
        let are_few = values <= count * (FEW_VALUES + VALUES_PER_VARIABLE * count);
        (are_few && self.has_room(values as u64, 1)).then_some(())?;
        let mut takers = BTreeMap::<i64, Vec<Lit>>::new();
        for &var in variables {
            let (low, high) = self.bounds(var);
            (low..=high).for_each(|it| takers.entry(it).or_default().push(self.takes(var, it)));
        }
        Some(takers)
    }

    pub fn all_different(&mut self, variables: &[Var], except: &IntSet, on_domains: bool) {
        if let Some(takers) = self.takers(variables) {
            let (first, mut rows) = (self.rows.len(), BTreeMap::new());
            for (value, lits) in takers.into_iter().filter(|it| !except.contains(it.0)) {
                rows.insert(value, self.rows.len());
                self.row(Lit::TRUE, Sum::from(1) - Sum::of(lits));
            }
            if except.is_empty() {
                self.note(
                    first,
                    Pattern::AllDifferent { variables: variables.into(), rows, on_domains },
                );
            }
        } else if self.has_room(variables.len() as u64, variables.len()) {
            for (index, &var) in variables.iter().enumerate() {
                let counts = if except.is_empty() { Lit::TRUE } else { !self.is_in(var, except) };
                variables[..index].iter().for_each(|&other| self.differ(counts, var, other));
            }
        }
    }

    /// The values in use, or else the variables that differ from all before them.
    fn distinct_values(&mut self, variables: &[Var]) -> Sum {
        if let Some(takers) = self.takers(variables) {
            return Sum::of(takers.into_values().map(|lits| self.any(lits)));
        }
        let count = if self.has_room(variables.len() as u64, variables.len()) {
            variables.len()
        } else {
            0
        };
        Sum::of((0..count).map(|index| {
            let repeats = variables[..index].iter().map(|&it| self.is_equal(it, variables[index]));
            let repeats = Vec::from_iter(repeats);
            !self.any(repeats)
        }))
    }

    pub fn quotas(&mut self, constraint: &Quotas) {
        match constraint {
            Quotas::Soft { variables, quotas, measure, violation } => {
                let (mut overflow, mut underflow) = (Sum::default(), Sum::default());
                for quota in quotas {
                    let (over, under) =
                        (self.int(0, variables.len() as i64), self.int(0, quota.least));
                    let count = self.occurrences(variables, quota.value);
                    self.at_most(Lit::TRUE, count.clone() - over, quota.most);
                    self.at_most(Lit::TRUE, quota.least, count + under);
                    (overflow, underflow) = (overflow + over, underflow + under);
                }
                let totals = match measure {
                    Measure::Variables => vec![overflow, underflow],
                    Measure::Values => vec![overflow + underflow],
                };
                totals.into_iter().for_each(|it| self.at_most(Lit::TRUE, it, *violation));
            }
            Quotas::Open { members, scopes } => {
                let places =
                    Vec::from_iter(members.iter().map(|it| self.places(it.1, 0, scopes.len() + 1)));
                for (quotas, scope) in scopes.iter().zip(1..) {
                    for quota in quotas {
                        let counted = members.iter().zip(&places).map(|(member, places)| {
                            self.all([places[scope], self.takes(member.0, quota.value)])
                        });
                        let count = Sum::of(counted);
                        self.between(quota.least, count, quota.most);
                    }
                }
            }
        }
    }
}
