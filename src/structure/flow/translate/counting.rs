//! Constraints on how often values are taken. They all read the counts of a tally.

use super::{Translator, measured, nodes};
use crate::model::globals::{Amount, CountRelation, Counting, Indexed, Measure, Quota, Quotas};
use crate::model::{IntSet, Operation, VarId};
use crate::structure::flow::draft::distance;
use crate::structure::flow::formula::{Formula, Node, Outer, Sum};
use crate::structure::flow::measures::{EqualPairs, ValuesTaken};
use crate::structure::flow::patterns::Permutation;

/// Variables get a count for each of their values if there are at most 32 of those for each variable.
/// Beyond that, comparing a changed variable with all the others is cheaper than the memory.
const VALUES_PER_VARIABLE: u64 = 32;

impl Translator<'_, '_> {
    pub(super) fn counting(&mut self, constraint: &Counting) {
        match *constraint {
            Counting::AllDifferent { ref variables, ref except, .. } => {
                self.all_different(variables, except);
            }
            Counting::Inverse { ref forward, ref backward } => self.inverse(forward, backward),
            Counting::Cardinality { ref variables, ref cover, is_closed } => {
                let tally = self.tally(variables);
                for &(value, amount) in cover {
                    let count = self.draft.add(Formula::Count { tally, value });
                    match amount {
                        Amount::Exactly(amount) => self.draft.equate(amount, Sum::of(count, 0)),
                        Amount::Between(low, high) => self.draft.require_between(count, low, high),
                    }
                }
                let covered = IntSet::from_iter(cover.iter().map(|it| it.0));
                for &variable in variables.iter().filter(|_| is_closed) {
                    self.draft.penalise(distance(variable.into(), &covered));
                }
            }
            Counting::Count { ref variables, value, relation, limit } => {
                self.count(variables, value, relation, limit);
            }
            Counting::Among { ref variables, ref set, count } => {
                let is_among = variables.iter().map(|&variable| {
                    let distance = self.draft.add(distance(variable.into(), set));
                    self.draft.add(Sum::of(distance, 0).then(Outer::IsAtMostZero))
                });
                let total = Sum::total(is_among);
                self.draft.equate(count, total);
            }
            Counting::DistinctValues { ref variables, count } => {
                let Some(counts) = self.all_counts(variables, &IntSet::default()) else {
                    return self.draft.equate(count, measured(ValuesTaken, nodes(variables)));
                };
                let is_taken = counts.into_iter().map(|it| Sum::of(it, 0).then(Outer::IsNotZero));
                let total = Sum::total(is_taken.map(|it| self.draft.add(it)));
                self.draft.equate(count, total);
            }
        }
    }

    fn tally(&mut self, variables: &[VarId]) -> Node {
        variables.iter().for_each(|it| self.draft.variables[it.index()].is_counted = true);
        self.draft.add(Formula::Tally(variables.iter().map(|&it| (1, it.into())).collect()))
    }

    /// A count for each value that the variables can take, unless there are too many.
    fn all_counts(&mut self, variables: &[VarId], except: &IntSet) -> Option<Vec<Node>> {
        let ranges = variables.iter().flat_map(|&it| self.draft.model.domain(it).ranges());
        let values = IntSet::from_ranges(ranges.copied()).intersection(&except.complement());
        if values.size() > VALUES_PER_VARIABLE * variables.len() as u64 {
            self.afford(variables.len().pow(2) / 64);
            return None;
        }
        let tally = self.tally(variables);
        Some(values.values().map(|value| self.draft.add(Formula::Count { tally, value })).collect())
    }

    fn all_different(&mut self, variables: &[VarId], except: &IntSet) {
        self.draft.distinct.extend(except.is_empty().then(|| nodes(variables)));
        let Some(counts) = self.all_counts(variables, except) else {
            return self.draft.penalise(measured(EqualPairs(except.clone()), nodes(variables)));
        };
        for count in counts {
            self.draft.penalise(Sum::of(count, -1).then(Outer::Positive));
        }
    }

    /// One side is a permutation, and defines the other.
    fn inverse(&mut self, forward: &Indexed, backward: &Indexed) {
        let length = forward.variables.len();
        if length != backward.variables.len() {
            return self.draft.penalise(Sum::new([], 1));
        }
        let sides = [(forward, backward.first), (backward, forward.first)];
        let sides = sides.map(|(it, first)| Permutation { nodes: nodes(&it.variables), first });
        self.draft.inverses.push(sides);
        // A side stays if something else defines it, if it is a tour, or if the model branches on it.
        let claim = |side: &Indexed| {
            let known = side.variables.iter().map(|it| self.draft.variables[it.index()]);
            known.map(|it| (it.source.is_some(), it.is_successor, it.is_searched)).max()
        };
        let (kept, defined) = if claim(backward) > claim(forward) {
            (backward, forward)
        } else {
            (forward, backward)
        };
        kept.variables.iter().for_each(|&it| self.require_index(it, defined.first, length));
        self.all_different(&kept.variables, &IntSet::default());
        // With its position as each one's weight, the count of a value is where that value stands.
        let weighted = kept.variables.iter().zip(0..).map(|(&it, position)| (position, it.into()));
        let tally = self.draft.add(Formula::Tally(weighted.collect()));
        for (&variable, value) in defined.variables.iter().zip(defined.first..) {
            let position = self.draft.add(Formula::Count { tally, value });
            self.draft.equate(variable, Sum::of(position, kept.first));
        }
    }

    fn count(&mut self, variables: &[VarId], value: VarId, relation: CountRelation, limit: VarId) {
        let count = match self.draft.formula(value).constant() {
            Some(value) => {
                let tally = self.tally(variables);
                Sum::of(self.draft.add(Formula::Count { tally, value }), 0)
            }
            None => {
                let tests =
                    variables.iter().map(|&it| Sum::difference(it, value).then(Outer::IsZero));
                Sum::total(tests.map(|it| self.draft.add(it)))
            }
        };
        let surplus = count.clone().with(-1, limit);
        match relation {
            CountRelation::Equal => self.draft.equate(limit, count),
            CountRelation::NotEqual => self.draft.penalise(surplus.then(Outer::IsZero)),
            CountRelation::AtMost => self.draft.require_at_most_zero(surplus),
            CountRelation::Less => self.draft.require_at_most_zero(surplus.plus(1)),
            CountRelation::AtLeast => self.draft.require_at_most_zero(surplus.times(-1)),
            CountRelation::Greater => self.draft.require_at_most_zero(surplus.times(-1).plus(1)),
        }
    }

    pub(super) fn quotas(&mut self, constraint: &Quotas) {
        match constraint {
            Quotas::Soft { variables, quotas, measure, violation } => {
                let (tally, mut over, mut under) = (self.tally(variables), Vec::new(), Vec::new());
                for &Quota { value, least, most } in quotas {
                    let count = self.draft.add(Formula::Count { tally, value });
                    over.push(self.draft.add(Sum::of(count, -most).then(Outer::Positive)));
                    under.push(
                        self.draft.add(Sum::of(count, -least).times(-1).then(Outer::Positive)),
                    );
                }
                let totals = match measure {
                    Measure::Variables => vec![over, under],
                    Measure::Values => vec![[over, under].concat()],
                };
                for misses in totals {
                    self.draft.require_at_most_zero(Sum::total(misses).with(-1, *violation));
                }
            }
            Quotas::Open { members, scopes } => {
                members
                    .iter()
                    .for_each(|it| self.draft.require_between(it.1, 0, scopes.len() as i64));
                for (quotas, scope) in scopes.iter().zip(1..) {
                    if self.afford(0) {
                        self.open_quotas(members, scope, quotas);
                    }
                }
            }
        }
    }

    /// A member is tallied under the number of its value's quota, or under 0 if it isn't in the scope.
    fn open_quotas(&mut self, members: &[(VarId, VarId)], scope: i64, quotas: &[Quota]) {
        let key = |&(variable, its_scope): &(VarId, VarId)| {
            let number = self.number_among(variable, quotas.iter().map(|it| it.value));
            let is_inside = self.draft.add(Sum::of(its_scope, -scope).then(Outer::IsZero));
            (1, self.draft.add(Formula::Arithmetic(Operation::Times, [number, is_inside])))
        };
        let keys = members.iter().map(key).collect();
        let tally = self.draft.add(Formula::Tally(keys));
        for (quota, value) in quotas.iter().zip(1..) {
            let count = self.draft.add(Formula::Count { tally, value });
            self.draft.require_between(count, quota.least, quota.most);
        }
    }
}
