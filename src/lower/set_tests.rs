//! Memberships and comparisons of sets, in a model that has too many for clauses on each element.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::encoder::{Encoder, Posted};
use crate::engine::Lit;
use crate::model::{IntSet, Model, SetComparison, SetId, VarId};
use crate::propagators::{Members, Membership, Memberships, SetRelation, SetTest, SetTests};

/// Collects the lean tests for two kinds of propagator, which each watch a set only once.
#[derive(Default)]
pub struct LeanSets {
    /// By the number of the set.
    memberships: BTreeMap<usize, Vec<Membership>>,
    tests: Vec<(Lit, [SetId; 2], SetRelation)>,
}

impl LeanSets {
    /// If the test's condition is true, its integer is in the set or outside it, as the test says.
    pub fn member(
        &mut self,
        encoder: &mut Encoder,
        model: &Model,
        set: SetId,
        test: Membership,
    ) -> Posted {
        self.memberships.entry(set.index()).or_default().push(test);
        if test.is_in { within_hull(encoder, test, &model.set(set).members) } else { Ok(()) }
    }

    /// `condition → comparison` if it `holds`, and otherwise `condition → ¬comparison`.
    pub fn compare(
        &mut self,
        condition: Lit,
        sets: [SetId; 2],
        comparison: SetComparison,
        holds: bool,
    ) {
        let [left, right] = sets;
        let mut add = |sets, relation| self.tests.push((condition, sets, relation));
        match (comparison, holds) {
            (SetComparison::Equal, true) | (SetComparison::NotEqual, false) => {
                add([left, right], SetRelation::Subset);
                add([right, left], SetRelation::Subset);
            }
            (SetComparison::Equal | SetComparison::NotEqual, _) => {
                add([left, right], SetRelation::NotEqual);
            }
            (SetComparison::Subset, true) => add([left, right], SetRelation::Subset),
            (SetComparison::Subset, false) => add([left, right], SetRelation::NotSubset),
            (SetComparison::Less, true) => add([left, right], SetRelation::Less),
            (SetComparison::Less, false) => add([right, left], SetRelation::LessOrEqual),
            (SetComparison::LessOrEqual, true) => add([left, right], SetRelation::LessOrEqual),
            (SetComparison::LessOrEqual, false) => add([right, left], SetRelation::Less),
        }
    }

    pub fn finish(self, encoder: &mut Encoder, model: &Model) {
        let Self { memberships, tests } = self;
        for (set, memberships) in memberships {
            let set = members(encoder, &model.set(SetId::new(set)).members);
            encoder.engine.post(Memberships::new(set, memberships.into()));
        }
        let (mut numbers, mut sets) = (HashMap::new(), Vec::new());
        let mut number = |set: SetId| {
            *numbers.entry(set).or_insert_with(|| {
                sets.push(members(encoder, &model.set(set).members));
                sets.len() - 1
            })
        };
        let test = |(condition, pair, relation): (Lit, [SetId; 2], SetRelation)| SetTest {
            condition,
            sets: pair.map(&mut number),
            relation,
        };
        let tests: Box<[SetTest]> = tests.into_iter().map(test).collect();
        if !tests.is_empty() {
            encoder.engine.post(SetTests::new(sets.into(), tests));
        }
    }
}

pub fn members(encoder: &mut Encoder, members: &[(i64, VarId)]) -> Members {
    Members(members.iter().map(|&(element, member)| (element, encoder.lit(member))).collect())
}

/// If the test's condition is true, its integer lies between the first and the last element. Clauses
/// for the gaps between the elements would be repeated for every test, which is what lean avoids.
pub fn within_hull(encoder: &mut Encoder, test: Membership, members: &[(i64, VarId)]) -> Posted {
    let ends = members.first().zip(members.last());
    let hull = ends.map_or(IntSet::default(), |(first, last)| IntSet::range(first.0, last.0));
    encoder.within(test.condition, test.int, &hull)
}
