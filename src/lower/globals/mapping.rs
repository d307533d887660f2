//! Range and roots. An arc's literal says that a source counts and takes a value, which is the
//! paper's variable Y; clauses do the channelling of its Propag-Range.

use crate::engine::{Atom, Int, Lit};
use crate::lower::{Lowering, Posted};
use crate::model::IntSet;
use crate::model::globals::{Amount, Mapping, MappingKind};
use crate::propagators::{Member, Membership, Memberships, ONLY_SCOPE, Occurs, Vertex};

impl Lowering<'_> {
    pub(super) fn mapping(&mut self, mapping: &Mapping) -> Posted {
        if self.is_lean {
            return self.lean_mapping(mapping);
        }
        let universe: IntSet = mapping.targets.iter().map(|target| target.0).collect();
        let mut values: Vec<Vertex> = mapping
            .targets
            .iter()
            .map(|it| Vertex { lit: self.lit(it.1), arcs: Vec::new() })
            .collect();
        let mut sources = Vec::new();
        for (source, &(variable, is_in)) in mapping.sources.iter().enumerate() {
            let (int, counts) = (self.int(variable), self.lit(is_in));
            self.within(counts, int, &universe)?;
            let mut arcs = Vec::new();
            for (value, vertex) in values.iter_mut().enumerate() {
                let takes = self.engine.literal(int.equals(mapping.targets[value].0));
                if mapping.kind == MappingKind::Roots {
                    self.clause([!takes, !vertex.lit, counts])?;
                }
                let arc = self.all(&[counts, takes])?;
                if arc != Lit::FALSE {
                    self.implication(arc, vertex.lit)?;
                    vertex.arcs.push((source, arc));
                    arcs.push((value, arc));
                }
            }
            sources.push(Vertex { lit: counts, arcs });
        }
        sources.iter().try_for_each(|source| self.require_arc(source))?;
        if mapping.kind == MappingKind::Range {
            values.iter().try_for_each(|value| self.require_arc(value))?;
            self.engine.post(Occurs::new(values, sources));
        }
        Ok(())
    }

    /// Each source that counts is a member. With roots the others aren't, and a range has only the
    /// values that a tally finds.
    fn lean_mapping(&mut self, mapping: &Mapping) -> Posted {
        let sources: Box<[(Int, Lit)]> =
            mapping.sources.iter().map(|it| (self.int(it.0), self.lit(it.1))).collect();
        let mut memberships = Vec::new();
        for &(int, counts) in &sources {
            self.within_hull(counts, int, &mapping.targets)?;
            memberships.push(Membership { condition: counts, int, is_in: true });
            if mapping.kind == MappingKind::Roots {
                memberships.push(Membership { condition: !counts, int, is_in: false });
            }
        }
        let targets = self.members(&mapping.targets);
        self.engine.post(Memberships::new(targets, memberships.into()));
        if mapping.kind == MappingKind::Roots {
            return Ok(());
        }
        let cover =
            mapping.targets.iter().map(|it| ((ONLY_SCOPE, it.0), Amount::Between(0, i64::MAX)));
        let is_exact = sources.iter().all(|source| source.1 == Lit::TRUE);
        let members = sources.iter().map(|&(int, counts)| Member::present_if(counts, int));
        let amounts = self.tally(members.collect(), cover, is_exact)?;
        amounts.values().zip(&mapping.targets).try_for_each(|(amount, target)| {
            let (is_in, occurs) = (self.lit(target.1), self.engine.literal(amount.at_least(1)));
            self.agree_if(Lit::TRUE, is_in, occurs)
        })
    }

    fn require_arc(&mut self, vertex: &Vertex) -> Posted {
        self.clause(vertex.arcs.iter().map(|arc| Atom::from(arc.1)).chain([(!vertex.lit).into()]))
    }
}
