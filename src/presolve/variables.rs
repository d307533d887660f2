//! The domains as presolve narrows them, and which variables are known to be equal.

use super::Infeasible;
use crate::graph::UnionFind;
use crate::model::{Constraint, IntSet, Literal, VarId};

pub(super) struct Variables {
    /// Meaningful for representatives only. None is empty.
    domains: Vec<IntSet>,
    classes: UnionFind,
    changes: usize,
}

impl Variables {
    pub fn new(domains: Vec<IntSet>) -> Result<Self, Infeasible> {
        if domains.iter().any(IntSet::is_empty) {
            return Err(Infeasible);
        }
        Ok(Self { classes: UnionFind::new(domains.len()), domains, changes: 0 })
    }

    /// How many times a domain has shrunk or two variables have merged.
    pub fn changes(&self) -> usize {
        self.changes
    }

    /// Replaces a constraint's variables by their representatives.
    pub fn rename(&mut self, constraint: &mut Constraint) {
        constraint.visit_variables(&mut |variable| *variable = self.representative(*variable));
    }

    /// The domain of a representative.
    pub fn domain(&self, variable: VarId) -> &IntSet {
        &self.domains[variable.index()]
    }

    /// The lower and the upper bound, where there is one.
    pub fn bounds(&self, variable: VarId) -> (Option<i64>, Option<i64>) {
        let (low, high) = self.domain(variable).bounds().expect("no domain is empty");
        ((low != IntSet::NO_LOWER).then_some(low), (high != IntSet::NO_UPPER).then_some(high))
    }

    pub fn truth(&self, literal: Literal) -> Option<bool> {
        self.domain(literal.variable).fixed().map(|value| (value != 0) != literal.negated)
    }

    pub fn make_true(&mut self, literal: Literal) -> Result<(), Infeasible> {
        self.restrict(literal.variable, &IntSet::single((!literal.negated).into()))
    }

    pub fn restrict(&mut self, variable: VarId, allowed: &IntSet) -> Result<(), Infeasible> {
        let variable = self.representative(variable);
        let domain = &mut self.domains[variable.index()];
        let narrowed = domain.intersection(allowed);
        if narrowed != *domain {
            *domain = narrowed;
            self.changes += 1;
        }
        if domain.is_empty() { Err(Infeasible) } else { Ok(()) }
    }

    /// Narrows a domain to bounds that may be missing. A bound beyond 64 bits is left out.
    pub fn bound(
        &mut self,
        variable: VarId,
        low: Option<i128>,
        high: Option<i128>,
    ) -> Result<(), Infeasible> {
        let usable = |bound: Option<i128>| {
            i64::try_from(bound?)
                .ok()
                .filter(|it| it.unsigned_abs() < IntSet::NO_UPPER.unsigned_abs())
        };
        let (low, high) =
            (usable(low).unwrap_or(IntSet::NO_LOWER), usable(high).unwrap_or(IntSet::NO_UPPER));
        match self.domain(variable).bounds() {
            Some((from, to)) if low <= from && to <= high => Ok(()),
            _ => self.restrict(variable, &IntSet::range(low, high)),
        }
    }

    pub fn merge(&mut self, a: VarId, b: VarId) -> Result<(), Infeasible> {
        let (a, b) = (self.representative(a), self.representative(b));
        if a != b {
            let common = self.domain(a).intersection(self.domain(b));
            self.classes.join(a.index(), b.index());
            self.changes += 1;
            self.restrict(a, &common)?;
        }
        Ok(())
    }

    /// By variable: its representative, and its domain. One that was merged away becomes 0.
    pub fn finish(mut self) -> (Vec<VarId>, Vec<IntSet>) {
        let variables = (0..self.domains.len()).map(VarId::new);
        let representatives: Vec<VarId> = variables.map(|it| self.representative(it)).collect();
        for (index, representative) in representatives.iter().enumerate() {
            if representative.index() != index {
                self.domains[index] = IntSet::single(0);
            }
        }
        (representatives, self.domains)
    }

    fn representative(&mut self, variable: VarId) -> VarId {
        VarId::new(self.classes.find(variable.index()))
    }
}
