//! The satisfaction problem that some of a model's constraints make.

use hashbrown::{HashMap, HashSet};

use crate::model::{
    Assignment, Constraint, FloatConstraint, FloatTest, Guard, IntSet, Model, VarId,
};
use crate::reach::Bounds;

/// A derived bound beyond this is no help to the engine.
const LARGEST_BOUND: i128 = 1 << 62;

/// For a variable that stands for an expression, the constraint that gives it its value. That has a
/// solution whatever its operands are, so it holds wherever the variable is used, and is never to
/// blame.
#[derive(Default)]
pub struct Definitions(HashMap<VarId, usize>);

impl Definitions {
    pub fn insert(&mut self, variable: VarId, constraint: usize) {
        self.0.insert(variable, constraint);
    }

    pub fn of(&self, variable: VarId) -> Option<usize> {
        self.0.get(&variable).copied()
    }

    /// The definitions that the constraints rest on, in ascending order.
    pub fn needed(&self, model: &Model, constraints: &[usize]) -> Vec<usize> {
        let mut needed =
            Vec::from_iter(self.reach(model, constraints).into_iter().filter_map(|it| self.of(it)));
        needed.sort_unstable();
        needed
    }

    /// The operands of the constraints, those of their definitions, and so on.
    pub fn reach(&self, model: &Model, constraints: &[usize]) -> HashSet<VarId> {
        let (mut reached, mut open) = (HashSet::new(), constraints.to_vec());
        while let Some(index) = open.pop() {
            let operands = model.operands(&model.constraints[index]).into_iter();
            open.extend(operands.filter(|&it| reached.insert(it)).filter_map(|it| self.0.get(&it)));
        }
        reached
    }
}

/// The `present` constraints, with the definitions that they and the `watched` ones need. `None` if
/// the bounds show that there is no solution.
pub(super) fn submodel(
    model: &Model,
    definitions: &Definitions,
    present: &[usize],
    watched: &[usize],
) -> Option<Model> {
    let used = definitions.reach(model, &[present, watched].concat());
    let needed = used.iter().filter_map(|variable| definitions.0.get(variable));
    let mut kept: Vec<usize> = needed.chain(present).copied().collect();
    kept.sort_unstable();
    let mut part = Model {
        domains: model.domains.clone(),
        floats: model.floats.clone(),
        sets: model.sets.clone(),
        ..Model::default()
    };
    for constraint in kept.into_iter().map(|index| &model.constraints[index]) {
        if let Constraint::Float(float) = constraint
            && let FloatConstraint::Test(Guard::Always, FloatTest::In(variable, values)) = &**float
        {
            part.restrict(*variable, values);
        } else {
            part.constraints.push(constraint.clone());
        }
    }
    // Encodings are chosen by the domains, which the suspects have been taken out of.
    let bounds = Bounds::derive(&part, &Vec::from_iter(&part.constraints))?;
    for variable in model.variables() {
        let (low, high) = (bounds.of(variable).low, bounds.of(variable).high);
        if !used.contains(&variable) {
            part.domains[variable.index()] = one_value(part.domain(variable));
        } else if !part.is_float(variable) {
            let end = |it: i128, none| if it.abs() <= LARGEST_BOUND { it as i64 } else { none };
            let range = IntSet::range(end(low, IntSet::NO_LOWER), end(high, IntSet::NO_UPPER));
            part.restrict(variable, &range);
        }
    }
    Some(part)
}

/// A model without the variables that no constraint has. Preparing a search takes time for each variable,
/// and most questions are about a few of them.
pub(super) struct Compact {
    pub model: Model,
    /// The old number of each of its variables.
    kept: Vec<VarId>,
}

impl Compact {
    /// `None` if that would keep most variables.
    pub fn of(whole: &Model) -> Option<Self> {
        let members = whole.sets.iter().flat_map(|set| &set.members).map(|it| it.1);
        let empty = whole.variables().filter(|&it| whole.domain(it).is_empty());
        let operands = whole.constraints.iter().flat_map(|it| whole.operands(it));
        let mut is_kept = vec![false; whole.domains.len()];
        operands.chain(members).chain(empty).for_each(|it| is_kept[it.index()] = true);
        let kept = Vec::from_iter(whole.variables().filter(|it| is_kept[it.index()]));
        (2 * kept.len() < whole.domains.len()).then_some(())?;

        let mut model = Model {
            sets: whole.sets.clone(),
            constraints: whole.constraints.clone(),
            ..Model::default()
        };
        model.floats.precision = whole.floats.precision;
        for &variable in &kept {
            let add = if whole.is_float(variable) { Model::add_float } else { Model::add_variable };
            add(&mut model, whole.domain(variable).clone());
        }
        let renumber =
            &mut |it: &mut VarId| *it = VarId::new(kept.partition_point(|other| other < it));
        model.constraints.iter_mut().for_each(|it| it.visit_variables(renumber));
        model.sets.iter_mut().flat_map(|it| &mut it.members).for_each(|it| renumber(&mut it.1));
        Some(Self { model, kept })
    }

    /// Its solution as one of the `whole` model.
    pub fn expand(&self, solution: &Assignment, whole: &Model) -> Assignment {
        let mut values = Vec::from_iter(whole.domains.iter().map(|it| it.nearest(0).unwrap_or(0)));
        self.kept.iter().zip(&solution.0).for_each(|(it, &value)| values[it.index()] = value);
        Assignment(values)
    }
}

/// The one nearest to zero, which for a float too is finite.
fn one_value(domain: &IntSet) -> IntSet {
    let nearest = domain.ranges().iter().map(|&(low, high)| 0.clamp(low, high));
    nearest.min_by_key(|it| it.unsigned_abs()).into_iter().collect()
}
