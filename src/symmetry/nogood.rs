//! Rewrites a learnt nogood into facts about points, which symmetries can map.

use smallvec::{SmallVec, smallvec};

use super::Group;
use super::facts::{Dictionary, Fact, Relation, Statement};
use super::group::Place;
use super::terms::Ceiling;
use crate::engine::{Atom, Basis, Engine, Int, Past};
use crate::model::{CaseDefinition, Pair};

/// No solution satisfies the `facts`, the `common` atoms and any one of the `pivots` together.
#[derive(Default)]
pub(super) struct Nogood {
    /// The facts that the backjump makes false. A bound that excludes several interchangeable
    /// values is split into one pivot for each value that it allows, because its image would be a
    /// set of values, for which there is no literal.
    pub pivots: Vec<Fact>,
    pub facts: Vec<Fact>,
    /// The atoms that no symmetry moves.
    pub common: Vec<Atom>,
    /// If the objective is a ceiling, the nogood only covers the solutions in which no variable
    /// below the ceiling exceeds this.
    pub highest_level: i64,
}

/// Reads the engine's nogoods in the terms of a group.
pub(super) struct Reader<'a> {
    pub group: &'a Group,
    pub dictionary: Dictionary<'a>,
    /// The group's ceiling, with the engine's integer for its top.
    pub ceiling: Option<(Ceiling, Int)>,
}

impl Reader<'_> {
    /// Reads the latest nogood, between `analyse` and `backjump`. Returns `None` if it depends on a
    /// decision that has no image.
    pub fn read(&self, basis: Basis, engine: &mut Engine) -> Option<Nogood> {
        let atoms = engine.nogood_over(basis, |atom| self.statement(atom).is_some())?;
        let root = engine.state.at_root();
        let (mut top, offset) =
            self.ceiling.map_or((0, 0), |(it, top)| (root.upper(top), it.offset));
        let mut nogood = Nogood::default();
        for (index, &atom) in atoms.iter().enumerate() {
            let statement = self.statement(atom)?;
            if self.is_on_ceiling(&statement) {
                top = top.min(statement.value);
            }
            if index == 0 {
                let after_backjump = engine.state.at_level(engine.backjump_level());
                nogood.pivots = self.pivots(statement, root, after_backjump);
                if nogood.pivots.is_empty() {
                    // No symmetry moves the pivot, so every image is satisfied after the backjump.
                    break;
                }
                continue;
            }
            for part in self.conjuncts(statement, root) {
                if self.is_moved(&part) {
                    self.add_facts(part, Relation::NotEqual, root, &mut nogood.facts);
                } else {
                    nogood.common.push(self.dictionary.atom_of(part));
                }
            }
        }
        Some(Nogood { highest_level: top.saturating_add(offset), ..nogood })
    }

    /// What an atom says of the model, provided that its image can be written as a conjunction of
    /// facts.
    fn statement(&self, atom: Atom) -> Option<Statement> {
        let statement = self.dictionary.statement(atom)?;
        let has_image = match self.dictionary.definition(statement.variable) {
            Some(definition) => {
                only_case(definition, statement).is_some()
                    || definition.otherwise.is_none_or(|value| statement.allows(value))
            }
            // Renaming values may lower the objective, so only upper bounds on a ceiling have
            // images.
            None => !self.is_on_ceiling(&statement) || statement.relation == Relation::AtMost,
        };
        has_image.then_some(statement)
    }

    /// Rewrites a statement as a conjunction over variables that the group knows. If it is about a
    /// defined variable, the result is the only case that it allows, or else the negation of each
    /// case that it excludes and the `root` hasn't ruled out already.
    fn conjuncts(&self, statement: Statement, root: Past) -> SmallVec<[Statement; 1]> {
        let Some(definition) = self.dictionary.definition(statement.variable) else {
            return smallvec![statement];
        };
        if let Some(case) = only_case(definition, statement) {
            return smallvec![Statement::of_pair(case, Relation::Equal)];
        }
        let excluded = definition.cases.iter().filter(|case| !statement.allows(case.1));
        (excluded.map(|case| Statement::of_pair(case.0, Relation::NotEqual)))
            .filter(|&it| !root.holds(self.dictionary.atom_of(it)))
            .collect()
    }

    /// Facts that each imply the statement, and that a symmetry moves.
    fn pivots(&self, statement: Statement, root: Past, after_backjump: Past) -> Vec<Fact> {
        let mut ways = self.conjuncts(statement, root);
        if let Some(definition) = self.dictionary.definition(statement.variable)
            && ways.len() != 1
        {
            let allowed = definition.cases.iter().filter(|case| statement.allows(case.1));
            ways = (allowed.map(|case| Statement::of_pair(case.0, Relation::Equal)))
                .filter(|&it| !after_backjump.holds(!self.dictionary.atom_of(it)))
                .collect();
        }
        let mut pivots = Vec::new();
        for way in ways.into_iter().filter(|way| self.is_moved(way)) {
            let first = pivots.len();
            self.add_facts(way, Relation::NotEqual, root, &mut pivots);
            if pivots.len() > first + 1 {
                pivots.truncate(first);
                self.add_facts(way, Relation::Equal, after_backjump, &mut pivots);
            }
        }
        pivots
    }

    fn is_moved(&self, statement: &Statement) -> bool {
        self.group.points.contains_key(&statement.variable)
    }

    fn is_on_ceiling(&self, statement: &Statement) -> bool {
        self.ceiling.is_some_and(|(ceiling, _)| ceiling.top == statement.variable)
    }

    /// Adds the facts for a statement. A bound on interchangeable values is spelt out value by
    /// value: as those that it allows if `spelling` is `Equal`, and as those that it excludes if it
    /// is `NotEqual`. Values that had already been removed in the `past` are left out.
    fn add_facts(
        &self,
        statement: Statement,
        spelling: Relation,
        past: Past,
        facts: &mut Vec<Fact>,
    ) {
        let Statement { variable, relation, value } = statement;
        let mut points = self.group.points[&variable].clone();
        if self.group.places[points.start as usize] == Place::Whole(variable) {
            facts.push(Fact { point: points.start, relation, value });
        } else if matches!(relation, Relation::Equal | Relation::NotEqual) {
            let point = points.find(|&point| self.dictionary.value(point) == value);
            facts.push(Fact::of_value(point.expect("a literal's value is possible"), relation));
        } else {
            let is_named = |&point: &_| {
                statement.allows(self.dictionary.value(point)) == (spelling == Relation::Equal)
                    && !past.holds(self.dictionary.atom(Fact::of_value(point, Relation::NotEqual)))
            };
            facts.extend(points.filter(is_named).map(|point| Fact::of_value(point, spelling)));
        }
    }
}

/// The case that has to hold if the statement on the defined variable does, if there is one.
fn only_case(definition: &CaseDefinition, statement: Statement) -> Option<Pair> {
    let mut allowed = definition.cases.iter().filter(|case| statement.allows(case.1));
    let allows_none = definition.otherwise.is_some_and(|value| statement.allows(value));
    match (allowed.next(), allowed.next()) {
        (Some(case), None) if !allows_none => Some(case.0),
        _ => None,
    }
}
