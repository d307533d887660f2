//! Confirms a declared symmetry by listing what the constraints forbid, where the graph can't show
//! it.
//!
//! Rotating a chessboard takes the queens' rows to columns, so it swaps the parts of variables and
//! values, which no automorphism of our graph does. But it takes each forbidden combination of
//! assignments to another, and so solutions to solutions (Cohen, Jeavons, Jefferson, Petrie and
//! Smith, *Symmetry Definitions for Constraint Satisfaction Problems*).
//!
//! The *sources* are the variables that the annotation names.

use std::borrow::Cow;
use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::Budget;
use super::families::MOST_VALUES;
use super::permutation::Permutation;
use crate::model::globals::{Counting, Global};
use crate::model::{Assignment, Constraint, IntSet, Model, Pair, VarId};

const WORK_PER_OPERAND: usize = 8;
/// For making a combination, keeping it, and looking up its image.
const WORK_PER_COMBINATION: usize = 256;
/// A claim's budget grows by this for each value of each operand in the model. That is enough to
/// tabulate constraints on two variables of up to 32 values each. Raising it confirms claims on
/// larger constraints, and wastes more time on false ones.
const WORK_PER_VALUE: usize = 16 * (WORK_PER_COMBINATION + WORK_PER_OPERAND);
/// What a claim may take however small the model is.
const LEAST_ALLOWANCE: usize = 2_000_000;

/// A variable's value for each combination of some sources that isn't forbidden.
#[derive(Default)]
struct Function {
    sources: Vec<VarId>,
    values: HashMap<Vec<i64>, i64>,
}

struct Tabulation<'a> {
    model: &'a Model,
    /// The sources, and the variables that depend on them.
    known: HashMap<VarId, Function>,
    /// Each is sorted.
    forbidden: HashSet<Vec<Pair>>,
    values: Assignment,
}

/// The work that checking one claim may take, which is in proportion to the model.
pub(super) fn allowance(model: &Model) -> usize {
    let values_in = |constraint: &Constraint| {
        let operands = model.operands(constraint);
        let values = operands.iter().map(|&it| model.domain(it).size().min(MOST_VALUES) as usize);
        let uses = if all_different(constraint).is_some() { operands.len() } else { 1 };
        values.sum::<usize>().saturating_mul(uses)
    };
    let values = model.constraints.iter().map(values_in).fold(0, usize::saturating_add);
    values.saturating_mul(WORK_PER_VALUE).saturating_add(LEAST_ALLOWANCE)
}

/// Checks that the permutations, which move only `sources`, are symmetries. If so, returns the
/// other variables that the sources determine, whose images are unknown.
pub(super) fn confirm(
    claimed: &[Permutation],
    sources: &BTreeSet<VarId>,
    model: &Model,
    budget: &mut Budget,
) -> Option<BTreeSet<VarId>> {
    let values = Assignment(model.domains.iter().map(|it| it.fixed().unwrap_or(0)).collect());
    let mut tables = Tabulation { model, known: HashMap::new(), forbidden: HashSet::new(), values };
    sources.iter().try_for_each(|&source| tables.add_source(source, budget))?;
    tables.add_constraints(budget)?;
    if model.goal.objective().is_some_and(|objective| tables.known.contains_key(&objective)) {
        return None;
    }
    for permutation in claimed {
        budget.spend(WORK_PER_COMBINATION / 4 * tables.forbidden.len())?;
        let stays_forbidden = |pairs: &Vec<Pair>| {
            let mut image: Vec<Pair> =
                pairs.iter().map(|&pair| permutation.of_pair(pair)).collect();
            image.sort_unstable();
            tables.forbidden.contains(&image)
        };
        if !tables.forbidden.iter().all(stays_forbidden) {
            return None;
        }
    }
    Some(tables.known.into_keys().filter(|variable| !sources.contains(variable)).collect())
}

impl Tabulation<'_> {
    /// Adds a source, and forbids each pair of its values. A permutation that keeps those pairs
    /// forbidden can't give one variable two values.
    fn add_source(&mut self, source: VarId, budget: &mut Budget) -> Option<()> {
        let domain = self.model.domain(source);
        if domain.size() > MOST_VALUES {
            return None;
        }
        budget.spend(WORK_PER_COMBINATION / 2 * domain.size().pow(2) as usize)?;
        for low in domain.values() {
            let higher = domain.values().filter(|&high| high > low);
            self.forbidden.extend(higher.map(|high| vec![(source, low), (source, high)]));
        }
        let values = domain.values().map(|value| (vec![value], value)).collect();
        self.known.insert(source, Function { sources: vec![source], values });
        Some(())
    }

    /// `None` if a constraint ties the sources to a variable that doesn't follow from them.
    fn add_constraints(&mut self, budget: &mut Budget) -> Option<()> {
        let model = self.model;
        let mut waiting = Vec::new();
        for part in model.constraints.iter().flat_map(parts) {
            let mut operands = model.operands(&part);
            budget.spend(WORK_PER_COMBINATION + WORK_PER_OPERAND * operands.len())?;
            operands.retain(|&operand| model.domain(operand).fixed().is_none());
            waiting.push((part, BTreeSet::from_iter(operands)));
        }
        loop {
            let (count, mut is_stuck) = (waiting.len(), false);
            budget.spend(WORK_PER_OPERAND * count)?;
            waiting.retain(|(constraint, operands)| {
                let (known, unknown): (Vec<VarId>, Vec<VarId>) =
                    operands.iter().partition(|&operand| self.known.contains_key(operand));
                let is_done = !known.is_empty()
                    && unknown.len() <= 1
                    && self
                        .tabulate(constraint, &known, unknown.first().copied(), budget)
                        .is_some();
                is_stuck |= !is_done && !known.is_empty();
                !is_done
            });
            if waiting.len() == count {
                return (!is_stuck).then_some(());
            }
        }
    }

    /// Lists the combinations of sources that a constraint forbids. If it has an `unknown`
    /// variable, it has to determine that one, or else the result is `None`.
    fn tabulate(
        &mut self,
        constraint: &Constraint,
        known: &[VarId],
        unknown: Option<VarId>,
        budget: &mut Budget,
    ) -> Option<()> {
        let model = self.model;
        let sources = known.iter().flat_map(|operand| self.known[operand].sources.iter().copied());
        let sources = Vec::from_iter(BTreeSet::from_iter(sources));
        let size = |&variable: &VarId| usize::try_from(model.domain(variable).size()).ok();
        let evaluations = unknown.as_ref().map_or(Some(1), size)?;
        let each = evaluations.checked_mul(known.len())?.checked_add(WORK_PER_COMBINATION)?;
        let work = sources.iter().try_fold(each, |work, it| work.checked_mul(size(it)?));
        budget.spend(work.filter(|&work| work < budget.0)?)?;

        let (mut function, mut forbidden) = (Function::default(), Vec::new());
        for combination in combinations(&sources, model) {
            if self.assign(&combination, known).is_none() {
                continue;
            }
            let Some(unknown) = unknown else {
                forbidden.extend((!constraint.holds(model, &self.values)).then_some(combination));
                continue;
            };
            let mut supports = model.domain(unknown).values().filter(|&value| {
                self.values[unknown] = value;
                constraint.holds(model, &self.values)
            });
            match (supports.next(), supports.next()) {
                (None, _) => forbidden.push(combination),
                (Some(value), None) => {
                    function.values.insert(combination.iter().map(|pair| pair.1).collect(), value);
                }
                _ => return None,
            }
        }
        self.forbidden.extend(forbidden);
        self.known.extend(unknown.map(|unknown| (unknown, Function { sources, ..function })));
        Some(())
    }

    /// Gives the `known` variables their values. `None` if a part of the combination is forbidden.
    fn assign(&mut self, combination: &[Pair], known: &[VarId]) -> Option<()> {
        combination.iter().for_each(|&(source, value)| self.values[source] = value);
        for &variable in known {
            let Function { sources, values } = &self.known[&variable];
            self.values[variable] = *values.get(&self.values.of(sources).collect::<Vec<_>>())?;
        }
        Some(())
    }
}

/// An `all_different` would have too many combinations as a whole, so it is taken pair by pair.
fn parts(constraint: &Constraint) -> Box<dyn Iterator<Item = Cow<'_, Constraint>> + '_> {
    if let Some((variables, except)) = all_different(constraint) {
        let pairs = (0..variables.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        return Box::new(pairs.map(|pair| {
            let variables = pair.map(|position| variables[position]).into();
            let part =
                Counting::AllDifferent { variables, except: except.clone(), on_domains: false };
            Cow::Owned(part.into())
        }));
    }
    Box::new(std::iter::once(Cow::Borrowed(constraint)))
}

/// Its variables, and the values that may repeat.
fn all_different(constraint: &Constraint) -> Option<(&[VarId], &IntSet)> {
    let Constraint::Global(global) = constraint else { return None };
    let Global::Counting(Counting::AllDifferent { variables, except, .. }) = &**global else {
        return None;
    };
    Some((variables, except))
}

fn combinations(variables: &[VarId], model: &Model) -> Vec<Vec<Pair>> {
    variables.iter().fold(vec![Vec::new()], |prefixes, &variable| {
        let extend = |prefix: Vec<Pair>| {
            model.domain(variable).values().map(move |it| [&prefix[..], &[(variable, it)]].concat())
        };
        prefixes.into_iter().flat_map(extend).collect()
    })
}
