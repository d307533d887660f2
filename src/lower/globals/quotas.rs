//! Soft and open cardinality, which share one propagator on the literals of values.
//!
//! Open constraints with disjoint scopes are one closed constraint, whose values are the pairs of a
//! scope and a value (van Hoeve and Régin, *Open Constraints in a Closed World*).

use super::counting::always_present;
use crate::engine::{Atom, Int, Lit};
use crate::lower::{Lowering, Posted};
use crate::model::globals::{Amount, Measure, Quota, Quotas};
use crate::model::{IntSet, VarId};
use crate::propagators::{Counts, Member, ONLY_SCOPE, SoftCardinality, SoftTally};

/// The least and the most of whatever has no quota.
const UNLIMITED: (i64, i64) = (0, i64::MAX);

impl Lowering<'_> {
    pub(super) fn quotas(&mut self, constraint: &Quotas) -> Posted {
        match constraint {
            Quotas::Soft { variables, quotas, measure, violation } => {
                let (is_sum, violation) = (*measure == Measure::Values, self.int(*violation));
                let (ints, limits) = (self.ints(variables), Vec::from_iter(limits(quotas)));
                if self.is_lean {
                    let keys = quotas.iter().map(|quota| (ONLY_SCOPE, quota.value)).collect();
                    let counts = Counts::new(always_present(&ints), keys);
                    self.engine.post(SoftTally::new(counts, &limits, is_sum, violation));
                    return Ok(());
                }
                let arcs = |&int: &Int| Ok(possible(self.takes(int, quotas)?));
                let options = ints.iter().map(arcs).collect::<Posted<_>>()?;
                self.engine.post(SoftCardinality::new(options, &limits, is_sum, violation));
                Ok(())
            }
            Quotas::Open { members, scopes } if self.is_lean => self.open_tally(members, scopes),
            Quotas::Open { members, scopes } => self.open_cardinality(members, scopes),
        }
    }

    fn open_tally(&mut self, members: &[(VarId, VarId)], scopes: &[Box<[Quota]>]) -> Posted {
        for &(_, scope) in members {
            self.keep_within(self.int(scope), 0, scopes.len() + 1)?;
        }
        let member = |it: &(VarId, VarId)| Member { int: self.int(it.0), scope: self.int(it.1) };
        let members = members.iter().map(member).collect();
        let cover = scopes.iter().zip(1..).flat_map(|(quotas, scope)| {
            quotas.iter().map(move |it| ((scope, it.value), Amount::Between(it.least, it.most)))
        });
        self.tally(members, cover, false).map(drop)
    }

    fn open_cardinality(&mut self, members: &[(VarId, VarId)], scopes: &[Box<[Quota]>]) -> Posted {
        let limits: Vec<_> = scopes.iter().flat_map(|it| limits(it)).chain([UNLIMITED]).collect();
        let (mut options, mut takers) = (Vec::new(), vec![Vec::new(); limits.len()]);
        for &(variable, scope) in members {
            let arcs = possible(self.arcs_into(scopes, self.int(variable), self.int(scope))?);
            arcs.iter().for_each(|&(value, lit)| takers[value].push((1, Int::from(lit))));
            options.push(arcs);
        }
        // The sums see most failures sooner than the matchings do, and explain them better.
        for (terms, &(least, most)) in takers.into_iter().zip(&limits) {
            self.at_most(Lit::TRUE, self.sum(terms.iter().copied(), least)?.negated())?;
            self.at_most(Lit::TRUE, self.sum(terms, most)?)?;
        }
        self.engine.post(SoftCardinality::new(options, &limits, false, Int::constant(0)));
        Ok(())
    }

    /// For each scope in turn, that `int` is in it and [takes](Lowering::takes) each of its values;
    /// and last, that it is in none.
    fn arcs_into(&mut self, scopes: &[Box<[Quota]>], int: Int, scope: Int) -> Posted<Vec<Lit>> {
        self.within(Lit::TRUE, scope, &IntSet::range(0, scopes.len() as i64))?;
        let is_outside = self.engine.literal(scope.equals(0));
        let (mut arcs, mut by_scope) = (Vec::new(), Vec::new());
        for (quotas, number) in scopes.iter().zip(1..) {
            let (is_inside, takes) =
                (self.engine.literal(scope.equals(number)), self.takes(int, quotas)?);
            let own = takes.iter().map(|&lit| self.all(&[is_inside, lit]));
            let own = own.collect::<Posted<Vec<Lit>>>()?;
            self.clause(own.iter().copied().chain([!is_inside]))?;
            arcs.extend(&own);
            by_scope.push((quotas, own));
        }
        // A value needs an arc in some scope.
        let covered: IntSet = scopes.iter().flatten().map(|quota| quota.value).collect();
        let arcs_for = |value: Option<i64>| {
            by_scope.iter().map(move |(quotas, own)| {
                let position =
                    value.and_then(|it| quotas.binary_search_by_key(&it, |it| it.value).ok());
                own[position.unwrap_or(quotas.len())]
            })
        };
        for value in covered.values() {
            let supports = arcs_for(Some(value)).chain([is_outside]).map(Atom::from);
            self.clause(supports.chain([int.differs_from(value)]))?;
        }
        let may_be_uncovered = self.any(&arcs_for(None).chain([is_outside]).collect::<Vec<_>>())?;
        self.within(!may_be_uncovered, int, &covered)?;
        arcs.push(is_outside);
        Ok(arcs)
    }

    /// That `int` takes the value of each quota, and last, that it takes another.
    fn takes(&mut self, int: Int, quotas: &[Quota]) -> Posted<Vec<Lit>> {
        let mut lits: Vec<Lit> =
            quotas.iter().map(|quota| self.engine.literal(int.equals(quota.value))).collect();
        let covered: IntSet = quotas.iter().map(|quota| quota.value).collect();
        let is_covered = self.any(&lits)?;
        self.within(is_covered, int, &covered)?;
        self.within(!is_covered, int, &covered.complement())?;
        lits.push(!is_covered);
        Ok(lits)
    }
}

/// In the order of [`Lowering::takes`].
fn limits(quotas: &[Quota]) -> impl Iterator<Item = (i64, i64)> {
    quotas.iter().map(|quota| (quota.least, quota.most)).chain([UNLIMITED])
}

/// The literals that may be true, with their positions.
fn possible(lits: Vec<Lit>) -> Vec<(usize, Lit)> {
    lits.into_iter().enumerate().filter(|arc| arc.1 != Lit::FALSE).collect()
}
