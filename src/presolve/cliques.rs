//! Recognising an `all_different` or a `disjunctive` that the model writes out pair by pair.

use hashbrown::{HashMap, HashSet};

use crate::graph::{cover_by_cliques, pairs};
use crate::model::globals::{Counting, Scheduling, Task};
use crate::model::{Condition, Constraint, IntSet, Literal, Model, VarId};

/// The pairs of fewer variables or tasks prune nearly as much as a global.
const FEWEST_MEMBERS: usize = 4;
/// With more values for each variable, counting them seldom rules anything out.
const MOST_VALUES_PER_VARIABLE: u64 = 2;

/// A start and a duration.
type Interval = (VarId, i64);

/// Returns whether it has found any.
pub(super) fn gather_disequalities(model: &mut Model) -> bool {
    let pair_of = |constraint: &Constraint| match constraint {
        Constraint::Holds(Condition::Linear(test)) => {
            test.compared_pair().filter(|&(_, is_equal)| !is_equal).map(|it| it.0)
        }
        _ => None,
    };
    let is_tight = |clique: &Vec<VarId>| {
        let ranges = clique.iter().flat_map(|&it| model.domain(it).ranges()).copied();
        IntSet::from_ranges(ranges).size() <= MOST_VALUES_PER_VARIABLE * clique.len() as u64
    };
    let mut cliques =
        cover_by_cliques(model.constraints.iter().filter_map(pair_of), FEWEST_MEMBERS);
    cliques.retain(is_tight);
    let covered: HashSet<[VarId; 2]> = cliques.iter().flat_map(|it| pairs(it)).collect();
    model.constraints.retain(|it| pair_of(it).is_none_or(|pair| !covered.contains(&pair)));
    for clique in cliques {
        let (variables, except) = (clique.into(), IntSet::default());
        model
            .constraints
            .push(Counting::AllDifferent { variables, except, on_domains: false }.into());
    }
    !covered.is_empty()
}

/// Returns the reifications that have given way to a machine. Nothing else uses their literals, and
/// none of those is `observed`.
pub(super) fn gather_disjunctions(
    model: &mut Model,
    observed: impl Iterator<Item = VarId>,
) -> Vec<(Literal, Constraint)> {
    let mut disjunctions = find_disjunctions(model, observed);
    let machines = cover_by_cliques(disjunctions.keys().copied(), FEWEST_MEMBERS);
    if machines.is_empty() {
        return Vec::new();
    }
    let covered = machines.iter().flat_map(|it| pairs(it));
    let replaced: HashSet<usize> =
        covered.filter_map(|it| disjunctions.remove(&it)).flatten().collect();
    let mut reifications = Vec::new();
    for (number, constraint) in std::mem::take(&mut model.constraints).into_iter().enumerate() {
        match constraint {
            _ if !replaced.contains(&number) => model.constraints.push(constraint),
            Constraint::Equivalent(literal, _) => reifications.push((literal, constraint)),
            _ => {}
        }
    }
    for machine in machines {
        let mut constant = |value: i64| model.add_variable(IntSet::single(value));
        let present = constant(1);
        let task = |(start, duration)| Task { start, duration: constant(duration), present };
        let tasks = machine.into_iter().map(task).collect();
        model.constraints.push(Scheduling::Disjunctive { tasks, is_strict: true }.into());
    }
    reifications
}

/// By two intervals, in order, that may not overlap: the clause and the reifications that say so.
fn find_disjunctions(
    model: &Model,
    observed: impl Iterator<Item = VarId>,
) -> HashMap<[Interval; 2], [usize; 3]> {
    let numbered = || model.constraints.iter().enumerate();
    let mut precedences = HashMap::new();
    for (number, constraint) in numbered() {
        if let Constraint::Equivalent(literal, Condition::Linear(test)) = constraint
            && let Some([x, y]) = test.bounded_difference()
            && model.domain(literal.variable).fixed().is_none()
            && test.bound.unsigned_abs() < super::LARGEST_VALUE
        {
            // One of `x − y ≤ bound` and its negation says that a task ends before the other starts.
            let (literal, precedence) = match test.bound {
                ..0 => (*literal, ((x, -test.bound), y)),
                _ => (!*literal, ((y, test.bound + 1), x)),
            };
            precedences.insert(literal, (number, precedence));
        }
    }
    let mut found = Vec::new();
    for (number, constraint) in numbered() {
        if let Constraint::Holds(Condition::Any(ways)) = constraint
            && let [one, other] = ways[..]
            && let Some(&(one_number, (first, after_first))) = precedences.get(&one)
            && let Some(&(other_number, (second, after_second))) = precedences.get(&other)
            && (after_first, after_second) == (second.0, first.0)
        {
            let pair = [first.min(second), first.max(second)];
            found.push(([one, other], pair, [number, one_number, other_number]));
        }
    }
    let uses = if found.is_empty() { Vec::new() } else { count_uses(model, observed) };
    found.retain(|(ways, ..)| ways.iter().all(|way| uses[way.variable.index()] == 2));
    found.into_iter().map(|(_, pair, numbers)| (pair, numbers)).collect()
}

/// By variable. Being observed or a member of a set counts as a use.
fn count_uses(model: &Model, observed: impl Iterator<Item = VarId>) -> Vec<usize> {
    let mut uses = vec![0; model.domains.len()];
    let members = model.sets.iter().flat_map(|set| &set.members).map(|member| member.1);
    observed.chain(members).for_each(|it| uses[it.index()] += 1);
    for constraint in &model.constraints {
        constraint.clone().visit_variables(&mut |it| uses[it.index()] += 1);
    }
    uses
}
