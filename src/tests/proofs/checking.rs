//! The checker accepts the proofs of random models, and refuses those that have been tampered with.

use std::process::Command;

use super::encoding::{is_encodable, text_of};
use crate::model::*;
use crate::proof::{Conclusion, Encoding, elaborate, with_bounds};
use crate::search::{LpMode, Options};
use crate::sharing::{Statistics, Unobserved};
use crate::solve::{Claim, gather_evidence};
use crate::tests::harness::{encodings_for, record, restless, seeds};
use crate::tests::models::{large, optimisation};

/// Every 8th model of a generator gets its proofs, since each starts the checker.
const SEEDS_PER_PROOF: u64 = 8;
/// The rules that the checker verifies and that we use. Above all, `a` is not among them.
const CHECKED_RULES: &[&str] = &[
    "pseudo-Boolean",
    "f",
    "sol",
    "soli",
    "red",
    "rup",
    "pol",
    "deld",
    "output",
    "conclusion",
    "end",
];

/// `LAZULI_TEST_PROOFS` has every model of a generator proved, in place of the harness's other checks.
pub fn wants_only_proofs() -> bool {
    std::env::var_os("LAZULI_TEST_PROOFS").is_some()
}

/// What the checker says that the proof shows, if it accepts it.
fn verdict(encoding: &str, proof: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let files = [("model.opb", encoding), ("proof.pbp", proof)].map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    let output = Command::new("veripb")
        .args(files)
        .output()
        .expect("scripts/require-veripb installs veripb");
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let verdict = text.lines().find_map(|it| it.strip_prefix("s VERIFIED "));
    let is_clean = output.status.success() && !text.to_lowercase().contains("warning");
    verdict.filter(|_| is_clean).map(String::from).ok_or(text.clone())
}

fn lp_for(seed: u64) -> LpMode {
    fastrand::Rng::with_seed(seed).choice([LpMode::Off, LpMode::Auto, LpMode::Full]).unwrap()
}

fn final_claim(solution: Option<Assignment>) -> Claim {
    Claim { solution, is_final: true, statistics: Statistics::default(), deadline: None }
}

fn prove(model: &Model, claim: Claim, seed: u64) -> (String, Conclusion) {
    let bounded = with_bounds(model).unwrap();
    let (encoding, mut proof) = (Encoding::new(&bounded).unwrap(), Vec::new());
    let lp = lp_for(seed);
    let settings =
        (&Options { seed, lp, ..Options::default() }, restless(seed, encodings_for(seed)));
    let evidence = gather_evidence((&bounded, &encoding), claim, settings, &mut Unobserved);
    let evidence =
        evidence.unwrap_or_else(|error| panic!("seed {seed}: {error}, {model:?}")).unwrap();
    let conclusion = elaborate(evidence, &mut proof)
        .unwrap_or_else(|error| panic!("seed {seed}: {error}, {model:?}"));
    (String::from_utf8(proof).unwrap(), conclusion)
}

/// Checks the proof that a solution is optimal, or that there is none. Returns that proof.
fn check_proof(model: &Model, best: Option<&Assignment>, seed: u64) -> String {
    let (proof, _) = prove(model, final_claim(best.cloned()), seed);
    let expected = match (model.goal.objective(), best) {
        (None, None) => "UNSATISFIABLE".into(),
        (None, Some(_)) => "SATISFIABLE".into(),
        (Some(_), None) => "BOUNDS INF <= obj <= INF".into(),
        (Some(it), Some(best)) => format!("BOUNDS {0} <= obj <= {0}", model.goal.sign() * best[it]),
    };
    assert_eq!(verdict(&text_of(model).unwrap(), &proof), Ok(expected), "seed {seed}: {model:?}");
    let is_checked = |line: &&str| CHECKED_RULES.contains(&line.split(' ').next().unwrap());
    assert_eq!(proof.lines().find(|it| !is_checked(it) || it.matches(';').count() > 1), None);
    proof
}

fn best_of<'a>(model: &Model, solutions: &'a [Assignment]) -> Option<&'a Assignment> {
    solutions
        .iter()
        .min_by_key(|it| model.goal.objective().map(|objective| model.goal.sign() * it[objective]))
}

/// Proves the optimum of a random sum, and that there is no solution once all are forbidden. The second
/// makes the search go through the whole model.
pub fn check_proofs(model: &Model, solutions: &[Assignment], seed: u64) {
    if !(seed.is_multiple_of(SEEDS_PER_PROOF) || wants_only_proofs()) || !is_encodable(model) {
        return;
    }
    let (mut rng, all) = (fastrand::Rng::with_seed(seed), Vec::from_iter(model.variables()));
    let mut closed = model.clone();
    if !all.is_empty() {
        let flag = closed.add_variable(IntSet::single(0));
        let rows = solutions.iter().flat_map(|it| it.0.iter().copied()).collect();
        closed
            .constraints
            .push(Constraint::Equivalent(flag.into(), Condition::Table(all[..].into(), rows)));
        check_proof(&closed, None, seed);
    }

    let is_small = |&it: &VarId| model.domain(it).magnitude().is_some_and(|it| it < 1000);
    let mut terms =
        Vec::from_iter(all.into_iter().filter(is_small).map(|it| (rng.i64(-3..=5), it)));
    let extend = |it: &Assignment| {
        Assignment([&it.0[..], &[terms.iter().map(|term| term.0 * it[term.1]).sum()]].concat())
    };
    let (solutions, mut model) = (Vec::from_iter(solutions.iter().map(extend)), model.clone());
    let objective = model.add_variable(IntSet::unbounded());
    terms.push((-1, objective));
    model.constraints.push(Constraint::Holds(Condition::Linear(Linear::new(
        terms,
        Comparison::Equal,
        0,
    ))));
    model.goal = if rng.bool() { Goal::Minimize(objective) } else { Goal::Maximize(objective) };
    check_proof(&model, best_of(&model, &solutions), seed);
}

#[test]
fn the_optima_of_whole_models_are_verified() {
    for seed in seeds().step_by(2) {
        let (model, solutions) = optimisation(seed);
        check_proof(&model, best_of(&model, &solutions), seed);
    }
}

#[test]
fn the_optima_of_tours_and_projects_are_verified() {
    for seed in seeds().step_by(49) {
        let model = large(seed);
        check_proof(&model, record(&model, &Options::default()).1.solutions.last(), seed);
    }
}

#[test]
fn a_search_that_stopped_early_has_its_solution_and_its_bound_verified() {
    let mut gaps = 0;
    for seed in seeds().step_by(4) {
        let (model, solutions) = optimisation(seed);
        let Some(best) = best_of(&model, &solutions) else { continue };
        let (objective, sign) = (model.goal.objective().unwrap(), model.goal.sign());
        let solution = solutions.first().filter(|_| seed % 3 > 0).cloned();
        let statistics = Statistics {
            objective_bound: Some(best[objective] - sign * 9),
            ..Statistics::default()
        };
        let (proof, conclusion) =
            prove(&model, Claim { solution, is_final: false, statistics, deadline: None }, seed);
        let Conclusion::Bounds { least, best: found } = conclusion else {
            panic!("seed {seed}: {conclusion:?}")
        };
        assert!((0..=9).contains(&(i128::from(sign * best[objective]) - least)), "seed {seed}");
        let expected =
            format!("BOUNDS {least} <= obj <= {}", found.map_or("INF".into(), |it| it.to_string()));
        assert_eq!(verdict(&text_of(&model).unwrap(), &proof), Ok(expected), "seed {seed}");
        gaps += u32::from(found != Some(least));
    }
    assert!(gaps > 0);
}

#[test]
fn a_false_verdict_is_caught() {
    let (model, solutions) = optimisation(0);
    let worst =
        solutions.iter().max_by_key(|it| model.goal.sign() * it[model.goal.objective().unwrap()]);
    for solution in [None, worst.cloned()] {
        let claim = final_claim(solution);
        let (encoding, settings) =
            (Encoding::new(&model).unwrap(), (&Options::default(), Default::default()));
        let outcome = gather_evidence((&model, &encoding), claim, settings, &mut Unobserved);
        assert_eq!(outcome.err(), Some(crate::sharing::SolveError::FalseVerdict));
    }
}

#[test]
fn the_checker_refuses_a_changed_model_a_better_optimum_and_a_dropped_step() {
    let model = large(0);
    let best = record(&model, &Options::default()).1.solutions.pop().unwrap();
    let (encoding, proof) = (text_of(&model).unwrap(), check_proof(&model, Some(&best), 0));

    // With more capacity, the solution still holds, but is no longer the best.
    let mut changed = model.clone();
    let is_capacity = |it: &&mut IntSet| it.fixed().is_some_and(|it| it == 5);
    changed
        .domains
        .iter_mut()
        .filter(is_capacity)
        .last()
        .map(|it| *it = IntSet::single(9))
        .unwrap();
    assert!(verdict(&text_of(&changed).unwrap(), &proof).is_err());

    let (optimum, conclusion) =
        (best[model.goal.objective().unwrap()], proof.lines().rev().nth(1).unwrap());
    for claimed in [optimum - 1, optimum + 1] {
        let claim = format!("conclusion BOUNDS {claimed} {claimed} ;");
        assert!(verdict(&encoding, &proof.replace(conclusion, &claim)).is_err(), "{claim}");
    }

    // A step gives way to one that says nothing, so that the later ones keep their numbers.
    let lines = Vec::from_iter(proof.lines());
    let steps = Vec::from_iter((0..lines.len()).filter(|&it| lines[it].starts_with("pol ")));
    let is_refused = |&&dropped: &&usize| {
        let mut lines = lines.clone();
        lines[dropped] = "rup >= 0 : ~ ;";
        verdict(&encoding, &(lines.join("\n") + "\n")).is_err()
    };
    assert!(steps.iter().step_by(steps.len() / 8).filter(is_refused).count() >= 6);
}

#[test]
fn a_creep_over_wide_domains_has_a_short_proof() {
    for seed in seeds().step_by(10) {
        let (mut rng, mut model) = (fastrand::Rng::with_seed(seed), Model::default());
        let [x, y, z, least] = [(); 4].map(|()| model.add_variable(IntSet::range(0, 1 << 40)));
        let [index, switch] = [(); 2].map(|()| model.add_variable(IntSet::boolean()));
        let factor = rng.i64(1..=3);
        let below = |a, b| {
            Condition::Linear(Linear::new([(factor, a), (-factor, b)], Comparison::AtMost, -1))
        };
        model.constraints = vec![
            match rng.bool() {
                true => Constraint::Minimum { terms: [y, z].into(), result: least },
                false => {
                    Constraint::Element { index, first: 0, array: [y, z].into(), result: least }
                }
            },
            Constraint::Holds(below(x, y)),
            Constraint::Holds(below(x, z)),
            Constraint::Implies(switch.into(), below(least, x)),
            Constraint::Holds(Condition::Any([switch.into()].into())),
        ];
        // A minimum creeps with both terms at once, unless one of them is far off.
        model.restrict(z, &IntSet::range(1 << 39, 1 << 40));
        model.restrict(x, &IntSet::range(0, 1 << 38));
        assert!(check_proof(&model, None, seed).lines().count() < 10_000, "seed {seed}");
    }
}

/// Knapsacks and conflicts on 0-1 and small integers, which take the relaxation's cuts of every kind.
#[test]
fn integer_programs_are_verified_with_all_general_cuts() {
    let mut kinds = std::collections::BTreeSet::new();
    for seed in seeds().step_by(2) {
        let (mut rng, mut model) = (fastrand::Rng::with_seed(seed), Model::default());
        let mut domain = || IntSet::range(0, if rng.u8(..5) == 0 { 4 } else { 1 });
        let items = Vec::from_iter((0..14).map(|_| model.add_variable(domain())));
        for _ in 0..9 {
            let (length, scale) = [(2, 1), (2, 1), (8, 30)][rng.usize(..3)];
            let terms = rng
                .choose_multiple(items.clone(), length)
                .into_iter()
                .map(|it| (rng.i64(1..=scale), it));
            let terms = Vec::from_iter(terms);
            let bound = terms.iter().map(|it| it.0).sum::<i64>() / 2;
            model.constraints.push(Constraint::Holds(Condition::Linear(Linear::new(
                terms,
                Comparison::AtMost,
                bound,
            ))));
        }
        let gain = model.add_variable(IntSet::range(0, 9999));
        let terms =
            Vec::from_iter(items.iter().map(|&it| (rng.i64(10..30), it)).chain([(-1, gain)]));
        model.constraints.push(Constraint::Holds(Condition::Linear(Linear::new(
            terms,
            Comparison::Equal,
            0,
        ))));
        model.goal = Goal::Maximize(gain);
        let best = record(&model, &Options::default()).1.solutions.pop();
        check_proof(&model, best.as_ref(), seed);

        let (encoding, options) = (
            Encoding::new(&model).unwrap(),
            Options { lp: lp_for(seed), seed, ..Options::default() },
        );
        let settings = (&options, restless(seed, encodings_for(seed)));
        let evidence =
            gather_evidence((&model, &encoding), final_claim(best), settings, &mut Unobserved);
        for fact in evidence.unwrap().unwrap().facts {
            kinds.extend(if let crate::engine::Fact::Cut(_, cut) = fact {
                Some(cut.name())
            } else {
                None
            });
        }
    }
    for kind in ["a rounding cut", "a cover cut", "a clique cut"] {
        assert!(kinds.contains(kind), "no search has made {kind}");
    }
}

#[test]
fn a_row_whose_normal_form_passes_64_bits_is_read_rightly() {
    let mut model = Model::default();
    let terms = [-(1 << 59), 1 << 58].map(|it| (it, model.add_variable(IntSet::range(-3, 4))));
    let sum = Linear::new(terms, Comparison::Equal, 13 << 59);
    model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
    check_proof(&model, None, 0);
}
