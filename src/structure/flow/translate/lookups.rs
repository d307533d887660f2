//! Lookups in arrays, by an index or by a value.

use std::sync::Arc;

use super::{Translator, nodes};
use crate::model::VarId;
use crate::structure::flow::formula::{Formula, Node, Outer, Sum, clamped};

/// Scanning this many entries of an array takes as long as translating one operand.
const ENTRIES_PER_OPERAND: usize = 32;

impl<'a> Translator<'a, '_> {
    /// `array[index]`, with a penalty if there is no such entry.
    pub(super) fn element(&mut self, index: VarId, first: i64, array: &'a [VarId]) -> Formula {
        self.require_index(index, first, array.len());
        if array.is_empty() {
            return Sum::default().into();
        }
        let (model, range) = (self.draft.model, self.draft.range(index));
        let [from, to] =
            [range.low, range.high].map(|it| clamped(it.saturating_sub(first), array.len()));
        self.afford((to - from) / ENTRIES_PER_OPERAND);
        let values = || array.iter().map(|&it| model.domain(it).fixed()).collect();
        if let Some(values) = self.constants.entry(array.as_ptr()).or_insert_with(values) {
            return Sum::of(index, -first).then(Outer::Table(Arc::clone(values))).into();
        }
        // Depending on entries that the index can't reach would make cycles where there are none.
        let (reached, draft) = (&array[from..=to], &mut *self.draft);
        let array = *self
            .arrays
            .entry(reached)
            .or_insert_with(|| draft.add(Formula::Array(nodes(reached))));
        Formula::Lookup { array, index: index.into(), first: first + from as i64 }
    }

    pub(super) fn require_index(&mut self, index: VarId, first: i64, length: usize) {
        self.draft.require_between(index, first, first.saturating_add(length as i64 - 1));
    }

    /// The entry at an index, which the caller keeps within the array.
    pub(super) fn lookup(&mut self, index: Node, first: i64, entries: Box<[Node]>) -> Formula {
        if entries.is_empty() {
            return Sum::default().into();
        }
        Formula::Lookup { array: self.draft.add(Formula::Array(entries)), index, first }
    }

    /// 1 for the first of some ascending values, 2 for the second, and so on. 0 for any other value.
    pub(super) fn number_among(
        &mut self,
        variable: VarId,
        values: impl Iterator<Item = i64>,
    ) -> Node {
        let (mut breakpoints, mut numbers) = (Vec::new(), vec![0]);
        for (value, number) in values.zip(1..) {
            breakpoints.extend([value, value.saturating_add(1)]);
            numbers.extend([number, 0]);
        }
        let rank = self.draft.add(Sum::of(variable, 0).then(Outer::Rank(breakpoints.into())));
        self.afford(numbers.len());
        self.draft.add(Sum::of(rank, 0).then(Outer::Table(numbers.into())))
    }

    /// The Boolean that goes with the variable's value, or false if there is none.
    pub(super) fn member(&mut self, variable: VarId, members: &[(i64, VarId)]) -> Formula {
        let number = self.number_among(variable, members.iter().map(|it| it.0));
        let absent = self.draft.constant(0);
        let entries = [absent].into_iter().chain(members.iter().map(|it| it.1.into()));
        self.lookup(number, 0, entries.collect())
    }
}
