//! What is read from a model for local search and the greedy dive, and what those make of it.

use fastrand::Rng;

use super::harness::{brute_force, free, record, run_audited, seeds, strategies};
use super::models::{large, mixed_model, optimisation};
use super::sketch::Sketch;
use super::written::{lines, read};
use crate::local::{General, Landscape, LocalSearch, Proposer, check_local_search};
use crate::lower::Encodings;
use crate::model::{Assignment, Model, VarId};
use crate::presolve::simplify;
use crate::search::{LpMode, Options, Strategy};
use crate::sharing::Gap;
use crate::structure::flow::Flow;

fn flow_of(model: &Model) -> Flow {
    Flow::new(model, std::iter::empty()).unwrap()
}

pub fn simplified_landscape(model: &Model) -> Landscape {
    let simplified = simplify(model).unwrap();
    let representatives = model.variables().map(|it| simplified.representative(it)).collect();
    Landscape::new(flow_of(simplified.model()), representatives)
}

/// The variables that the decisions stand for, by their place among the printed ones.
fn decisions(text: &str) -> Vec<Vec<usize>> {
    let model = read(text);
    let mut printed = model.outputs.clone();
    printed.sort_unstable();
    let place = |variable: VarId| printed.binary_search(&variable).expect("it is printed");
    let flow = flow_of(simplify(&model).unwrap().model());
    flow.decisions.iter().map(|it| it.variables().map(place).collect()).collect()
}

/// The best proposal of local search alone, after about this many ticks.
fn best_proposal(model: &Model, ticks: u64, seed: u64) -> Option<Assignment> {
    let landscape = Landscape::new(flow_of(model), model.variables().collect());
    let mut search = LocalSearch::<General>::new(&landscape, Rng::with_seed(seed))?;
    let proposals = (0..20).filter_map(|_| search.step(ticks / 20).proposal);
    proposals.inspect(|it| assert_eq!(model.check(it), Ok(()))).reduce(|_, later| later)
}

fn list(count: usize, item: impl Fn(usize) -> String) -> String {
    super::written::list((1..=count).map(item))
}

#[test]
fn networks_of_whole_models_agree_with_the_check() {
    for seed in seeds() {
        let (model, solutions) = optimisation(seed);
        check_local_search(&model, &solutions, seed);
        let mut sketch = Sketch::new(seed);
        mixed_model(&mut sketch);
        let simplified = simplify(&sketch.model).unwrap();
        check_local_search(simplified.model(), &brute_force(simplified.model()), seed);
    }
    (0..10).for_each(|seed| check_local_search(&large(seed), &[], seed));
}

#[test]
fn local_search_alone_reaches_most_optima() {
    let (mut tried, mut reached) = (0, 0);
    for seed in seeds().step_by(4) {
        let (model, solutions) = optimisation(seed);
        let flow = flow_of(&model);
        let Some(least) = solutions.iter().map(|it| flow.cost_of(it)).min() else { continue };
        let best = best_proposal(&model, 200_000, seed).map(|it| flow.cost_of(&it));
        tried += usize::from(!flow.decisions.is_empty());
        reached += usize::from(best == Some(least));
    }
    assert!(10 * reached >= 9 * tried, "{reached} of {tried}");
}

#[test]
fn results_are_found_without_hints_and_in_any_order() {
    let text = "var 0..90: cost :: output_var; var -9..9: gap :: output_var; var 0..9: size :: output_var;
        var 0..9: a :: output_var; var 0..9: b :: output_var; var 0..9: c :: output_var; var -9..9: other;
        constraint int_lin_eq([1, -1, -1], [a, b, gap], 0); constraint int_abs(gap, size);
        constraint int_lin_eq([1, -1, -1], [a, c, other], 0); constraint int_ne(other, 3);
        constraint int_lin_eq([1, -5, -1], [cost, size, other], 9); solve minimize cost;";
    assert_eq!(decisions(text), [[3], [4], [5]]);
}

#[test]
fn a_variable_that_is_bounded_from_one_side_takes_its_cheapest_value() {
    let tasks = "var 0..20: s :: output_var; var 0..20: t :: output_var; var 0..30: late :: output_var;
        var 0..30: finish :: output_var; var 0..99: cost; var bool: first; var bool: second;
        constraint int_lin_le_imp([1, -1], [s, t], -3, first);
        constraint int_lin_le_imp([1, -1], [t, s], -4, second); constraint bool_clause([first, second], []);
        constraint int_lin_le([1, -1], [s, finish], -3); constraint int_lin_le([1, -1], [t, finish], -4);
        constraint int_lin_le([1, -1], [finish, late], 5);
        constraint int_lin_eq([1, -3], [cost, late], 1); solve minimize cost;";
    assert_eq!(decisions(tasks), [[0], [1]]);
    let model = read(tasks);
    assert_eq!(best_proposal(&model, 100_000, 0).unwrap()[model.goal.objective().unwrap()], 7);
}

#[test]
fn both_slacks_of_an_equation_are_defined() {
    let text = "var 0..3: a :: output_var; var 0..3: b :: output_var; var 0..4: under :: output_var;
        var 0..6: over :: output_var; var 0..999: cost; constraint int_ne(a, b);
        constraint int_lin_eq([1, 1, 1, -1], [a, b, under, over], 4);
        constraint int_lin_eq([1, -100, -1, -2, -3], [cost, under, over, a, b], 0); solve minimize cost;";
    assert_eq!(decisions(text), [[0], [1]]);
}

#[test]
fn a_quotient_and_a_slack_within_a_disjunction_are_defined() {
    let text = "var 0..8: a :: output_var; var 0..8: b :: output_var; var 0..2: day :: output_var;
        var 0..3: near :: output_var; var bool: before; var bool: after; var 0..99: cost;
        constraint int_lin_le([3, -1], [day, a], 0); constraint int_lin_le([-3, 1], [day, a], 2);
        constraint int_lin_le_reif([1, -1, -1], [a, b, near], -6, before);
        constraint int_lin_le_reif([-1, 1, -1], [a, b, near], -6, after);
        constraint bool_clause([before, after], []); constraint int_lin_le([-1, -2], [a, b], -9);
        constraint int_lin_eq([1, -5, -7, -1], [cost, near, day, b], 0); solve minimize cost;";
    assert_eq!(decisions(text), [[0], [1]]);
    let model = read(text);
    check_local_search(&model, &brute_force(&model), 0);
}

#[test]
fn a_choice_defines_a_duration_that_is_narrower_than_its_terms() {
    let text = "var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..1: c :: output_var;
        var {25, 26, 28}: length :: output_var; var 0..99: start :: output_var;
        constraint int_lin_eq([1, 1, 1], [a, b, c], 1); constraint int_lin_ne([1, 1], [start, length], 40);
        constraint int_lin_eq([1, -25, -26, -28], [length, a, b, c], 0); solve satisfy;";
    assert_eq!(decisions(text), [vec![0, 1, 2], vec![4]]);
}

#[test]
fn no_column_of_a_set_cover_is_singled_out() {
    let text = lines(4, |it| format!("var 0..1: x{it} :: output_var;"))
        + "var 0..99: cost;"
        + &lines(4, |it| format!("constraint int_lin_le([-1, -1], [x{it}, x{}], -1);", it % 4 + 1))
        + "constraint int_lin_eq([2, 3, 4, 5, -1], [x1, x2, x3, x4, cost], 0); solve minimize cost;";
    assert_eq!(decisions(&text).len(), 4);
}

/// Booleans for 4 people and 3 days, each with one of 3 shifts. They are declared shift by shift, and
/// one is missing.
#[test]
fn booleans_of_which_one_is_true_become_integers_with_the_same_labels() {
    let exists = |person: usize, day: usize, shift: usize| (person, day, shift) != (2, 2, 1);
    let names = |cells: Vec<[usize; 3]>| {
        Vec::from_iter(
            cells
                .into_iter()
                .filter(|it| exists(it[0], it[1], it[2]))
                .map(|[p, d, s]| format!("x{p}{d}{s}")),
        )
    };
    let sum = |kind: &str, names: Vec<String>, bound: i64| {
        format!(
            "constraint int_lin_{kind}({:?}, [{}], {bound});\n",
            vec![1; names.len()],
            names.join(", ")
        )
    };
    let all = (1..=3).flat_map(|s| (1..=4).flat_map(move |p| (1..=3).map(move |d| [p, d, s])));
    let mut text: String =
        names(all.collect()).iter().map(|it| format!("var 0..1: {it};\n")).collect();
    for (a, b) in (1..=4).flat_map(|a| (1..=3).map(move |b| (a, b))) {
        text += &sum("eq", names((1..=3).map(|shift| [a, b, shift]).collect()), 1);
        text += &sum("le", names((1..=3).map(|day| [a, day, b]).collect()), 2);
        if a <= 3 {
            text += &sum("le", names((1..=4).map(|person| [person, a, b]).collect()), 2);
        }
    }
    let model = read(&(text + "solve satisfy;"));
    let flow = flow_of(&model);
    let mut domains =
        Vec::from_iter(flow.decisions.iter().map(|it| Vec::from_iter(it.domain.values())));
    domains.sort();
    assert_eq!(domains, [vec![vec![1, 2, 3]; 11], vec![vec![2, 3]]].concat());
    assert!(
        Landscape::new(flow, Vec::new())
            .to_string()
            .contains("12 decisions, 20 constraints, a grid of")
    );
    assert!(best_proposal(&model, 100_000, 0).is_some());
}

/// Cities on a line, in an order that is no use. Each carries a load that is looked up from the last.
fn cities(count: usize) -> Model {
    let place = |city: usize| ((city - 1) * 7 % count) as i64;
    let declarations = lines(count, |it| {
        format!(
            "var 1..{count}: next{it} :: output_var; var 0..99: load{it} :: output_var; var 0..99: leg{it}; var 0..99: after{it};"
        )
    });
    let [nexts, loads, legs] =
        ["next", "load", "leg"].map(|name| list(count, |it| format!("{name}{it}")));
    let lookups = lines(count, |from| {
        let distances = list(count, |to| (place(from) - place(to)).abs().to_string());
        let carried = format!("constraint int_lin_le([1, -1], [load{from}, after{from}], -1);");
        format!(
            "constraint array_int_element(next{from}, [{distances}], leg{from});
            constraint array_var_int_element(next{from}, [{loads}], after{from}); {}",
            if from == 1 { "" } else { &carried }
        )
    });
    read(&format!(
        "{declarations} var 0..9999: length; {lookups} constraint lazuli_circuit([{nexts}], 1);
        constraint int_lin_eq([{}, -1], [{legs}, length], 0); solve minimize length;",
        list(count, |_| "1".into())
    ))
}

#[test]
fn the_first_tour_goes_to_the_nearest_neighbours() {
    let model = cities(20);
    let (_, run) = record(
        &model,
        &Options {
            lp: LpMode::Off,
            gap: Gap { absolute: 99.0, relative: 0.0 },
            disabled: vec!["routes".into()],
            ..free(0)
        },
    );
    assert_eq!(run.finders[0], Some(Strategy::id("greedy")));
    assert_eq!(run.solutions[0][model.goal.objective().unwrap()], 2 * 19);
}

#[test]
fn neighbourhoods_leave_the_loads_along_a_tour_free() {
    let model = cities(6);
    let follows = flow_of(&model).followers(model.outputs.iter().copied());
    let kept = Vec::from_iter(model.outputs.iter().filter(|it| !follows[it.index()]));
    assert_eq!(kept.len(), 6);
    assert!(kept.iter().all(|&&it| model.domain(it).bounds() == Some((1, 6))));
}

/// Each of 14 plants has a price for opening, and an output that is continuous.
#[test]
fn the_lp_finds_the_floats_of_a_proposal() {
    let text = lines(14, |it| {
        format!(
            "var 0..1: open{it} :: output_var; var float: is{it}; var 0.0..9.0: made{it} :: output_var;"
        )
    }) + "var float: cost :: output_var;"
        + &lines(14, |it| {
            format!(
                "constraint int2float(open{it}, is{it}); constraint float_lin_le([1.0, -{}.25], [made{it}, is{it}], 0.0);",
                2 + it % 7
            )
        })
        + &format!(
            "constraint float_lin_le([{}], [{made}], -28.5);
            constraint float_lin_eq([{}, {}, -1.0], [{made}, {}, cost], 0.0); solve minimize cost;",
            list(14, |_| "-1.0".into()),
            list(14, |it| format!("0.{}", 1 + it % 4)),
            list(14, |it| format!("{}.5", 3 + it * it % 11)),
            list(14, |it| format!("is{it}")),
            made = list(14, |it| format!("made{it}")),
        );
    let model = read(&text);
    let options = Options { disabled: strategies(|it| it != "local"), lp: LpMode::Off, ..free(0) };
    let (status, run) = run_audited(&[], &model, &options, Encodings::BySize);
    let (expected, plain) = record(&model, &free(0));
    let [cost, least] = [&run, &plain]
        .map(|it| model.real(model.goal.objective().unwrap(), it.solutions.last().unwrap()));
    assert!(status == Ok(expected) && (cost - least).abs() < 1e-4, "{cost} for {least}");
    assert!(run.finders.contains(&Some(Strategy::id("local"))));
}

/// Until the last of the fullest bins is relieved, no move lowers their maximum.
#[test]
fn a_maximum_with_many_ties_is_worn_down() {
    let (bins, items) = (40, 200);
    let holds = |bin: usize| {
        let in_bin = list(items, |it| format!("x{it}"));
        format!("constraint lazuli_count_equal([{in_bin}], {bin}, load{bin});")
    };
    let model = read(&format!(
        "{} {} var 0..{items}: fullest :: output_var; {}
        constraint array_int_maximum(fullest, [{}]); solve minimize fullest;",
        lines(items, |it| format!("var 1..{bins}: x{it} :: output_var;")),
        lines(bins, |it| format!("var 0..{items}: load{it};")),
        lines(bins, holds),
        list(bins, |it| format!("load{it}")),
    ));
    let best = best_proposal(&model, 2_000_000, 1).unwrap();
    assert_eq!(best[model.goal.objective().unwrap()], 5);
}
