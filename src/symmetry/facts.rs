//! Translates the engine's atoms into facts about the group's points, and back.

use hashbrown::HashMap;

use super::Group;
use super::group::{Place, Point};
use crate::engine::{Atom, Base, Int, State};
use crate::model::{CaseDefinition, Pair, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    AtLeast,
    AtMost,
    Equal,
    NotEqual,
}

/// A comparison of a point's variable with `value`. If the point stands for one value of its
/// variable, `value` counts from there, so 0 means that very value. A symmetry maps a fact by
/// changing only its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fact {
    pub point: Point,
    pub relation: Relation,
    pub value: i64,
}

impl Fact {
    /// Compares a variable with the value that its point stands for.
    pub fn of_value(point: Point, relation: Relation) -> Self {
        Self { point, relation, value: 0 }
    }
}

/// What an atom says of a variable of the model.
#[derive(Clone, Copy)]
pub(super) struct Statement {
    pub variable: VarId,
    pub relation: Relation,
    pub value: i64,
}

impl Statement {
    pub fn of_pair((variable, value): Pair, relation: Relation) -> Self {
        Self { variable, relation, value }
    }

    pub fn allows(&self, value: i64) -> bool {
        match self.relation {
            Relation::AtLeast => value >= self.value,
            Relation::AtMost => value <= self.value,
            Relation::Equal => value == self.value,
            Relation::NotEqual => value != self.value,
        }
    }
}

impl Relation {
    #[inline]
    fn atom(self, int: Int, value: i64) -> Atom {
        match self {
            Self::AtLeast => int.at_least(value),
            Self::AtMost => int.at_most(value),
            Self::Equal => int.equals(value),
            Self::NotEqual => int.differs_from(value),
        }
    }
}

/// Translates between atoms, statements and facts. It covers the variables that the group knows,
/// and those that presolve has defined in terms of them.
pub(super) struct Dictionary<'a> {
    /// By variable of the model.
    ints: Vec<Int>,
    /// By point of a variable: the variable, and the value that facts count from.
    points: Vec<(Int, i64)>,
    /// By integer and by Boolean of the engine: a variable of the model that is a view of it.
    integers: Vec<Option<VarId>>,
    booleans: Vec<Option<VarId>>,
    /// The definitions of the variables that were added after the group was found, and that depend
    /// on a variable which it moves.
    definitions: HashMap<VarId, &'a CaseDefinition>,
}

impl<'a> Dictionary<'a> {
    pub fn new(
        group: &Group,
        definitions: &'a [CaseDefinition],
        ints: &[Int],
        state: &State,
    ) -> Self {
        let points = group.places.iter().map_while(|place| match *place {
            Place::Whole(variable) => Some((ints[variable.index()], 0)),
            Place::Value(variable, value) => Some((ints[variable.index()], value)),
            Place::Level(_) => None,
        });
        let is_usable = |variable| {
            group.knows(variable) && group.ceiling.is_none_or(|ceiling| ceiling.top != variable)
        };
        let defined = definitions.iter().filter(|it| it.sources().all(is_usable));
        let known = (0..ints.len()).map(VarId::new).filter(|&it| group.knows(it));
        let mut integers = vec![None; state.integer_count()];
        let mut booleans = vec![None; state.boolean_count()];
        for variable in known.chain(defined.clone().map(|it| it.variable)) {
            let owner = match ints[variable.index()].base {
                Base::Var(var) => &mut integers[var.integer()],
                Base::Lit(lit) => &mut booleans[lit.boolean()],
            };
            owner.get_or_insert(variable);
        }
        let moved = defined.filter(|it| it.sources().any(|it| group.points.contains_key(&it)));
        let definitions = moved.map(|it| (it.variable, it)).collect();
        Self { ints: ints.to_vec(), points: points.collect(), integers, booleans, definitions }
    }

    #[inline]
    pub fn atom(&self, Fact { point, relation, value }: Fact) -> Atom {
        let (int, origin) = self.points[point as usize];
        relation.atom(int, origin + value)
    }

    pub fn atom_of(&self, Statement { variable, relation, value }: Statement) -> Atom {
        relation.atom(self.ints[variable.index()], value)
    }

    /// The definition through which a variable has to be read, if it needs one.
    pub fn definition(&self, variable: VarId) -> Option<&'a CaseDefinition> {
        self.definitions.get(&variable).copied()
    }

    /// The value that a point stands for.
    pub fn value(&self, point: Point) -> i64 {
        self.points[point as usize].1
    }

    /// What a resolved atom says of a variable of the model. Returns `None` if the dictionary
    /// doesn't cover that variable.
    pub fn statement(&self, atom: Atom) -> Option<Statement> {
        let variable = match Base::from(atom) {
            Base::Var(var) => *self.integers.get(var.integer())?,
            Base::Lit(lit) => *self.booleans.get(lit.boolean())?,
        }?;
        let int = self.ints[variable.index()];
        let sign = if int.base == Base::from(atom) { 1 } else { -1 };
        let bound = if sign == 1 { Relation::AtLeast } else { Relation::AtMost };
        let (relation, value) = match atom {
            Atom::Lit(_) => (bound, i64::from(sign == 1)),
            Atom::AtLeast(_, value) => (bound, sign * value),
            Atom::Equal(_, value) => (Relation::Equal, sign * value),
            Atom::NotEqual(_, value) => (Relation::NotEqual, sign * value),
        };
        Some(Statement { variable, relation, value: int.value_at(value) })
    }
}
