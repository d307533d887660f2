//! Machines with set-up times, which a model states as a disjunction for each pair of tasks.
//!
//! After a task, the machine is busy for at least its least set-up time. The tasks with that added still
//! can't overlap, and a filter on all of them sees what the pairs can't. All that is found here holds in
//! every solution.

use hashbrown::HashMap;

use crate::graph::cover_by_cliques;
use crate::model::globals::{Global, Scheduling, Task};
use crate::model::{Condition, Constraint, Literal, Model, VarId};

/// The pairs of fewer tasks prune nearly as much as a filter.
const FEWEST_TASKS: usize = 4;

/// A task that keeps its machine for a positive time.
#[derive(Clone, Copy)]
pub struct Occupant {
    pub start: VarId,
    pub duration: i64,
    /// `None` if it always is.
    pub present: Option<VarId>,
}

/// By two starts: one of the excuses holds, or the second is the lag after the first, or the other way
/// round with a lag of its own. Both lags are positive.
type Disjunctions = HashMap<[VarId; 2], Vec<(Vec<Literal>, i64)>>;

pub fn find(model: &Model) -> Vec<Vec<Occupant>> {
    let disjunctions = disjunctions(model);
    let certain =
        disjunctions.iter().filter(|it| it.1.iter().any(|it| it.0.is_empty())).map(|it| *it.0);
    let cliques = cover_by_cliques(certain, FEWEST_TASKS).into_iter();
    let plain = cliques.map(|it| {
        Vec::from_iter(it.into_iter().map(|start| Occupant { start, duration: 0, present: None }))
    });
    let optional = model
        .constraints
        .iter()
        .filter(|_| !disjunctions.is_empty())
        .filter_map(|it| with_optional_tasks(it, model));
    plain.chain(optional).filter_map(|it| lengthened(it, &disjunctions)).collect()
}

fn with_optional_tasks(constraint: &Constraint, model: &Model) -> Option<Vec<Occupant>> {
    let Constraint::Global(global) = constraint else { return None };
    let Global::Scheduling(Scheduling::Disjunctive { tasks, .. }) = &**global else { return None };
    let occupant = |&Task { start, duration, present }: &Task| {
        let duration = model.domain(duration).bounds()?.0;
        let present = Some(present).filter(|&it| model.domain(it).fixed() != Some(1));
        (duration > 0).then_some(Occupant { start, duration, present })
    };
    Some(Vec::from_iter(tasks.iter().filter_map(occupant)))
        .filter(|it| it.iter().any(|it| it.present.is_some()))
}

/// `None` if no task gets any longer.
fn lengthened(tasks: Vec<Occupant>, disjunctions: &Disjunctions) -> Option<Vec<Occupant>> {
    let lag = |a: &Occupant, b: &Occupant| {
        let is_absence =
            |it: &Literal| it.negated && [a.present, b.present].contains(&Some(it.variable));
        let ways = disjunctions.get(&[a.start, b.start]).into_iter().flatten();
        ways.filter(|it| it.0.iter().all(is_absence)).map(|it| it.1).fold(a.duration, i64::max)
    };
    let lengthen = |(at, task): (usize, &Occupant)| {
        let (mut others, mut least) = (tasks[..at].iter().chain(&tasks[at + 1..]), None);
        while let Some(other) = others.next().filter(|_| least != Some(task.duration)) {
            least = Some(lag(task, other).min(least.unwrap_or(i64::MAX)));
        }
        Occupant { duration: least.unwrap_or(task.duration), ..*task }
    };
    let longer = Vec::from_iter(tasks.iter().enumerate().map(lengthen));
    longer.iter().zip(&tasks).any(|it| it.0.duration > it.1.duration).then_some(longer)
}

fn disjunctions(model: &Model) -> Disjunctions {
    // By literal: two starts, and the lag that it puts between them.
    let mut precedences = HashMap::new();
    for constraint in &model.constraints {
        if let Constraint::Equivalent(literal, Condition::Linear(test))
        | Constraint::Implies(literal, Condition::Linear(test)) = constraint
            && let Some([x, y]) = test.bounded_difference()
            && test.bound.unsigned_abs() < 1 << 40
        {
            if test.bound < 0 {
                precedences.insert(*literal, ([x, y], -test.bound));
            } else if matches!(constraint, Constraint::Equivalent(..)) {
                precedences.insert(!*literal, ([y, x], test.bound + 1));
            }
        }
    }
    let mut found = Disjunctions::new();
    for constraint in model.constraints.iter().filter(|_| !precedences.is_empty()) {
        let Constraint::Holds(Condition::Any(literals)) = constraint else { continue };
        let (ways, excuses): (Vec<Literal>, Vec<_>) =
            literals.iter().take(5).partition(|it| precedences.contains_key(*it));
        if let [one, other] = ways[..]
            && literals.len() <= 4
            && let [(pair @ [a, b], lag), (reverse, reverse_lag)] =
                [one, other].map(|it| precedences[&it])
            && reverse == [b, a]
        {
            found.entry(pair).or_default().push((excuses.clone(), lag));
            found.entry(reverse).or_default().push((excuses, reverse_lag));
        }
    }
    found
}
