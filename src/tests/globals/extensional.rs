//! Tables, automata and decision diagrams.

use crate::model::globals::{Automaton, DiagramEdge, Extensional};
use crate::model::{Condition, Constraint, IntSet, VarId};
use crate::tests::harness::{Consistency, check_against_brute_force, check_consistency};
use crate::tests::sketch::Sketch;

fn rows(sketch: &mut Sketch) -> Condition {
    let variables = sketch.ints(1..=4, -1..=2);
    let cells = variables.len() * sketch.rng.usize(0..=14);
    Condition::Table(variables.into(), (0..cells).map(|_| sketch.rng.i64(-1..=2)).collect())
}

pub fn table(sketch: &mut Sketch) {
    let condition = rows(sketch);
    sketch.post_in_any_form(condition);
}

fn regular_with(sketch: &mut Sketch, has_cost: bool) {
    let (symbols, states): (Box<[i64]>, _) =
        (sketch.domain(-1..=2).values().collect(), sketch.rng.i64(1..=4));
    let cells = symbols.len() * states as usize;
    let transitions = (0..cells).map(|_| sketch.rng.i64(0..=states)).collect();
    let (start, accepting) = (sketch.rng.i64(1..=states), sketch.domain(1..=states));
    let cost = has_cost
        .then(|| ((0..cells).map(|_| sketch.rng.i64(-1..=2)).collect(), sketch.int(-2..=5)));
    let automaton = Automaton { symbols, transitions, start, accepting };
    let variables = sketch.ints(0..=5, -1..=2).into();
    sketch.post(Extensional::Regular { variables, automaton, cost }.into());
}

pub fn regular(sketch: &mut Sketch) {
    let has_cost = sketch.rng.bool();
    regular_with(sketch, has_cost);
}

fn diagram(sketch: &mut Sketch) {
    let variables = sketch.ints(1..=4, -1..=2);
    let nodes_at = |level: usize| match level {
        0 => 1..=1,
        _ if level == variables.len() => 0..=0,
        _ => 2 * level as i64..=2 * level as i64 + 1,
    };
    let mut edges = Vec::new();
    for (level, from) in
        (0..variables.len()).flat_map(|it| nodes_at(it).map(move |node| (it, node)))
    {
        let first = sketch.domain(-2..=2);
        let second: IntSet = sketch.domain(-1..=3).intersection(&first.complement());
        edges.extend([first, second].map(|label| DiagramEdge {
            from,
            label,
            to: sketch.rng.i64(nodes_at(level + 1)),
        }));
    }
    sketch.post(Extensional::Diagram { variables: variables.into(), edges: edges.into() }.into());
}

#[test]
fn tables() {
    check_against_brute_force(table);
    check_consistency(Consistency::Domain, |sketch| {
        let condition = rows(sketch);
        sketch.post(Constraint::Holds(condition));
    });
}

/// Few values and many rows, which suit prime implicates.
fn dense_rows(sketch: &mut Sketch) -> Condition {
    let (variables, most) = (sketch.ints(3..=5, -1..=2), sketch.rng.usize(1..=2));
    let cells = variables.len() * sketch.rng.usize(4..=40);
    let third = sketch.pick(&[2, 2, i64::MIN, i64::MAX]);
    let entry = |_| [0, 1, third][sketch.rng.usize(0..=most)];
    Condition::Table(variables.into(), (0..cells).map(entry).collect())
}

#[test]
fn tables_of_few_values() {
    check_against_brute_force(|sketch| {
        let condition = dense_rows(sketch);
        sketch.post_in_any_form(condition);
    });
    check_consistency(Consistency::Domain, |sketch| {
        let condition = dense_rows(sketch);
        sketch.post(Constraint::Holds(condition));
    });
}

/// A few boxes of values, whose rows merge into a small diagram.
fn boxes(sketch: &mut Sketch, variables: &[VarId]) -> Condition {
    let mut rows = Vec::new();
    for _ in 0..sketch.rng.usize(1..=3) {
        let mut words = vec![Vec::new()];
        for _ in variables {
            let values: Vec<i64> = (-1..=3).filter(|_| sketch.rng.u8(..5) > 0).collect();
            let longer = |word: &Vec<i64>| {
                values.iter().map(|&it| [&word[..], &[it]].concat()).collect::<Vec<_>>()
            };
            words = words.iter().flat_map(longer).collect();
        }
        rows.extend(words.concat());
    }
    Condition::Table(variables.into(), rows.into())
}

fn table_of_boxes(sketch: &mut Sketch) {
    let variables: Vec<VarId> = (0..sketch.rng.usize(3..=4))
        .map(|_| match sketch.rng.u8(..4) {
            0 => sketch.int(-1..=3),
            _ => sketch.model.add_variable(IntSet::range(-1, 3)),
        })
        .collect();
    let condition = boxes(sketch, &variables);
    sketch.post(Constraint::Holds(condition));
}

#[test]
fn tables_that_merge() {
    check_against_brute_force(table_of_boxes);
    check_consistency(Consistency::Domain, table_of_boxes);
}

/// One column has more values than all others together, and two tables may share it.
#[test]
fn tables_with_a_key() {
    check_against_brute_force(|sketch| {
        let key = sketch.int(-2..=9);
        for _ in 0..sketch.rng.usize(1..=2) {
            let mut variables = sketch.ints(1..=2, 0..=2);
            let place = sketch.rng.usize(..=variables.len());
            variables.insert(place, key);
            let cells = variables.len() * sketch.rng.usize(10..=24);
            let range = |cell: usize| if cell % variables.len() == place { -3..=10 } else { 0..=2 };
            let rows = (0..cells).map(|cell| sketch.rng.i64(range(cell))).collect();
            sketch.post(Constraint::Holds(Condition::Table(variables.into(), rows)));
        }
    });
}

/// Each places a marked pattern anywhere in a word, and treats the other symbols alike.
#[test]
fn automata_of_few_words() {
    check_against_brute_force(|sketch| {
        let mut variables = sketch.ints(1..=1, 0..=3);
        variables.extend((0..4).map(|_| sketch.model.add_variable(IntSet::range(0, 3))));
        for _ in 0..sketch.rng.usize(1..=2) {
            let marked: IntSet =
                sketch.several(1..=2, |it| it.rng.i64(0..=3)).into_iter().collect();
            let pattern = [vec![true], sketch.several(0..=2, |it| it.rng.bool())].concat();
            let last = pattern.len() as i64 + 1;
            let next = |state: i64, is_marked: bool| match pattern.get(state as usize - 1) {
                Some(&wanted) if wanted == is_marked => state + 1,
                _ if !is_marked && (state == 1 || state == last) => state,
                _ => 0,
            };
            let cells = (1..=last).flat_map(|state| (0..=3).map(move |symbol| (state, symbol)));
            let transitions = cells.map(|(state, it)| next(state, marked.contains(it))).collect();
            let (symbols, accepting) = ((0..=3).collect(), IntSet::single(last));
            let automaton = Automaton { symbols, transitions, start: 1, accepting };
            let variables = variables[..].into();
            sketch.post(Extensional::Regular { variables, automaton, cost: None }.into());
        }
    });
}

#[test]
fn automata() {
    check_against_brute_force(regular);
    check_consistency(Consistency::Domain, |sketch| regular_with(sketch, false));
}

#[test]
fn diagrams() {
    check_against_brute_force(diagram);
    check_consistency(Consistency::Domain, diagram);
}
