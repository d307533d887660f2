//! A model into a smaller one, and solutions back.
//!
//! Variables keep their numbers, and new ones come after them. Every solution of the original
//! extends to one of the result, unless the caller asks for the `reductions` that keep only an optimum.
//! Each pass is near linear
//! in the model's size, and their number is bounded.

mod alternatives;
mod balances;
mod cliques;
mod composition;
mod duplicates;
mod exclusion;
pub mod floats;
mod halving;
mod linear;
mod objective;
mod products;
mod reductions;
mod simplify;
mod strict_orders;
mod transitivity;
mod variables;

use std::borrow::Cow;

use crate::model::{
    Assignment, CaseDefinition, Constraint, Goal, Literal, Model, Postsolve, VarId,
};
pub use objective::{Cost, cost};
use variables::Variables;

const MOST_ROUNDS: usize = 8;
/// Another round is run only if this one made more than one change to a variable for every 2,000
/// constraints. A round visits every constraint, so a higher number spends more time on the last
/// few changes.
const CONSTRAINTS_PER_CHANGE: usize = 2_000;
/// The values that presolve puts in domains stay below this, far from what means "no bound".
const LARGEST_VALUE: u64 = 1 << 62;

/// Presolve has shown that the model has no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Infeasible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Narrow,
    Merge,
    Deduplicate,
    DualFixing,
    Dominance,
    ParallelColumns,
    Rows,
    MergedCliques,
    Substitution,
    Objective,
    Disequalities,
    Disjunctions,
    StrictOrders,
    Products,
    Triangles,
    Balances,
    Alternatives,
    Tabulate,
    Exclusion,
    Halve,
}

/// The first stage. The model is smaller, and has kept its symmetries.
pub struct Simplified<'a> {
    original: &'a Model,
    model: Cow<'a, Model>,
    steps: Vec<Step>,
    /// By variable of the original.
    representatives: Vec<VarId>,
    postsolve: Postsolve,
}

impl<'a> Simplified<'a> {
    /// For a search of the model as it is written.
    pub fn unchanged(original: &'a Model) -> Self {
        let (model, representatives) = (Cow::Borrowed(original), original.variables().collect());
        Self {
            original,
            model,
            steps: Vec::new(),
            representatives,
            postsolve: Postsolve::default(),
        }
    }

    pub fn original(&self) -> &'a Model {
        self.original
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The variable that stands for one of the original.
    pub fn representative(&self, variable: VarId) -> VarId {
        self.representatives[variable.index()]
    }

    pub fn postsolve(&self) -> &Postsolve {
        &self.postsolve
    }

    /// The same stage with the constraints, and their variables, that `add` adds.
    pub fn constrained(mut self, add: impl FnOnce(&mut Model)) -> Self {
        add(self.model.to_mut());
        self
    }

    /// Runs the passes that pick one of several ways to say a thing, and so would hide symmetries.
    pub fn reformulate(self) -> Presolved<'a> {
        let Self { original, model, mut steps, representatives, postsolve } = self;
        let mut model = model.into_owned();
        let cost = cost(&model);
        let observed = || original.observed_variables().map(|it| representatives[it.index()]);
        let mut note = |has_acted: bool, step: Step| steps.extend(has_acted.then_some(step));
        note(cliques::gather_disequalities(&mut model), Step::Disequalities);
        let gathered = cliques::gather_disjunctions(&mut model, observed());
        note(!gathered.is_empty(), Step::Disjunctions);
        note(strict_orders::sharpen_comparisons(&mut model), Step::StrictOrders);
        note(products::multiply_sums(&mut model), Step::Products);
        note(transitivity::close_triangles(&mut model, &cost), Step::Triangles);
        note(balances::balance_loads(&mut model), Step::Balances);
        note(alternatives::join_alternatives(&mut model), Step::Alternatives);
        note(composition::tabulate(&mut model), Step::Tabulate);
        let definitions = exclusion::group_exclusive_terms(&mut model);
        let mut halved = halving::halve(&mut model, observed());
        note(cost.terms.len() > 1, Step::Objective);
        note(!definitions.is_empty(), Step::Exclusion);
        note(!halved.is_empty(), Step::Halve);
        halved.extend(gathered);
        Presolved {
            model: Cow::Owned(model),
            cost,
            definitions,
            steps,
            representatives,
            halved,
            postsolve,
        }
    }

    /// Ends presolve without reformulating.
    pub fn finish(self) -> Presolved<'a> {
        let Self { model, steps, representatives, postsolve, .. } = self;
        let (cost, definitions, halved) = Default::default();
        Presolved { model, cost, definitions, steps, representatives, halved, postsolve }
    }
}

/// The last stage, which is lowered and searched.
pub struct Presolved<'a> {
    /// The search and the arrays are the original's, read through [`Presolved::representative`].
    pub model: Cow<'a, Model>,
    pub cost: Cost,
    /// Of the variables that reformulating added.
    pub definitions: Vec<CaseDefinition>,
    /// The steps that changed something.
    pub steps: Vec<Step>,
    /// By variable of the original.
    representatives: Vec<VarId>,
    /// The reifications that were halved or dropped. Each may use the literals of later ones. One
    /// of floats is stated so that the half that was kept is its literal's implication.
    halved: Vec<(Literal, Constraint)>,
    pub postsolve: Postsolve,
}

impl Presolved<'_> {
    /// The variable that stands for one of the original.
    pub fn representative(&self, variable: VarId) -> VarId {
        self.representatives[variable.index()]
    }

    /// Turns a solution of the presolved model into one of the original.
    pub fn restore(&self, mut values: Assignment) -> Assignment {
        for (literal, reification) in self.halved.iter().rev() {
            let is_wrong = match reification {
                Constraint::Float(it) => {
                    !values.is_true(*literal) && it.leans_to_true(&self.model, &values)
                }
                _ => !reification.holds(&self.model, &values),
            };
            values[literal.variable] ^= i64::from(is_wrong);
        }
        let mut values = Assignment(values.of(&self.representatives).collect());
        self.postsolve.undo(&mut values);
        values
    }

    /// Whether the model may have lost solutions, if only those that need the tolerance of floats.
    pub fn is_reduced(&self) -> bool {
        use Step::*;
        self.steps
            .iter()
            .any(|it| matches!(it, DualFixing | Dominance | ParallelColumns | Rows | Substitution))
    }
}

/// Narrows domains, merges variables and simplifies constraints. No solution is lost or added.
pub fn simplify(original: &Model) -> Result<Simplified<'_>, Infeasible> {
    simplify_within(original, MOST_ROUNDS)
}

/// The rounds may end before their fixpoint, here or on any large model. So a later pass has to
/// expect literals that are fixed, operands that repeat, and constraints that are entailed.
pub fn simplify_within(original: &Model, most_rounds: usize) -> Result<Simplified<'_>, Infeasible> {
    let mut variables = Variables::new(original.domains.clone())?;
    let mut constraints = original.constraints.clone();
    let (mut has_removed, mut has_ever_removed) = (false, false);
    for round in 1..=most_rounds {
        let (changes, count) = (variables.changes(), constraints.len());
        constraints = simplify::simplify_all(constraints, &mut variables, round % 2 == 0)?;
        // Constraints become equal by merging and fixing, which absorbs others.
        if round == 1 || constraints.len() < count || has_removed {
            let count = constraints.len();
            duplicates::remove(&mut constraints, &mut variables)?;
            has_removed = constraints.len() < count;
            has_ever_removed |= has_removed;
        }
        if (variables.changes() - changes) * CONSTRAINTS_PER_CHANGE <= constraints.len() {
            break;
        }
    }
    constraints.iter_mut().for_each(|constraint| variables.rename(constraint));

    let (representatives, domains) = variables.finish();
    let rename = |variable: &mut VarId| *variable = representatives[variable.index()];
    let mut model = Model {
        domains,
        floats: original.floats.clone(),
        sets: original.sets.clone(),
        constraints,
        goal: original.goal,
        objectives: None,
        search: Default::default(),
        symmetries: original.symmetries.clone(),
        outputs: original.outputs.clone(),
    };
    let members = model.sets.iter_mut().flat_map(|set| &mut set.members).map(|it| &mut it.1);
    members.chain(&mut model.outputs).for_each(rename);
    model.symmetries.iter_mut().for_each(|symmetry| symmetry.visit_variables(rename));
    if let Goal::Minimize(objective) | Goal::Maximize(objective) = &mut model.goal {
        rename(objective);
    }
    let is_merged = |it: VarId| representatives[it.index()] != it;
    let is_narrowed = |it: VarId| !is_merged(it) && model.domain(it) != original.domain(it);
    let steps = [
        model.variables().any(is_narrowed).then_some(Step::Narrow),
        model.variables().any(is_merged).then_some(Step::Merge),
        has_ever_removed.then_some(Step::Deduplicate),
    ];
    let steps = steps.into_iter().flatten().collect();
    Ok(Simplified {
        original,
        model: Cow::Owned(model),
        steps,
        representatives,
        postsolve: Postsolve::default(),
    })
}
