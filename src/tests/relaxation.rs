//! The linear relaxation in whole searches. Its rows and cuts for each constraint are checked by the
//! harness that all constraints go through.

use fastrand::Rng;

use super::harness::{Record, brute_force, check_run, free, record, seeds};
use crate::lower::Encodings;
use crate::model::globals::Counting;
use crate::model::{Comparison::*, *};
use crate::search::{LpMode, Options};
use crate::sharing::{Status, Technique};

fn require(model: &mut Model, terms: Vec<(i64, VarId)>, comparison: Comparison, bound: i64) {
    let sum = Linear::new(terms, comparison, bound);
    model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
}

fn minimise(model: &mut Model, mut terms: Vec<(i64, VarId)>) {
    model.outputs = model.variables().collect();
    let range = |&(weight, it): &(i64, VarId)| {
        let (low, high) = model.domain(it).bounds().unwrap();
        ((weight * low).min(weight * high), (weight * low).max(weight * high))
    };
    let (low, high) = terms.iter().map(range).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    let total = model.add_variable(IntSet::range(low, high));
    terms.push((-1, total));
    require(model, terms, Equal, 0);
    model.goal = Goal::Minimize(total);
}

/// A few dense rows through a planted point, with coefficients of up to `magnitude`, and all its
/// solutions.
fn integer_program(seed: u64, magnitude: i64) -> (Model, Vec<Assignment>) {
    let mut rng = Rng::with_seed(seed);
    let mut domain = || {
        let low = rng.i64(-2..=1);
        IntSet::range(low, low + rng.i64(1..=3))
    };
    let mut model = Model { domains: (0..7).map(|_| domain()).collect(), ..Model::default() };
    let variables: Vec<VarId> = model.variables().collect();
    let planted: Vec<i64> =
        model.domains.iter().map(|it| rng.choice(Vec::from_iter(it.values())).unwrap()).collect();
    let sum = |rng: &mut Rng| {
        Vec::from_iter(variables.iter().map(|&it| (rng.i64(-magnitude..=magnitude), it)))
    };
    let value = |terms: &[(i64, VarId)], values: &[i64]| {
        terms.iter().zip(values).map(|(term, value)| term.0 * value).sum::<i64>()
    };
    for _ in 0..rng.usize(2..=5) {
        let terms = sum(&mut rng);
        let (comparison, room) =
            if rng.u8(..6) == 0 { (Equal, 0) } else { (AtMost, rng.i64(..=magnitude).max(0)) };
        let bound = value(&terms, &planted) + room;
        require(&mut model, terms, comparison, bound);
    }
    let (costs, mut solutions) = (sum(&mut rng), brute_force(&model));
    solutions.iter_mut().for_each(|values| values.0.push(value(&costs, &values.0)));
    minimise(&mut model, costs);
    (model, solutions)
}

#[test]
fn integer_programs_match_brute_force() {
    let mut acted = [0; 2];
    for seed in seeds() {
        let (model, solutions) =
            integer_program(seed, [9, 1_000, 1 << 30, 1 << 52][seed as usize % 4]);
        let options =
            Options { lp: LpMode::Full, threads: 1 + usize::from(seed % 5 == 0), ..free(seed) };
        let techniques =
            check_run(&model, &solutions, &options, Encodings::BySize).statistics.techniques;
        for (count, technique) in acted.iter_mut().zip([Technique::Relaxation, Technique::Cuts]) {
            *count += u64::from(techniques.contains(technique));
        }
    }
    assert!(acted.iter().all(|&count| 10 * count > seeds().end), "{acted:?}");
}

#[test]
fn an_annotation_finds_the_same_solutions_with_and_without_it() {
    for seed in seeds() {
        let (mut model, _) = integer_program(seed, 20);
        model.search.steps.push(SearchStep::Integers(Branching {
            variables: model.outputs.clone(),
            variable_choice: VariableChoice::InputOrder,
            value_choice: ValueChoice::Max,
        }));
        let [off, auto, full] = [LpMode::Off, LpMode::Auto, LpMode::Full]
            .map(|lp| record(&model, &Options { lp, ..Options::default() }).1);
        assert_eq!([&auto.solutions, &full.solutions], [&off.solutions; 2], "seed {seed}");
        assert_eq!(off.statistics.lp_pivots, 0);
    }
}

/// The optimum, which has to be proved within the given number of `conflicts`.
fn optimum(model: &Model, options: &Options, conflicts: u64) -> i64 {
    let (status, Record { solutions, statistics, .. }) = record(model, options);
    assert_eq!(status, Status::Exhausted);
    assert!(statistics.conflicts <= conflicts, "{statistics:?}");
    solutions.last().unwrap()[model.goal.objective().unwrap()]
}

#[test]
fn a_transport_problem_needs_no_search() {
    let mut model = Model { domains: vec![IntSet::range(0, 1_000); 6], ..Model::default() };
    let shipped = |plant: usize, market: usize| VarId::new(3 * plant + market);
    for (plant, supply) in [350, 600].into_iter().enumerate() {
        require(&mut model, (0..3).map(|it| (1, shipped(plant, it))).collect(), AtMost, supply);
    }
    for (market, demand) in [325, 300, 275].into_iter().enumerate() {
        require(&mut model, (0..2).map(|it| (-1, shipped(it, market))).collect(), AtMost, -demand);
    }
    let costs = [25, 17, 18, 25, 18, 14].into_iter().zip(model.variables()).collect();
    minimise(&mut model, costs);
    assert_eq!(optimum(&model, &free(0), 0), 25 * 325 + 17 * 300 + 14 * 275);
}

/// The relaxation pays for 33⅓ things, and only rounding the objective shows that it takes 34.
#[test]
fn things_of_about_one_price_are_counted() {
    let mut model = Model { domains: vec![IntSet::range(0, 100); 3], ..Model::default() };
    let things: Vec<VarId> = model.variables().collect();
    for weights in [[5, 2, 2], [2, 5, 2], [2, 2, 5]] {
        require(
            &mut model,
            weights.map(|it: i64| -it).into_iter().zip(things.clone()).collect(),
            AtMost,
            -100,
        );
    }
    minimise(&mut model, [10_000, 10_001, 10_002].into_iter().zip(things).collect());
    assert_eq!(optimum(&model, &free(0), 10), 12 * 10_000 + 11 * 10_001 + 11 * 10_002);
}

#[test]
fn distinct_values_bound_their_sum() {
    let mut model = Model { domains: vec![IntSet::range(1, 1_000); 12], ..Model::default() };
    let variables: Vec<VarId> = model.variables().collect();
    let (except, on_domains) = (IntSet::default(), false);
    model.constraints.push(
        Counting::AllDifferent { variables: variables.clone().into(), except, on_domains }.into(),
    );
    minimise(&mut model, (1..).zip(variables).collect());
    let options = Options { lp: LpMode::Full, ..free(0) };
    assert_eq!(optimum(&model, &options, 10), (1..=12).map(|it| it * (13 - it)).sum::<i64>());
}
