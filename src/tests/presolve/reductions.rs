//! The reductions that keep only an optimum, on small integer programs with the shapes that they look for.

use super::{linear, model_with};
use crate::model::{Comparison::*, *};
use crate::presolve::{Step, simplify};
use crate::real::{Interval, from_ordinal, to_ordinal};
use crate::search::{LpMode, Options};
use crate::sharing::{Status, Technique, Techniques};
use crate::tests::harness::{
    brute_force, check_run, encodings_for, free, record, run_audited, seeds,
};
use crate::tests::sketch::Sketch;
use crate::tests::written::solve;

const STEPS: [Step; 6] = [
    Step::DualFixing,
    Step::Dominance,
    Step::ParallelColumns,
    Step::Rows,
    Step::MergedCliques,
    Step::Substitution,
];

fn define(terms: &[(i64, VarId)], sketch: &mut Sketch) -> VarId {
    let end = |pick: fn(i64, i64) -> i64| {
        let ends = |&(weight, it): &(i64, VarId)| {
            sketch.model.domain(it).bounds().map(|it| pick(weight * it.0, weight * it.1))
        };
        terms.iter().filter_map(ends).sum::<i64>()
    };
    let (low, high, cuts) = (end(i64::min), end(i64::max), [0, 0, 0, 0, 1, -1]);
    let range = IntSet::range(low + sketch.pick(&cuts), (high - sketch.pick(&cuts)).max(low + 1));
    let total = sketch.model.add_variable(range);
    sketch.post(Constraint::Holds(linear(&[terms, &[(-1, total)]].concat(), Equal, 0)));
    total
}

/// Columns often copy the one before, or nearly so. A planted point satisfies the rows.
fn program(seed: u64) -> Model {
    let mut sketch = Sketch::new(seed);
    let (count, rows) = (sketch.rng.usize(3..=6), sketch.rng.usize(1..=4));
    let mut columns: Vec<Vec<i64>> = Vec::new();
    for _ in 0..count {
        let fresh =
            Vec::from_iter((0..=rows).map(|_| sketch.pick(&[-2, -1, -1, 0, 0, 0, 1, 1, 3])));
        let mut column = columns.last().filter(|_| sketch.rng.bool()).cloned().unwrap_or(fresh);
        column[sketch.rng.usize(..=rows)] += sketch.pick(&[-1, 0, 0, 1]);
        columns.push(column);
        let (low, high) = sketch.pick(&[(0, 1), (0, 1), (0, 1), (0, 2), (-1, 2)]);
        let domain = if sketch.rng.u8(..8) == 0 {
            sketch.domain(low..=high)
        } else {
            IntSet::range(low, high)
        };
        sketch.model.add_variable(domain);
    }
    let variables = Vec::from_iter(sketch.model.variables());
    let planted =
        Vec::from_iter(variables.iter().map(|&it| {
            sketch.rng.choice(Vec::from_iter(sketch.model.domain(it).values())).unwrap()
        }));
    let row = |at: usize| {
        Vec::from_iter(
            columns.iter().map(|it| it[at]).zip(variables.clone()).filter(|it| it.0 != 0),
        )
    };
    let mut cost = row(rows);
    for mut terms in (0..rows).map(row) {
        let value: i64 = terms.iter().map(|it| it.0 * planted[it.1.index()]).sum();
        if sketch.rng.u8(..3) == 0 {
            terms = vec![(1, define(&terms, &mut sketch))];
            cost.push((sketch.rng.i64(-1..=1), terms[0].1));
            terms.extend(sketch.rng.bool().then(|| (0, variables[0])));
        }
        let bound = value + sketch.pick(&[0, 0, 1, 2]);
        let negated = Vec::from_iter(terms.iter().map(|it| (-2 * it.0, it.1)));
        match sketch.rng.u8(..8) {
            0 => sketch.post_in_any_form(linear(&terms, AtMost, bound)),
            1 | 2 => sketch.post(Constraint::Holds(linear(&terms, Equal, value))),
            3 => [linear(&terms, AtMost, bound), linear(&negated, AtMost, -2 * value)]
                .into_iter()
                .for_each(|it| sketch.post(Constraint::Holds(it))),
            _ => sketch.post(Constraint::Holds(linear(&terms, AtMost, bound))),
        }
    }
    let booleans = variables.iter().filter(|&&it| *sketch.model.domain(it) == IntSet::boolean());
    let literals = Vec::from_iter(
        booleans.map(|&variable| Literal { variable, negated: planted[variable.index()] == 0 }),
    );
    for (at, &literal) in literals.iter().enumerate().filter(|_| seed.is_multiple_of(3)) {
        for &other in &literals[..at] {
            if sketch.rng.u8(..5) > 0 {
                sketch.post(Constraint::Holds(Condition::Any([literal, other].into())));
            }
        }
    }
    let objective = define(&cost, &mut sketch);
    sketch.model.goal = sketch.pick(&[
        Goal::Minimize(objective),
        Goal::Maximize(objective),
        Goal::Minimize(objective),
        Goal::Satisfy,
    ]);
    Model { outputs: sketch.model.variables().collect(), ..sketch.model }
}

fn cost(model: &Model, values: &Assignment) -> i64 {
    model.goal.objective().map_or(0, |it| model.goal.sign() * values[it])
}

#[test]
fn an_optimum_stays_and_all_that_stay_are_solutions() {
    let mut acted = Vec::new();
    for seed in 10 * seeds().start..10 * seeds().end {
        let model = program(seed);
        let solutions = brute_force(&model);
        let incumbent = solutions.last().filter(|_| seed.is_multiple_of(5));
        let Ok(reduced) =
            simplify(&model).and_then(|it| it.reduce(incumbent, 0.0)).map(|it| it.finish())
        else {
            assert!(solutions.is_empty(), "seed {seed}");
            continue;
        };
        let restored =
            Vec::from_iter(brute_force(&reduced.model).into_iter().map(|it| reduced.restore(it)));
        assert!(restored.iter().all(|it| model.check(it).is_ok()), "seed {seed}");
        let least = |all: &[Assignment]| all.iter().map(|it| cost(&model, it)).min();
        assert_eq!(least(&restored), least(&solutions), "seed {seed}");
        assert!(incumbent.is_none_or(|it| restored.contains(it)), "seed {seed}");
        acted.extend(reduced.steps);
    }
    for step in STEPS {
        assert!(acted.iter().filter(|&&it| it == step).count() > 10, "{step:?}");
    }
}

#[test]
fn whole_searches_of_reduced_programs_find_the_optimum() {
    for seed in seeds() {
        let model = program(seed);
        let options = Options { all_solutions: true, threads: 1 + seed as usize % 2, ..free(seed) };
        check_run(&model, &brute_force(&model), &options, encodings_for(seed));
    }
}

/// The same program with decimals, and with floats for the integers that are only in its sums.
fn mixed(mut model: Model, seed: u64) -> Model {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let is_sum = |it: &&Constraint| matches!(it, Constraint::Holds(Condition::Linear(sum)) if sum.comparison != NotEqual);
    let integers = Vec::from_iter(
        model.constraints.iter().filter(|it| !is_sum(it)).flat_map(|it| model.operands(it)),
    );
    for variable in model.variables().filter(|it| !integers.contains(it)) {
        let Interval { low, high } = model.interval(variable);
        if high - low > 1.0 || rng.u8(..4) == 0 {
            let high = if rng.u8(..6) == 0 && model.goal.objective() != Some(variable) {
                high + 50.5
            } else {
                high
            };
            model.domains[variable.index()] = IntSet::range(to_ordinal(low), to_ordinal(high));
            model.floats.variables.push(variable);
        }
    }
    for constraint in model.constraints.iter_mut().filter(|it| is_sum(&&**it)) {
        let Constraint::Holds(Condition::Linear(sum)) = constraint else { continue };
        let scale = [1.0, 0.1, 0.7, 2.5][rng.usize(..4)];
        let relation = if sum.comparison == Equal { Relation::Equal } else { Relation::AtMost };
        let terms = sum.terms.iter().map(|it| (scale * it.0 as f64, it.1));
        *constraint =
            FloatSum::new(terms, relation, scale * sum.bound as f64).guarded(Guard::Always);
    }
    model
}

#[test]
fn mixed_programs_keep_their_optimum() {
    let mut acted = Techniques::default();
    for seed in 3 * seeds().start..3 * seeds().end {
        let model = mixed(program(seed), seed);
        let best = |solutions: &[Assignment]| {
            solutions
                .last()
                .map(|it| model.goal.objective().map_or(0.0, |objective| model.real(objective, it)))
        };
        let (expected, plain) = record(&model, &Options { no_presolve: true, ..free(seed) });
        let (status, run) = run_audited(&plain.solutions, &model, &free(seed), encodings_for(seed));
        assert_eq!(status, Ok(expected), "seed {seed}");
        let (a, b) = (best(&plain.solutions), best(&run.solutions));
        assert!(
            a.is_some() == b.is_some() && a.zip(b).is_none_or(|(a, b)| (a - b).abs() < 1e-4),
            "seed {seed}: {a:?}, {b:?}"
        );
        acted = acted.union(run.statistics.techniques);
    }
    assert!(STEPS.iter().all(|&it| acted.contains(Technique::Presolve(it))));
}

#[test]
fn a_big_m_shrinks_to_what_the_other_rows_allow() {
    let (mut model, [open]) = model_with([(0, 1)]);
    let [flow, other] = [(); 2].map(|()| model.add_float(ordinals(Interval::NOT_NEGATIVE)));
    let row = |terms: [(f64, VarId); 2], relation, bound| {
        FloatSum::new(terms, relation, bound).guarded(Guard::Always)
    };
    model.constraints = vec![
        row([(-1e6, open), (1.0, flow)], Relation::AtMost, 0.0),
        row([(1.0, flow), (1.0, other)], Relation::Equal, 40.0),
    ];
    model.search.steps.push(SearchStep::WarmStart(vec![(open, 0), (other, to_ordinal(40.0))]));
    let reduced = simplify(&model).unwrap().reduce(None, 1.0).unwrap();
    assert!(reduced.model().constraints.contains(&row(
        [(-40.0, open), (1.0, flow)],
        Relation::AtMost,
        0.0
    )));
    assert_eq!(from_ordinal(reduced.model().domain(flow).bounds().unwrap().1), f64::INFINITY);
}

#[test]
fn an_annotation_meets_the_dominated_solutions_unless_the_search_is_free() {
    let (mut model, [x, y, total]) = model_with([(0, 2), (0, 2), (0, 6)]);
    model.constraints =
        [linear(&[(1, x), (2, y), (-1, total)], Equal, 0)].map(Constraint::Holds).into();
    let branching = Branching {
        variables: vec![x, y],
        variable_choice: VariableChoice::InputOrder,
        value_choice: ValueChoice::Max,
    };
    (model.goal, model.search.steps) =
        (Goal::Minimize(total), vec![SearchStep::Integers(branching)]);
    let totals = |options: &Options| {
        Vec::from_iter(record(&model, options).1.solutions.iter().map(|it| it[total]))
    };
    assert_eq!(totals(&Options::default()), [6, 4, 2, 1, 0]);
    assert_eq!(totals(&free(0)), [0]);
}

#[test]
fn a_search_that_starts_again_keeps_its_optimum_and_its_bound() {
    let mut shrunk = 0;
    for seed in seeds().step_by(2) {
        let mut sketch = Sketch::new(seed);
        let items = Vec::from_iter((0..12).map(|_| sketch.model.add_variable(IntSet::boolean())));
        let weigh = |sketch: &mut Sketch| {
            Vec::from_iter(items.iter().map(|&it| (sketch.rng.i64(1..=40), it)))
        };
        for _ in 0..2 {
            let weights = weigh(&mut sketch);
            sketch.post(Constraint::Holds(linear(&weights, AtMost, 110)));
        }
        let profit = define(&weigh(&mut sketch), &mut sketch);
        let model = Model { goal: Goal::Maximize(profit), outputs: items, ..sketch.model };
        let options = Options {
            lp: LpMode::Full,
            threads: 1 + seed as usize % 3,
            deterministic: true,
            ..free(seed)
        };
        let mut best = brute_force(&model);
        best.sort_by_key(|it| cost(&model, it));
        let run = check_run(&model, &best[..5], &options, encodings_for(seed));
        shrunk += u64::from(run.statistics.techniques.contains(Technique::Shrinking));
    }
    assert!(shrunk > 2, "{shrunk}");
}

#[test]
fn a_small_float_is_not_computed_from_a_huge_one() {
    let text = "var 0.0..2e12: y; var 0.0..1.0: x; var 0.0..1.0: z; var 0.0..10.0: w;
        var -100.0..100.0: cost :: output_var; constraint float_lin_eq([1.0, -1.0], [y, x], 1e10);
        constraint float_lin_le([-70.0, -1.0], [x, z], -10.0); constraint float_lin_le([-1.0, 3.0, -1.0], [x, z, w], 0.0);
        constraint float_lin_eq([1.0, 2.0, 1.0, -1.0], [x, z, w, cost], 0.0); solve minimize cost;";
    let (status, printed, _) = solve(text, &Options::default());
    assert!(status == Status::Exhausted && (printed.last().unwrap()[0] - 1.0 / 7.0).abs() < 1e-6);
}
