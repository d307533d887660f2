//! `range` and `roots`, as a bipartite graph from variables to values. An arc's literal says that
//! the variable's index is in the first set and that the variable takes the value. Clauses tie the
//! arcs to both sets, and `range` also gets a propagator that matches each required value to a
//! variable of its own.

use super::counting::tally;
use crate::engine::{Atom, Int, Lit};
use crate::lower::encoder::{Encoder, Encoding, Posted};
use crate::lower::set_tests::{members, within_hull};
use crate::model::IntSet;
use crate::model::globals::{Amount, Mapping, MappingKind};
use crate::propagators::{Member, Membership, Memberships, ONLY_SCOPE, Occurs, Vertex};

pub fn post(encoder: &mut Encoder, encoding: Encoding, mapping: &Mapping) -> Posted {
    if encoding.is_lean() {
        return lean_mapping(encoder, mapping);
    }
    let universe: IntSet = mapping.targets.iter().map(|target| target.0).collect();
    let mut values: Vec<Vertex> = mapping
        .targets
        .iter()
        .map(|it| Vertex { lit: encoder.lit(it.1), arcs: Vec::new() })
        .collect();
    let mut sources = Vec::new();
    for (source, &(variable, is_in)) in mapping.sources.iter().enumerate() {
        let (int, counts) = (encoder.int(variable), encoder.lit(is_in));
        encoder.within(counts, int, &universe)?;
        let mut arcs = Vec::new();
        for (value, vertex) in values.iter_mut().enumerate() {
            let takes = encoder.takes(int, mapping.targets[value].0);
            if mapping.kind == MappingKind::Roots {
                encoder.clause([!takes, !vertex.lit, counts])?;
            }
            let arc = encoder.all(&[counts, takes])?;
            if arc != Lit::FALSE {
                encoder.implication(arc, vertex.lit)?;
                vertex.arcs.push((source, arc));
                arcs.push((value, arc));
            }
        }
        sources.push(Vertex { lit: counts, arcs });
    }
    sources.iter().try_for_each(|source| require_arc(encoder, source))?;
    if mapping.kind == MappingKind::Range {
        values.iter().try_for_each(|value| require_arc(encoder, value))?;
        encoder.engine.post(Occurs::new(values, sources));
    }
    Ok(())
}

/// A variable whose index is in the first set takes a value of the second. For `roots`, the other
/// variables don't. For `range`, a value is in the second set exactly if its count is at least 1.
fn lean_mapping(encoder: &mut Encoder, mapping: &Mapping) -> Posted {
    let sources: Box<[(Int, Lit)]> =
        mapping.sources.iter().map(|it| (encoder.int(it.0), encoder.lit(it.1))).collect();
    let mut memberships = Vec::new();
    for &(int, counts) in &sources {
        let test = Membership { condition: counts, int, is_in: true };
        within_hull(encoder, test, &mapping.targets)?;
        memberships.push(test);
        if mapping.kind == MappingKind::Roots {
            memberships.push(Membership { condition: !counts, int, is_in: false });
        }
    }
    let targets = members(encoder, &mapping.targets);
    encoder.engine.post(Memberships::new(targets, memberships.into()));
    if mapping.kind == MappingKind::Roots {
        return Ok(());
    }
    let cover = mapping.targets.iter().map(|it| ((ONLY_SCOPE, it.0), Amount::Between(0, i64::MAX)));
    let is_exact = sources.iter().all(|source| source.1 == Lit::TRUE);
    let present = sources.iter().map(|&(int, counts)| Member::present_if(counts, int));
    let amounts = tally(encoder, present.collect(), cover, is_exact)?;
    amounts.values().zip(&mapping.targets).try_for_each(|(amount, target)| {
        let (is_in, occurs) = (encoder.lit(target.1), encoder.engine.literal(amount.at_least(1)));
        encoder.agree_if(Lit::TRUE, is_in, occurs)
    })
}

/// A vertex whose literal is true needs one of its arcs.
fn require_arc(encoder: &mut Encoder, vertex: &Vertex) -> Posted {
    encoder.clause(vertex.arcs.iter().map(|arc| Atom::from(arc.1)).chain([(!vertex.lit).into()]))
}
