//! Decides which elements each set needs, and gives it a member variable for each.
//!
//! This waits until all constraints are read. They may bound a variable that was declared without
//! a universe, and they show which elements of a huge constant matter.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::flatzinc::ReadError;
use crate::flatzinc::output::SetValue;
use crate::flatzinc::syntax::quote;
use crate::model::{
    Condition, Constraint, IntSet, Model, SetComparison, SetConstraint, SetId, SetOperation,
    SetVariable,
};

/// The most elements in the universe of one set.
const MAX_UNIVERSE: u64 = 1_000_000;
/// The most elements in all universes together.
const MAX_MEMBERS: u64 = 50_000_000;
/// A constant up to this size is kept whole, and shared by all its uses.
const MAX_SHARED_CONSTANT: u64 = 256;

#[derive(Default)]
pub struct SetPool {
    /// The line of the item that is being read.
    pub line: usize,
    /// Indexed by [`SetId`].
    entries: Vec<Entry>,
    shared_constants: HashMap<Arc<IntSet>, SetId>,
}

struct Entry {
    universe: IntSet,
    role: Role,
    line: usize,
}

enum Role {
    Variable {
        name: Box<str>,
    },
    SharedConstant,
    /// A large constant. Each use gets its own copy, which can be clipped to what that constraint
    /// needs.
    LargeConstant,
}

/// The first set holds no element that is in none of the others.
type Inclusion = (SetId, Vec<SetId>);

impl SetPool {
    pub fn add_variable(&mut self, name: &str, universe: IntSet) -> SetId {
        self.add(universe, Role::Variable { name: name.into() })
    }

    pub fn narrow(&mut self, set: SetId, allowed: &IntSet) {
        let universe = &mut self.entries[set.index()].universe;
        *universe = universe.intersection(allowed);
    }

    /// The set to use as one operand of one constraint.
    pub fn operand(&mut self, value: &SetValue) -> SetId {
        let constant = match value {
            SetValue::Variable(set) => return *set,
            SetValue::Constant(constant) => constant,
        };
        if constant.size() > MAX_SHARED_CONSTANT {
            return self.add(IntSet::clone(constant), Role::LargeConstant);
        }
        self.shared_constants.get(constant).copied().unwrap_or_else(|| {
            let set = self.add(IntSet::clone(constant), Role::SharedConstant);
            self.shared_constants.insert(constant.clone(), set);
            set
        })
    }

    /// Puts every set into the model, under the id that it has here.
    pub fn create_members(mut self, model: &mut Model) -> Result<(), ReadError> {
        if self.entries.is_empty() {
            return Ok(());
        }
        self.infer_universes(&model.constraints);
        for constraint in &model.constraints {
            self.clip_large_constants(&constraint.sets());
        }
        self.check_sizes()?;
        let always = model.add_variable(IntSet::single(1));
        for Entry { universe, role, .. } in &self.entries {
            let mut member = || match role {
                Role::Variable { .. } => model.add_variable(IntSet::boolean()),
                Role::SharedConstant | Role::LargeConstant => always,
            };
            let members = universe.values().map(|element| (element, member())).collect();
            model.add_set(SetVariable { members });
        }
        Ok(())
    }

    fn add(&mut self, universe: IntSet, role: Role) -> SetId {
        self.entries.push(Entry { universe, role, line: self.line });
        SetId::new(self.entries.len() - 1)
    }

    fn universe(&self, set: SetId) -> &IntSet {
        &self.entries[set.index()].universe
    }

    fn ranges(&self, set: SetId) -> impl Iterator<Item = (i64, i64)> {
        self.universe(set).ranges().iter().copied()
    }

    fn is_too_large(&self, set: SetId) -> bool {
        self.universe(set).size() > MAX_UNIVERSE
    }

    /// Infers universes for the set variables that are too large, from the constraints that include
    /// them in other sets. An inclusion is looked at again only when one of its sources has become
    /// small enough.
    fn infer_universes(&mut self, constraints: &[Constraint]) {
        let is_open = |pool: &Self, set: SetId| {
            matches!(pool.entries[set.index()].role, Role::Variable { .. })
                && pool.is_too_large(set)
        };
        let mut rules: Vec<Inclusion> = constraints.iter().flat_map(inclusions).collect();
        rules.retain(|&(set, _)| is_open(self, set));
        let mut users: HashMap<SetId, Vec<usize>> = HashMap::new();
        let mut open_sources = vec![0; rules.len()];
        for (rule, (_, sources)) in rules.iter().enumerate() {
            for &source in sources.iter().filter(|&&source| is_open(self, source)) {
                users.entry(source).or_default().push(rule);
                open_sources[rule] += 1;
            }
        }
        let mut ready: Vec<usize> =
            (0..rules.len()).filter(|&rule| open_sources[rule] == 0).collect();
        while let Some(rule) = ready.pop() {
            let (set, sources) = &rules[rule];
            let allowed = IntSet::from_ranges(sources.iter().flat_map(|&each| self.ranges(each)));
            self.narrow(*set, &allowed);
            if !self.is_too_large(*set) {
                for user in users.remove(set).unwrap_or_default() {
                    open_sources[user] -= 1;
                    ready.extend((open_sources[user] == 0).then_some(user));
                }
            }
        }
    }

    /// Shrinks the large constants of one constraint. Outside the other operands' universes, the
    /// constraint treats all the elements between two ends of ranges alike. So the first and the
    /// last of each such run can stand for the rest.
    fn clip_large_constants(&mut self, operands: &[SetId]) {
        let is_large = |set: &SetId| matches!(self.entries[set.index()].role, Role::LargeConstant);
        let large: Vec<SetId> = operands.iter().copied().filter(is_large).collect();
        if large.is_empty() {
            return;
        }
        let others = operands.iter().filter(|set| !is_large(set)).flat_map(|&set| self.ranges(set));
        let ends = operands.iter().flat_map(|&set| self.ranges(set)).flat_map(<[i64; 2]>::from);
        let around_ends = ends.map(|end| (end.saturating_sub(1), end.saturating_add(1)));
        let telling = IntSet::from_ranges(others.chain(around_ends));
        large.into_iter().for_each(|set| self.narrow(set, &telling));
    }

    fn check_sizes(&self) -> Result<(), ReadError> {
        let mut total = 0u64;
        for Entry { universe, role, line } in &self.entries {
            total = total.saturating_add(universe.size());
            let fault = match universe.bounds() {
                Some((IntSet::NO_LOWER, _) | (_, IntSet::NO_UPPER))
                    if universe.size() > MAX_UNIVERSE =>
                {
                    "has no finite universe, and the constraints imply none".into()
                }
                _ if universe.size() > MAX_UNIVERSE => {
                    format!("has more than {MAX_UNIVERSE} possible elements")
                }
                _ if total > MAX_MEMBERS => {
                    format!("takes the possible elements of all sets past {MAX_MEMBERS}")
                }
                _ => continue,
            };
            let cause = match role {
                Role::Variable { name } => format!("the set variable {} {fault}", quote(name)),
                _ => format!("a constant set {fault}"),
            };
            return Err(ReadError::Invalid { line: *line, cause });
        }
        Ok(())
    }
}

fn inclusions(constraint: &Constraint) -> Vec<Inclusion> {
    match *constraint {
        Constraint::Holds(Condition::Sets(left, comparison, right)) => match comparison {
            SetComparison::Equal => vec![(left, vec![right]), (right, vec![left])],
            SetComparison::Subset => vec![(left, vec![right])],
            _ => Vec::new(),
        },
        Constraint::Set(SetConstraint::Combine { operation, left: a, right: b, result }) => {
            match operation {
                SetOperation::Union => {
                    vec![(result, vec![a, b]), (a, vec![result]), (b, vec![result])]
                }
                SetOperation::Intersection => vec![(result, vec![a]), (result, vec![b])],
                SetOperation::Difference => vec![(result, vec![a]), (a, vec![result, b])],
                SetOperation::SymmetricDifference => {
                    vec![(result, vec![a, b]), (a, vec![result, b]), (b, vec![result, a])]
                }
            }
        }
        Constraint::Set(SetConstraint::Element { ref array, result, .. }) => {
            vec![(result, array.to_vec())]
        }
        _ => Vec::new(),
    }
}
