//! Which encodings large models get, and how many literals and conflicts those take.

use crate::flatzinc;
use crate::lower::{Encodings, Settings, lower};
use crate::model::globals::*;
use crate::model::*;
use crate::search::Options;
use crate::tests::harness::{free, record};

#[test]
fn many_sets_differ_without_a_literal_for_each_pair_and_element() {
    const COUNT: usize = 200;
    let mut model = Model::default();
    let sets = [(); COUNT].map(|()| {
        let members = (0..100).map(|it| (it, model.add_variable(IntSet::boolean()))).collect();
        model.add_set(SetVariable { members })
    });
    for (index, &left) in sets.iter().enumerate() {
        let differs = |&right| Condition::Sets(left, SetComparison::NotEqual, right);
        model.constraints.extend(sets[..index].iter().map(differs).map(Constraint::Holds));
    }
    let lowered = lower(&model, Settings::default()).unwrap();
    assert_eq!(lowered.engine.state.boolean_count(), 1 + 100 * COUNT);
}

#[test]
fn keys_regular_rows_and_few_words_take_few_literals() {
    fn table(most: [i64; 3], rows: impl Iterator<Item = [i64; 3]>) -> Model {
        let mut model = Model::default();
        let columns = most.map(|it| model.add_variable(IntSet::range(0, it))).into();
        model
            .constraints
            .push(Constraint::Holds(Condition::Table(columns, rows.flatten().collect())));
        model
    }
    let keyed = table([4_999, 6, 10], (0..5_000).map(|key| [key, key % 7, key % 11]));
    let pairs = (0..40).flat_map(|x| (0..40).map(move |y| [x, y]));
    let regular = table([39, 39, 1], pairs.map(|[x, y]| [x, y, i64::from(x < 9 && y < 9)]));
    // Eighty marks in a row, anywhere among 200 places.
    let mut shape = Model::default();
    let variables = (0..200).map(|_| shape.add_variable(IntSet::range(0, 1))).collect();
    let inner = (2..=80).flat_map(|state| [0, state + 1]);
    let transitions = [1, 2].into_iter().chain(inner).chain([81, 0]).collect();
    let automaton =
        Automaton { symbols: [0, 1].into(), transitions, start: 1, accepting: IntSet::single(81) };
    shape.constraints.push(Extensional::Regular { variables, automaton, cost: None }.into());
    for (model, encodings) in
        [(keyed, Encodings::BySize), (regular, Encodings::BySize), (shape, Encodings::Propagators)]
    {
        let lowered = lower(&model, Settings { encodings, ..Settings::default() }).unwrap();
        assert!(lowered.engine.state.boolean_count() < 250);
    }
}

/// Exactly one of the variables is 1, which makes as many words as there are variables.
#[test]
fn few_words_over_many_symbols_stay_lean() {
    const COUNT: i64 = 1_000;
    let mut model = Model::default();
    let variables = (0..COUNT).map(|_| model.add_variable(IntSet::range(1, COUNT))).collect();
    let row = |on_one: i64, on_others: i64| {
        (1..=COUNT).map(move |symbol| if symbol == 1 { on_one } else { on_others })
    };
    let (symbols, transitions) = ((1..=COUNT).collect(), row(2, 1).chain(row(0, 2)).collect());
    let automaton = Automaton { symbols, transitions, start: 1, accepting: IntSet::single(2) };
    model.constraints.push(Extensional::Regular { variables, automaton, cost: None }.into());
    let lowered = lower(&model, Settings::default()).unwrap();
    assert!(lowered.engine.state.boolean_count() < 10 * COUNT as usize);
}

#[test]
fn resources_with_the_same_optional_tasks_share_their_orders() {
    let literals = |resources: usize| {
        let mut model = Model::default();
        let mut add = |low: i64, high: i64| model.add_variable(IntSet::range(low, high));
        let task = |_| Task { start: add(0, 1 << 20), duration: add(1, 9), present: add(0, 1) };
        let tasks: Vec<Task> = (0..5).map(task).collect();
        for _ in 0..resources {
            let tasks = tasks[..].into();
            model.constraints.push(Scheduling::Disjunctive { tasks, is_strict: true }.into());
        }
        lower(&model, Settings::default()).unwrap().engine.state.boolean_count()
    };
    assert_eq!(literals(3), literals(1));
}

#[test]
fn thousands_of_tasks_avoid_overloads_without_a_conflict() {
    const COUNT: i64 = 1_500;
    for over_times in [Aggregate::Sum, Aggregate::Max] {
        let mut model = Model::default();
        let one = model.add_variable(IntSet::single(1));
        let mut add = |most: i64| model.add_variable(IntSet::range(0, most));
        let tasks = (0..COUNT).map(|_| [add(COUNT), one, one]).collect();
        let (periods, total) = ((0..COUNT / 50).map(|_| (1, add(2))).collect(), add(9));
        let (boundaries, over_periods) = ((0..=COUNT).step_by(50).collect(), Aggregate::Sum);
        let constraint = SoftCumulative {
            tasks,
            capacity: 3,
            boundaries,
            periods,
            total,
            over_times,
            over_periods,
        };
        model.constraints.push(constraint.into());
        let run = record(&model, &Options::default()).1;
        assert_eq!((run.solutions.len(), run.statistics.conflicts), (1, 0));
        assert!(run.statistics.propagations < 30 * COUNT as u64, "{:?}", run.statistics);
    }
}

#[test]
fn large_constraints_are_solved_with_a_few_literals_for_each_variable() {
    const COUNT: usize = 1_500;
    fn onto_all(variables: &[VarId], one: VarId, kind: MappingKind) -> Constraint {
        let sources = variables.iter().map(|&variable| (variable, one)).collect();
        let targets = (1..=COUNT as i64).map(|value| (value, one)).collect();
        Mapping { sources, targets, kind }.into()
    }
    type Make = fn(Box<[VarId]>, Box<[VarId]>, VarId) -> Constraint;
    let constraints: [Make; 13] = [
        |variables, _, _| {
            Counting::AllDifferent { variables, except: IntSet::default(), on_domains: false }
                .into()
        },
        |variables, _, _| Graphs::Circuit(Indexed { variables, first: 1 }).into(),
        |there, back, _| {
            let [forward, backward] =
                [there, back].map(|variables| Indexed { variables, first: 1 });
            Counting::Inverse { forward, backward }.into()
        },
        |variables, _, _| {
            let cover =
                (1..=COUNT as i64 / 2).map(|value| (value, Amount::Between(1, 3))).collect();
            Counting::Cardinality { variables, cover, is_closed: true }.into()
        },
        |variables, others, _| Counting::DistinctValues { variables, count: others[0] }.into(),
        |starts, _, one| {
            let tasks = starts.iter().map(|&start| Task { start, duration: one, present: one });
            Scheduling::Disjunctive { tasks: tasks.collect(), is_strict: true }.into()
        },
        |xs, ys, one| {
            let rectangles =
                xs.iter().zip(&ys).map(|(&x, &y)| Rectangle { origin: [x, y], size: [one; 2] });
            Scheduling::NoOverlap {
                rectangles: rectangles.take(COUNT / 4).collect(),
                is_strict: true,
            }
            .into()
        },
        |variables, _, _| {
            // The word adds up to a multiple of the number of states.
            let next = |state: i64| (1..=20).map(move |symbol| (state + symbol) % 30 + 1);
            let (symbols, transitions) = ((1..=20).collect(), (0..30).flat_map(next).collect());
            let automaton =
                Automaton { symbols, transitions, start: 1, accepting: IntSet::single(1) };
            Extensional::Regular { variables, automaton, cost: None }.into()
        },
        |variables, _, _| {
            let edge = |from: i64| {
                let label = IntSet::range(from / 2 + 1, COUNT as i64);
                DiagramEdge { from, label, to: (from + 1) % (COUNT as i64 + 1) }
            };
            Extensional::Diagram { variables, edges: (1..=COUNT as i64).map(edge).collect() }.into()
        },
        |variables, _, one| onto_all(&variables, one, MappingKind::Range),
        |variables, _, one| onto_all(&variables, one, MappingKind::Roots),
        |variables, _, _| {
            Ordered::PrecedeChain { chain: (1..=COUNT as i64).rev().collect(), variables }.into()
        },
        |variables, _, violation| {
            let quotas =
                (1..=COUNT as i64).map(|value| Quota { value, least: 1, most: 1 }).collect();
            Quotas::Soft { variables, quotas, measure: Measure::Variables, violation }.into()
        },
    ];
    for constraint in constraints {
        let mut model = Model::default();
        let [first, second] = [(); 2].map(|()| {
            (0..COUNT).map(|_| model.add_variable(IntSet::range(1, COUNT as i64))).collect()
        });
        let one = model.add_variable(IntSet::single(1));
        model.constraints.push(constraint(first, second, one));
        let run = record(&model, &Options::default()).1;
        assert_eq!(run.solutions.len(), 1);
        assert!(run.statistics.bool_variables < 4 * COUNT as u64, "{:?}", run.statistics);
    }
}

#[test]
fn sparse_domains_open_targets_and_many_scopes_take_few_conflicts_and_literals() {
    const COUNT: i64 = 1_500;
    fn several(model: &mut Model, domain: &IntSet) -> Box<[VarId]> {
        (0..COUNT).map(|_| model.add_variable(domain.clone())).collect()
    }
    fn sparse() -> impl Iterator<Item = i64> {
        (1..=COUNT).map(|it| it * it)
    }
    fn onto_sparse(model: &mut Model, kind: MappingKind) -> Constraint {
        let variables = several(model, &IntSet::range(0, COUNT * COUNT));
        let one = model.add_variable(IntSet::single(1));
        let sources = variables.iter().map(|&it| (it, one)).collect();
        let targets = sparse().zip(several(model, &IntSet::boolean())).collect();
        Mapping { sources, targets, kind }.into()
    }
    let constraints: [fn(&mut Model) -> Constraint; 4] = [
        |model| {
            let (variables, except) = (several(model, &sparse().collect()), IntSet::default());
            Counting::AllDifferent { variables, except, on_domains: false }.into()
        },
        |model| onto_sparse(model, MappingKind::Range),
        |model| onto_sparse(model, MappingKind::Roots),
        |model| {
            let values = several(model, &IntSet::range(1, 2));
            let members = values.into_iter().zip(several(model, &IntSet::range(1, COUNT)));
            let quotas = [1, 2].map(|value| Quota { value, least: 0, most: 1 });
            let scopes = (0..COUNT).map(|_| quotas.into()).collect();
            Quotas::Open { members: members.collect(), scopes }.into()
        },
    ];
    for constraint in constraints {
        let mut model = Model::default();
        let constraint = constraint(&mut model);
        model.constraints.push(constraint);
        let run = record(&model, &Options::default()).1;
        assert_eq!(run.solutions.len(), 1);
        let counts = [run.statistics.bool_variables, run.statistics.conflicts];
        assert!(counts[0] < 6 * COUNT as u64 && counts[1] < 20, "{counts:?}");
    }
}

/// Costs for every state at every place would take 25 GB.
#[test]
fn an_automaton_that_counts_its_places_is_unrolled() {
    const COUNT: i64 = 40_000;
    let mut model = Model::default();
    let variables = (0..COUNT).map(|_| model.add_variable(IntSet::range(1, 2))).collect();
    let transitions = (1..=COUNT).flat_map(|state| [state + 1; 2]).chain([0; 2]).collect();
    let accepting = IntSet::single(COUNT + 1);
    let automaton = Automaton { symbols: [1, 2].into(), transitions, start: 1, accepting };
    model.constraints.push(Extensional::Regular { variables, automaton, cost: None }.into());
    let settings = Settings { encodings: Encodings::Largest, ..Settings::default() };
    assert!(lower(&model, settings).unwrap().engine.state.ticks() < 100 * COUNT as u64);
}

#[test]
fn the_order_of_constraints_changes_no_encoding() {
    let mut model = Model::default();
    let [x, y, z] = [(); 3].map(|()| model.add_variable(IntSet::range(1, 20)));
    let condition = model.add_variable(IntSet::boolean()).into();
    let equality = Linear::new([(1, x), (-1, z)], Comparison::Equal, 0);
    model.constraints = vec![
        Constraint::Implies(condition, Condition::Linear(equality)),
        Counting::AllDifferent {
            variables: [x, y].into(),
            except: IntSet::default(),
            on_domains: false,
        }
        .into(),
    ];
    for _ in 0..2 {
        let lowered = lower(&model, Settings::default()).unwrap();
        assert!(lowered.engine.state.is_value_encoded(lowered.ints[z.index()].base));
        model.constraints.reverse();
    }
}

/// Each push of `x` past the first task makes that task longer, until `b` is found to be false.
#[test]
fn prompts_do_not_creep_across_a_wide_domain() {
    let list = |first: &str, count: i64, entry: fn(i64) -> String| {
        format!("[{first}, {}]", (1..=count).map(entry).collect::<Vec<_>>().join(", "))
    };
    let starts = |count| list("0, x", count, |it| (-2 * it).to_string());
    let ones = |first, count| list(first, count, |_| "1".into());
    let present = list("true, true", 1_500, |_| "true".into());
    let [durations, usages] = ["d, 1", "1, 1"].map(|first| ones(first, 1_500));
    let [ys, widths, heights] = ["0, 0", "d, 1", "1, 1"].map(|first| ones(first, 300));
    for constraint in [
        format!("lazuli_cumulative({}, {durations}, {present}, {usages}, 1)", starts(1_500)),
        format!("lazuli_no_overlap({}, {ys}, {widths}, {heights}, true)", starts(300)),
    ] {
        let text = format!(
            "var bool: b; var 0..1000000000000: x; var 1..1000000000000: d;
             constraint int_lin_le_reif([1, -1], [x, d], -1, b); constraint {constraint};
             solve :: seq_search([bool_search([b], input_order, indomain_max, complete),
                 int_search([x], input_order, indomain_min, complete)]) satisfy;"
        );
        let model = flatzinc::read(text.as_bytes()).unwrap().model;
        assert_eq!(record(&model, &free(0)).1.solutions.len(), 1);
    }
}
