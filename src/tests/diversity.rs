//! Solutions that differ, against a greedy choice among all solutions.

use std::time::Instant;

use super::harness::seeds;
use super::models::optimisation;
use super::objectives::{Front, varied_options};
use crate::model::*;
use crate::search::Options;
use crate::sharing::Status;
use crate::solve;

fn random_diversity(model: &Model, seed: u64) -> Diversity {
    let mut rng = fastrand::Rng::with_seed(seed);
    let [aggregator, combinator] =
        [0; 2].map(|_| [Summary::Sum, Summary::Least, Summary::Greatest][rng.usize(..3)]);
    let mut measure = |_| Distance {
        variables: model.variables().take(6).filter(|_| rng.u8(..3) > 0).collect(),
        metric: [Metric::Hamming, Metric::Manhattan][rng.usize(..2)],
        limits: [(0.0, f64::INFINITY), (1.0, 4.0)][usize::from(rng.u8(..4) == 0)],
        weight: [1.0, 2.0, 0.5][rng.usize(..3)],
    };
    let measures = (0..=seed % 2).map(&mut measure).collect();
    Diversity {
        count: 4,
        gap: [0.0, 0.5, 4.0][seed as usize % 3],
        measures,
        aggregator,
        combinator,
    }
}

/// `None` for a solution that may not follow the earlier ones.
fn score(diversity: &Diversity, earlier: &[Assignment], values: &Assignment) -> Option<f64> {
    let summary = |method, all: Vec<f64>| {
        let join = [|a, b| a + b, f64::min, f64::max][method as usize];
        all.into_iter().reduce(join).unwrap()
    };
    let distance = |measure: &Distance, old: &Assignment| {
        let parts = measure.variables.iter().map(|&it| old[it].abs_diff(values[it]));
        parts.map(|it| if measure.metric == Metric::Hamming { it.min(1) } else { it }).sum::<u64>()
            as f64
    };
    let is_allowed = |old| {
        let distances = || diversity.measures.iter().map(|it| (distance(it, old), it.limits));
        distances().any(|it| it.0 > 0.0)
            && distances().all(|(it, (low, high))| low <= it && it <= high)
    };
    let weighted = diversity.measures.iter().map(|it| {
        it.weight
            * summary(diversity.aggregator, earlier.iter().map(|old| distance(it, old)).collect())
    });
    earlier.iter().all(is_allowed).then(|| summary(diversity.combinator, weighted.collect()))
}

#[test]
fn each_solution_is_as_far_from_those_before_as_the_gap_allows() {
    let mut longest = 0;
    for seed in seeds() {
        let (mut model, mut all) = optimisation(seed);
        let diversity = random_diversity(&model, seed);
        model.objectives = Some(Objectives::Diverse(diversity.clone()));
        let mut front = Front::default();
        let status = solve::solve(&model, &varied_options(seed), &mut front).unwrap();
        assert_eq!(status == Status::Exhausted, all.is_empty());
        let cost =
            |it: &Assignment| (model.goal.sign() * it[model.goal.objective().unwrap()]) as f64;
        let Some(best) = all.iter().map(cost).reduce(f64::min) else { continue };
        all.retain(|it| cost(it) <= best + diversity.gap * best.abs());
        let found = &front.points;
        assert!(cost(&found[0]) == best && found.iter().all(|it| all.contains(it)), "{model:?}");
        for next in 1..=found.len().min(3) {
            let score = |it| score(&diversity, &found[..next], it);
            let farthest = all.iter().filter_map(score).reduce(f64::max);
            assert_eq!(found.get(next).map(|it| score(it).unwrap()), farthest, "{model:?}");
        }
        longest = found.len().max(longest);
    }
    assert_eq!(longest, 4);
}

#[test]
fn when_its_time_is_up_each_search_still_finds_a_solution() {
    let mut model = Model::default();
    let variables = Vec::from_iter((0..30).map(|_| model.add_variable(IntSet::range(1, 9))));
    (model.outputs, model.goal) = (variables.clone(), Goal::Maximize(variables[0]));
    let mut diversity = random_diversity(&model, 2);
    diversity.measures[0] =
        Distance { variables, metric: Metric::Hamming, limits: (0.0, 30.0), weight: 1.0 };
    model.objectives = Some(Objectives::Diverse(diversity));
    let (options, mut front) =
        (Options { deadline: Some(Instant::now()), ..Options::default() }, Front::default());
    assert_eq!(solve::solve(&model, &options, &mut front), Ok(Status::Incomplete));
    assert_eq!(front.points.len(), 4);
}
