//! A learnt nogood in the form that symmetries apply to.

use super::Group;
use super::facts::{Dictionary, Fact, Relation, Statement};
use super::group::Place;
use super::terms::Ceiling;
use crate::engine::{Atom, Basis, Engine, Int, Past};

/// Atoms that no solution satisfies together with any one of the `pivots`.
#[derive(Default)]
pub(super) struct Nogood {
    /// What the backjump makes false. A bound that excludes several renamed values is split into
    /// those that it left, since its images would be no literals.
    pub pivots: Vec<Fact>,
    pub facts: Vec<Fact>,
    /// The atoms that no symmetry moves.
    pub common: Vec<Atom>,
    /// It holds for the solutions that have no value above this below the ceiling.
    pub highest_level: i64,
}

/// How nogoods are read.
pub(super) struct Reader<'a> {
    pub group: &'a Group,
    pub dictionary: Dictionary,
    /// The group's, with its top.
    pub ceiling: Option<(Ceiling, Int)>,
}

impl Reader<'_> {
    /// Between a conflict's analysis and its backjump. `None` if the nogood rests on a decision
    /// that has no image.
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
            if !self.group.points.contains_key(&statement.variable) {
                if index == 0 {
                    // Every image would be as false as the nogood itself.
                    break;
                }
                nogood.common.push(atom);
            } else if index == 0 {
                self.add_facts(statement, Relation::NotEqual, root, &mut nogood.pivots);
                if nogood.pivots.len() > 1 {
                    nogood.pivots.clear();
                    let after_backjump = engine.state.at_level(engine.backjump_level());
                    self.add_facts(statement, Relation::Equal, after_backjump, &mut nogood.pivots);
                }
            } else {
                self.add_facts(statement, Relation::NotEqual, root, &mut nogood.facts);
            }
        }
        Some(Nogood { highest_level: top.saturating_add(offset), ..nogood })
    }

    /// A renaming may lower the objective, so of a ceiling only upper bounds have images.
    fn statement(&self, atom: Atom) -> Option<Statement> {
        let statement = self.dictionary.statement(atom)?;
        (!self.is_on_ceiling(&statement) || statement.relation == Relation::AtMost)
            .then_some(statement)
    }

    fn is_on_ceiling(&self, statement: &Statement) -> bool {
        self.ceiling.is_some_and(|(ceiling, _)| ceiling.top == statement.variable)
    }

    /// A bound on renamed values is given by those that it allows, or by those that it excludes,
    /// as `spelling` says. Values that were gone in the `past` are left out.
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
