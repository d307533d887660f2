//! Keeping the features and the soft precedences that can be put in one order.

use super::Edge;
use super::family::{Family, total};
use super::graphs::peels_completely;
use crate::model::{Assignment, VarId};

/// What is kept forms no cycle, and weighs `value`. No weight is negative.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SoftPrecedence {
    /// Each feature's weight, and whether it is kept.
    pub features: Box<[(i64, VarId)]>,
    /// These hold between any two features that are kept.
    pub hard: Box<[(usize, usize)]>,
    /// Each with its weight. One that is chosen needs both of its features.
    pub soft: Box<[(i64, Edge)]>,
    /// Row by row, a strict partial order on the kept features. It contains their hard
    /// precedences, and of the soft ones exactly the chosen.
    pub before: Option<Box<[VarId]>>,
    pub value: VarId,
}

impl SoftPrecedence {
    fn is_ordered_by(&self, before: &[VarId], next: &[Vec<usize>], values: &Assignment) -> bool {
        let count = self.features.len();
        let precedes = |a: usize, b: usize| values[before[a * count + b]] != 0;
        let is_lawful = |a: usize, b: usize| {
            a != b
                && [a, b].iter().all(|&feature| values[self.features[feature].1] != 0)
                && (0..count).all(|c| !precedes(b, c) || precedes(a, c))
        };
        (0..count).all(|a| (0..count).all(|b| !precedes(a, b) || is_lawful(a, b)))
            && (0..count).all(|a| next[a].iter().all(|&b| precedes(a, b)))
            && self.soft.iter().all(|(_, it)| (values[it.chosen] != 0) == precedes(it.from, it.to))
    }
}

impl Family for SoftPrecedence {
    fn holds(&self, values: &Assignment) -> bool {
        let is_kept = |feature: usize| values[self.features[feature].1] != 0;
        let chosen = self.soft.iter().filter(|it| values[it.1.chosen] != 0);
        let hard = self.hard.iter().copied().filter(|&(from, to)| is_kept(from) && is_kept(to));
        let mut next = vec![Vec::new(); self.features.len()];
        for (from, to) in hard.chain(chosen.map(|(_, edge)| (edge.from, edge.to))) {
            if !is_kept(from) || !is_kept(to) {
                return false;
            }
            next[from].push(to);
        }
        let soft = self.soft.iter().map(|&(weight, edge)| (weight, edge.chosen));
        let weights = self.features.iter().copied().chain(soft);
        let weight: i128 = weights.map(|(weight, it)| i128::from(weight * values[it])).sum();
        weight == values[self.value].into()
            && peels_completely(&next)
            && self.before.as_ref().is_none_or(|before| self.is_ordered_by(before, &next, values))
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        let features = self.features.iter_mut().map(|feature| &mut feature.1);
        let soft = self.soft.iter_mut().map(|(_, edge)| &mut edge.chosen);
        let before = self.before.iter_mut().flatten();
        features.chain(soft).chain(before).chain([&mut self.value]).for_each(visit);
    }

    fn largest_constant(&self) -> i128 {
        total(self.features.iter().map(|it| it.0)) + total(self.soft.iter().map(|it| it.0))
    }
}
