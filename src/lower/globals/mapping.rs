//! Range and roots. An arc's literal says that a source counts and takes a value, which is the
//! paper's variable Y; clauses do the channelling of its Propag-Range.

use crate::engine::{Atom, Lit};
use crate::lower::{Lowering, Posted};
use crate::model::IntSet;
use crate::model::globals::{Mapping, MappingKind};
use crate::propagators::{Occurs, Vertex};

impl Lowering<'_> {
    pub(super) fn mapping(&mut self, mapping: &Mapping) -> Posted {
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

    fn require_arc(&mut self, vertex: &Vertex) -> Posted {
        self.clause(vertex.arcs.iter().map(|arc| Atom::from(arc.1)).chain([(!vertex.lit).into()]))
    }
}
