//! Soft global cardinality, to domain consistency: the values' quotas are missed by at most
//! `violation` (Zanarini, Milano and Pesant, *Improved Algorithm for the Soft Global Cardinality
//! Constraint*).
//!
//! One maximum matching gives the least overflow above the upper quotas, and another the least
//! underflow below the lower ones. Assigning a value adds at most 1 to each. If no violation is
//! allowed, this is the hard constraint.

mod allotment;

use crate::engine::{Atom, Change, Conflict, Int, Lit, Priority, Propagator, State, Subscriptions};
use allotment::{Allotment, Arcs};

pub struct SoftCardinality {
    arcs: Arcs,
    /// The matching for the overflow, whose capacities are the upper quotas, and that for the
    /// underflow, whose capacities are the lower ones.
    allotments: [Allotment; 2],
    /// The size that each of the two matchings would need for a violation of 0.
    demands: [i64; 2],
    /// Whether the violation is the sum of the two, rather than the greater.
    is_sum: bool,
    violation: Int,
}

impl SoftCardinality {
    /// `options` has, by variable, the indices of its values with their literals, of which exactly
    /// one is true in a solution. `quotas` has the least and the most of each value.
    pub fn new(
        options: Vec<Vec<(usize, Lit)>>,
        quotas: &[(i64, i64)],
        is_sum: bool,
        violation: Int,
    ) -> Self {
        let arcs = Arcs::new(options, quotas.len());
        let (least, most): (Vec<i64>, Vec<i64>) = quotas.iter().copied().unzip();
        let demands = [arcs.of_variable.len() as i64, least.iter().sum()];
        let allotments = [most, least].map(|capacities| Allotment::new(capacities, &arcs));
        Self { arcs, allotments, demands, is_sum, violation }
    }

    /// The new lower bounds on the violation, each with its reason. `misses` has the overflow and
    /// the underflow.
    fn floors(&mut self, misses: [i64; 2], state: &State) -> Vec<(Atom, Vec<Atom>)> {
        let mut floors = Vec::new();
        for sides in self.parts() {
            let floor = self.violation.at_least(sides.iter().map(|&side| misses[side]).sum());
            if !state.holds(floor) {
                floors.push((floor, self.reason(sides, misses, [None; 2], state)));
            }
        }
        floors
    }

    /// The values that would push the violation over its upper bound, as negated literals, in
    /// groups that share a reason.
    fn removals(&mut self, misses: [i64; 2], state: &State) -> Vec<(Vec<Lit>, Vec<Atom>)> {
        let limit = state.upper(self.violation);
        let mut removals = Vec::new();
        for sides in self.parts() {
            let floor: i64 = sides.iter().map(|&side| misses[side]).sum();
            if limit < floor || limit - floor >= sides.len() as i64 {
                continue;
            }
            sides.iter().for_each(|&side| self.allotments[side].classify(&self.arcs, state));
            // Values of one component reach the same nodes, so they have the same cut.
            let mut costly = Vec::new();
            for (value, takers) in self.arcs.of_value.iter().enumerate() {
                for &(variable, lit) in takers.iter().filter(|it| !state.is_false(it.1)) {
                    let loss = |side| {
                        sides
                            .contains(&side)
                            .then(|| self.allotments[side].loss(variable, value))?
                    };
                    let losses = [loss(0), loss(1)];
                    if floor + losses.iter().flatten().count() as i64 > limit {
                        costly.push((losses, value, !lit));
                    }
                }
            }
            costly.sort_unstable();
            for group in costly.chunk_by(|a, b| a.0 == b.0) {
                let (losses, value, _) = group[0];
                let mut reason =
                    self.reason(sides, misses, losses.map(|it| it.and(Some(value))), state);
                reason.push(self.violation.at_most(limit));
                removals.push((group.iter().map(|it| it.2).collect(), reason));
            }
        }
        removals
    }

    /// The groups of matchings whose misses add up to a bound on the violation: both together if it
    /// is a sum, and each alone if it is a maximum.
    fn parts(&self) -> impl Iterator<Item = &'static [usize]> + use<> {
        let parts: &[&[usize]] = if self.is_sum { &[&[0, 1]] } else { &[&[0], &[1]] };
        parts.iter().copied()
    }

    /// Explains the misses of these matchings. Where one has a `chosen` value, the reason covers
    /// one more miss, for a variable that takes that value.
    fn reason(
        &mut self,
        sides: &[usize],
        misses: [i64; 2],
        chosen: [Option<usize>; 2],
        state: &State,
    ) -> Vec<Atom> {
        let mut reason = Vec::new();
        for &side in sides.iter().filter(|&&side| misses[side] > 0 || chosen[side].is_some()) {
            self.allotments[side].explain(chosen[side], &self.arcs, state, &mut reason);
        }
        reason
    }
}

impl Propagator for SoftCardinality {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.arcs.of_variable.iter().flatten().for_each(|arc| on.change(Change::True(!arc.1)));
        on.change(Change::Upper(self.violation));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let misses =
            [0, 1].map(|side| self.demands[side] - self.allotments[side].repair(&self.arcs, state));
        // An inference may remove an arc of either matching, so all reasons are built before the
        // first inference is made.
        let (floors, removals) = (self.floors(misses, state), self.removals(misses, state));
        state.spend(self.arcs.count * (4 + removals.len()));
        floors.into_iter().try_for_each(|(floor, reason)| state.imply(floor, reason))?;
        removals.into_iter().try_for_each(|(lits, reason)| state.imply_all(lits, reason))
    }
}
