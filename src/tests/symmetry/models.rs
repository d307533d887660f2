//! Random symmetric models, each with annotations that say so.

use crate::model::globals::Counting;
use crate::model::*;
use crate::tests::sketch::Sketch;
use crate::tests::{builtins, globals};

pub const GENERATORS: &[fn(&mut Sketch)] = &[colouring, halls, matrix, queens, copies];

pub fn variables(model: &mut Model, count: usize, low: i64, high: i64) -> Vec<VarId> {
    (0..count).map(|_| model.add_variable(IntSet::range(low, high))).collect()
}

pub fn difference(a: VarId, b: VarId, comparison: Comparison, bound: i64) -> Condition {
    Condition::Linear(Linear::new([(1, a), (-1, b)], comparison, bound))
}

pub fn differ(a: VarId, b: VarId) -> Constraint {
    Constraint::Holds(difference(a, b, Comparison::NotEqual, 0))
}

pub fn declare(model: &mut Model, claim: Claim) {
    model.symmetries.push(Symmetry { annotation: "claim", claim });
}

pub fn singles(variables: &[VarId]) -> Claim {
    Claim::Rows(variables.iter().map(|&variable| vec![variable]).collect())
}

/// A new Boolean for the truth of a condition.
fn reify(model: &mut Model, condition: Condition) -> VarId {
    let truth = model.add_variable(IntSet::boolean());
    model.constraints.push(Constraint::Equivalent(truth.into(), condition));
    truth
}

fn add_sum(model: &mut Model, terms: &[(i64, VarId)]) -> VarId {
    let total = model.add_variable(IntSet::range(0, terms.iter().map(|term| term.0).sum()));
    let sum = Linear::new([terms, &[(-1, total)]].concat(), Comparison::Equal, 0);
    model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
    total
}

/// Groups of variables, and the pairs that clash: within a group, and between two, all or none do.
fn clashing_groups(sketch: &mut Sketch, low: i64, high: i64) -> (Vec<Vec<VarId>>, Vec<[VarId; 2]>) {
    let sizes = sketch.pick(&[[3, 2, 1], [2, 2, 2], [4, 1, 1], [3, 3, 1]]);
    let groups = sizes.map(|size| variables(&mut sketch.model, size, low, high));
    let mut clashes = Vec::new();
    for (index, first) in groups.iter().enumerate() {
        declare(&mut sketch.model, singles(first));
        for second in groups[index..].iter().filter(|_| sketch.rng.u8(..3) > 0) {
            let pairs = first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b]));
            clashes.extend(pairs.filter(|[a, b]| a < b));
        }
    }
    let (variables, values) = (groups.concat(), IntSet::range(1, high));
    declare(&mut sketch.model, Claim::Values { variables, values });
    (groups.into(), clashes)
}

fn colouring(sketch: &mut Sketch) {
    let (groups, clashes) = clashing_groups(sketch, 1, 4);
    let (model, colours) = (&mut sketch.model, groups.concat());
    model.constraints.extend(clashes.iter().map(|&[a, b]| differ(a, b)));
    let used = model.add_variable(IntSet::range(sketch.rng.i64(0..=1), 5));
    let offset = sketch.rng.i64(-1..=0);
    let at_most = |&it: &VarId| Constraint::Holds(difference(it, used, Comparison::AtMost, offset));
    match sketch.rng.u8(..4) {
        0 => model.constraints.push(Constraint::Maximum { terms: colours.into(), result: used }),
        1 => model.constraints.extend(colours.iter().map(at_most)),
        2 => model
            .constraints
            .push(Counting::DistinctValues { variables: colours.into(), count: used }.into()),
        _ => return model.domains[used.index()] = IntSet::single(1),
    }
    model.goal = Goal::Minimize(used);
    if sketch.rng.bool() {
        let shifted = model.add_variable(IntSet::range(0, 9));
        model.constraints.push(Constraint::Holds(difference(shifted, used, Comparison::Equal, 1)));
        model.goal = Goal::Minimize(shifted);
    }
}

/// Offers that clash need different halls, or none, which is 0.
fn halls(sketch: &mut Sketch) {
    let halls = sketch.rng.i64(2..=3);
    let (groups, clashes) = clashing_groups(sketch, 0, halls);
    let model = &mut sketch.model;
    let mut prices = Vec::new();
    for group in &groups {
        let price = sketch.rng.i64(1..=3);
        let is_accepted = |&it: &VarId| reify(model, Condition::In(it, IntSet::range(1, 9)));
        prices.extend(group.iter().map(is_accepted).map(|accepted| (price, accepted)));
    }
    let is_decomposed = sketch.rng.bool();
    for pair @ [a, b] in clashes {
        let except = IntSet::single(0);
        let clash = if is_decomposed {
            let excuses = pair.map(|it| Condition::In(it, except.clone()));
            let ways = excuses.into_iter().chain([difference(a, b, Comparison::NotEqual, 0)]);
            Constraint::Holds(Condition::Any(ways.map(|it| reify(model, it).into()).collect()))
        } else {
            Counting::AllDifferent { variables: pair.into(), except, on_domains: false }.into()
        };
        model.constraints.push(clash);
    }
    model.goal = Goal::Maximize(add_sum(model, &prices));
}

/// A block design: sums of rows and of columns, and products of two rows.
fn matrix(sketch: &mut Sketch) {
    let model = &mut sketch.model;
    let rows: Vec<_> = (0..4).map(|_| variables(model, 4, 0, 1)).collect();
    let columns: Vec<Vec<_>> = (0..4).map(|at| rows.iter().map(|row| row[at]).collect()).collect();
    let limit = |line: &[VarId], (comparison, bound), model: &mut Model| {
        let terms: Vec<_> = line.iter().map(|&entry| (1, entry)).collect();
        let sum = Linear::new(terms, comparison, bound);
        model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
    };
    let rng = &mut sketch.rng;
    let (per_column, overlap) = (rng.i64(2..=3), rng.i64(0..=2));
    rows.iter().for_each(|row| limit(row, (Comparison::Equal, 2), model));
    columns.iter().for_each(|column| limit(column, (Comparison::AtMost, per_column), model));
    for (a, b) in (0..4).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let both =
            |it: &Vec<VarId>| reify(model, Condition::All([it[a].into(), it[b].into()].into()));
        let products: Vec<VarId> = columns.iter().map(both).collect();
        limit(&products, (Comparison::AtMost, overlap), model);
    }
    declare(model, Claim::Rows(rows));
    declare(model, Claim::Rows(columns));
}

/// The diagonals are kept apart directly, or through variables for the distances.
pub fn queens(sketch: &mut Sketch) {
    let (size, has_distances) = (sketch.rng.i64(4..=6), sketch.rng.bool());
    let model = &mut sketch.model;
    let queens = variables(model, size as usize, 0, size - 1);
    for (a, b) in (0..queens.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let attacks = [a as i64 - b as i64, 0, b as i64 - a as i64];
        if has_distances {
            let safe = (-size..size).filter(|distance| !attacks.contains(distance)).collect();
            let terms = [(1, queens[a]), (-1, queens[b]), (-1, model.add_variable(safe))];
            let tie = Condition::Linear(Linear::new(terms, Comparison::Equal, 0));
            model.constraints.push(Constraint::Holds(tie));
        } else {
            let apart =
                attacks.map(|it| difference(queens[a], queens[b], Comparison::NotEqual, it));
            model.constraints.extend(apart.map(Constraint::Holds));
        }
    }
    let squares = (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
    let on = |row: i64, column: i64| (queens[row as usize], column);
    let flipped =
        squares.clone().map(|(row, column)| (on(row, column), on(size - 1 - row, column)));
    declare(model, Claim::Pairs(flipped.collect()));
    let turned = squares.map(|(row, column)| (on(row, column), on(column, size - 1 - row)));
    declare(model, Claim::Pairs(turned.collect()));
}

/// Three copies of any small constraint, which compete for their first variable's values.
fn copies(sketch: &mut Sketch) {
    let original = loop {
        let mut drawn = Sketch::new(sketch.rng.u64(..));
        drawn.pick(&[builtins::GENERATORS, globals::GENERATORS].concat())(&mut drawn);
        let size: u64 = drawn.model.domains.iter().map(IntSet::size).product();
        if drawn.model.sets.is_empty() && (4..=24).contains(&size) {
            break drawn.model;
        }
    };
    let model = &mut sketch.model;
    let mut rows: Vec<Vec<VarId>> = Vec::new();
    for _ in 0..3 {
        let row: Vec<_> =
            original.domains.iter().map(|it| model.add_variable(it.clone())).collect();
        for mut constraint in original.constraints.iter().cloned() {
            constraint.visit_variables(&mut |variable| *variable = row[variable.index()]);
            model.constraints.push(constraint);
        }
        model.constraints.extend(rows.iter().map(|earlier| differ(earlier[0], row[0])));
        rows.push(row);
    }
    declare(model, Claim::Rows(rows));
}
