//! Soft and open cardinality, which share one propagator on the literals of values.
//!
//! Open constraints with disjoint scopes are one closed constraint, whose values are the pairs of a
//! scope and a value (van Hoeve and Régin, *Open Constraints in a Closed World*).

use super::counting::{always_present, tally};
use crate::engine::{Atom, Int, Lit};
use crate::lower::encoder::{Encoder, Encoding, Posted};
use crate::model::globals::{Amount, Measure, Quota, Quotas};
use crate::model::{IntSet, VarId};
use crate::propagators::{Counts, Member, ONLY_SCOPE, SoftCardinality, SoftTally};

/// The lower and upper limit for values that have no quota.
const UNLIMITED: (i64, i64) = (0, i64::MAX);

pub fn post(encoder: &mut Encoder, encoding: Encoding, constraint: &Quotas) -> Posted {
    match constraint {
        Quotas::Soft { variables, quotas, measure, violation } => {
            let (is_sum, violation) = (*measure == Measure::Values, encoder.int(*violation));
            let (ints, limits) = (encoder.ints(variables), Vec::from_iter(limits(quotas)));
            if encoding.is_lean() {
                let keys = quotas.iter().map(|quota| (ONLY_SCOPE, quota.value)).collect();
                let counts = Counts::new(always_present(&ints), keys);
                encoder.engine.post(SoftTally::new(counts, &limits, is_sum, violation));
                return Ok(());
            }
            let arcs = |&int: &Int| Ok(possible(quota_literals(encoder, int, quotas)?));
            let options = ints.iter().map(arcs).collect::<Posted<_>>()?;
            encoder.engine.post(SoftCardinality::new(options, &limits, is_sum, violation));
            Ok(())
        }
        Quotas::Open { members, scopes } if encoding.is_lean() => {
            open_tally(encoder, members, scopes)
        }
        Quotas::Open { members, scopes } => open_cardinality(encoder, members, scopes),
    }
}

fn open_tally(
    encoder: &mut Encoder,
    members: &[(VarId, VarId)],
    scopes: &[Box<[Quota]>],
) -> Posted {
    for &(_, scope) in members {
        encoder.keep_within(encoder.int(scope), 0, scopes.len() + 1)?;
    }
    let member = |it: &(VarId, VarId)| Member { int: encoder.int(it.0), scope: encoder.int(it.1) };
    let members = members.iter().map(member).collect();
    let cover = scopes.iter().zip(1..).flat_map(|(quotas, scope)| {
        quotas.iter().map(move |it| ((scope, it.value), Amount::Between(it.least, it.most)))
    });
    tally(encoder, members, cover, false).map(drop)
}

fn open_cardinality(
    encoder: &mut Encoder,
    members: &[(VarId, VarId)],
    scopes: &[Box<[Quota]>],
) -> Posted {
    let limits: Vec<_> = scopes.iter().flat_map(|it| limits(it)).chain([UNLIMITED]).collect();
    let (mut options, mut takers) = (Vec::new(), vec![Vec::new(); limits.len()]);
    for &(variable, scope) in members {
        let arcs = possible(arcs_into(encoder, scopes, encoder.int(variable), encoder.int(scope))?);
        arcs.iter().for_each(|&(value, lit)| takers[value].push((1, Int::from(lit))));
        options.push(arcs);
    }
    // The sums see most failures sooner than the matchings do, and explain them better.
    for (terms, &(least, most)) in takers.into_iter().zip(&limits) {
        encoder.at_most(Lit::TRUE, encoder.sum(terms.iter().copied(), least)?.negated())?;
        encoder.at_most(Lit::TRUE, encoder.sum(terms, most)?)?;
    }
    encoder.engine.post(SoftCardinality::new(options, &limits, false, Int::constant(0)));
    Ok(())
}

/// The literals of one member. For each scope in turn, they say that the member is in that scope
/// and takes each of its [values](quota_literals). The last says that it is in no scope.
fn arcs_into(
    encoder: &mut Encoder,
    scopes: &[Box<[Quota]>],
    int: Int,
    scope: Int,
) -> Posted<Vec<Lit>> {
    encoder.within(Lit::TRUE, scope, &IntSet::range(0, scopes.len() as i64))?;
    let is_outside = encoder.takes(scope, 0);
    let (mut arcs, mut by_scope) = (Vec::new(), Vec::new());
    for (quotas, number) in scopes.iter().zip(1..) {
        let (is_inside, takes) =
            (encoder.takes(scope, number), quota_literals(encoder, int, quotas)?);
        let own = takes.iter().map(|&lit| encoder.all(&[is_inside, lit]));
        let own = own.collect::<Posted<Vec<Lit>>>()?;
        encoder.clause(own.iter().copied().chain([!is_inside]))?;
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
        encoder.clause(supports.chain([int.differs_from(value)]))?;
    }
    let may_be_uncovered = encoder.any(&arcs_for(None).chain([is_outside]).collect::<Vec<_>>())?;
    encoder.within(!may_be_uncovered, int, &covered)?;
    arcs.push(is_outside);
    Ok(arcs)
}

/// A literal for `int` taking the value of each quota, and a last one for it taking any other
/// value.
fn quota_literals(encoder: &mut Encoder, int: Int, quotas: &[Quota]) -> Posted<Vec<Lit>> {
    let mut lits: Vec<Lit> = quotas.iter().map(|quota| encoder.takes(int, quota.value)).collect();
    let covered: IntSet = quotas.iter().map(|quota| quota.value).collect();
    let is_covered = encoder.any(&lits)?;
    encoder.within(is_covered, int, &covered)?;
    encoder.within(!is_covered, int, &covered.complement())?;
    lits.push(!is_covered);
    Ok(lits)
}

/// The limits of the quotas, in the order of [`quota_literals`].
fn limits(quotas: &[Quota]) -> impl Iterator<Item = (i64, i64)> {
    quotas.iter().map(|quota| (quota.least, quota.most)).chain([UNLIMITED])
}

/// The literals that may be true, with their positions.
fn possible(lits: Vec<Lit>) -> Vec<(usize, Lit)> {
    lits.into_iter().enumerate().filter(|arc| arc.1 != Lit::FALSE).collect()
}
