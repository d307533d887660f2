//! Models with structure, solved with every feature on.
//!
//! Two features that are each sound can be unsound together, on a structure that uniform random
//! models never have.

mod draft;
mod families;
mod finishing;
mod floats;

use super::harness::{
    Record, brute_force, check_run_against, encodings_for, plainest, record, seeds, strategies,
};
use super::harness::{check_answer, run_scripted};
use super::proposals::unreliable;
use super::ranks::check_ranks;
use super::sketch::Sketch;
use crate::model::*;
use crate::presolve::Step;
use crate::search::{CutLevels, CutMode, LpMode, Options, Sbds, Strategy, describe};
use crate::sharing::{Statistics, Status, Technique, Techniques};
use families::{FAMILIES, Family, ROUTES, WORKSHOPS};
use finishing::structured_model;
use floats::restate_in_floats;

/// There are many pairs to meet, so it draws more models than the other tests.
const MODELS_PER_SEED: u64 = 2;
/// What threads do varies from run to run, so up to this many more models are drawn until every
/// pair has met.
const SPARE_MODELS: u64 = 40_000;
/// One seed in this many gets a model that is too large for brute force.
const SEEDS_PER_LARGE_MODEL: u64 = 5;
/// The audit follows the best solutions, which no bound on the objective excuses early.
const WITNESSES: usize = 12;
/// A case that takes at most this many rounds is solved again, deterministically and on ranks.
const MOST_ROUNDS_TO_REPEAT: u64 = 500;
/// Ranks race, so a case that could give them a missing pair is tried up to this many times.
const MOST_ATTEMPTS_ON_RANKS: usize = 12;
/// The workers of each rank. With four, news has to be passed on.
const RANKS: [&[usize]; 3] = [&[1, 1], &[2, 1], &[1, 1, 1, 1]];
/// The strategies that never note an effect, since they are plain search, and one that needs a
/// script. All others must meet.
const UNNOTED: &[&str] = &["annotation", "stable", "orders", "steps", "diverse", "scripted"];

/// The strategies to leave out. The first to have a turn would finish most small models, so in
/// two runs of three the complete searches and about half of the others make way.
fn rivals(sketch: &mut Sketch) -> Vec<String> {
    if sketch.rng.u8(..3) == 0 {
        return Vec::new();
    }
    strategies(|name| match name {
        "annotation" | "stable" | "orders" | "lp-tree" | "lp-branching" | "lp-guided" => true,
        // Few runs have any use for these.
        "lns-schedule" | "lns-routes" | "lp-pricing" | "workloads" | "lns-rins" | "lns-rens" => {
            false
        }
        _ => sketch.rng.bool(),
    })
}

/// A model, its solutions with the best first, and a way to solve it.
struct Case {
    model: Model,
    solutions: Vec<Assignment>,
    options: Options,
}

fn random_case(seed: u64, families: &[Family]) -> Case {
    let is_large = seed.is_multiple_of(SEEDS_PER_LARGE_MODEL);
    let mut sketch = structured_model(seed, is_large, families);
    let mut solutions = if is_large {
        let (status, run) = record(&sketch.model, &plainest());
        assert_eq!(status, Status::Exhausted);
        run.solutions
    } else {
        brute_force(&sketch.model)
    };
    sketch.rng.shuffle(&mut solutions);
    solutions.sort_by_key(|values| match sketch.model.goal {
        Goal::Satisfy => 0,
        Goal::Minimize(objective) => values[objective],
        Goal::Maximize(objective) => -values[objective],
    });
    if sketch.rng.bool() {
        sketch.model.search = sketch.random_search();
    }
    restate_in_floats(&mut sketch, &mut solutions);
    let mode = sketch.pick(&[CutMode::Binary, CutMode::Eager, CutMode::Pessimistic]);
    let options = Options {
        all_solutions: true,
        disabled: rivals(&mut sketch),
        // A random annotation alone may take minutes over a large model.
        free_search: sketch.rng.u8(..4) > 0 || is_large,
        threads: sketch.pick(&[1, 1, 2, 3]),
        deterministic: seed.is_multiple_of(2),
        cut_levels: (sketch.rng.u8(..5) == 0).then_some(CutLevels {
            mode,
            start: None,
            limit: None,
        }),
        sbds: sketch.pick(&[Sbds::FirstUip, Sbds::FirstUip, Sbds::FirstUip, Sbds::Choice]),
        lp: sketch.pick(&[LpMode::Off, LpMode::Auto, LpMode::Full]),
        seed,
        ..Options::default()
    };
    Case { model: sketch.model, solutions, options }
}

impl Case {
    /// Leaves a group's strategies the search. Among all the others, some meet once in 1,000 models.
    fn make_way_for(&mut self, group: Techniques) {
        let is_wanted = |name: &str| group.contains(Technique::Strategy(Strategy::id(name)));
        // Presolve keeps all solutions for an annotation, and only an LP that leads asks for a new start.
        self.options.free_search = true;
        if group.contains(Technique::Shrinking) {
            (self.options.lp, self.options.cut_levels) = (LpMode::Full, None);
        }
        // Only a team's neighbourhoods draw on the pool.
        if group.contains(Technique::Pool) {
            self.options.disabled.retain(|it| it != "lns-random");
            self.options.threads = self.options.threads.max(2);
        }
        if strategies(is_wanted).is_empty() {
            return;
        }
        // Weak strategies alone may take minutes over a large model.
        let is_large = self.options.seed.is_multiple_of(SEEDS_PER_LARGE_MODEL);
        self.options.disabled = strategies(|it| !(is_wanted(it) || (is_large && it == "stable")));
        (self.options.lp, self.options.cut_levels) = (LpMode::Full, None);
        self.options.disabled.retain(|it| it != "lns-random" || !group.contains(Technique::Pool));
    }

    fn witnesses(&self) -> &[Assignment] {
        &self.solutions[..self.solutions.len().min(WITNESSES)]
    }

    fn check(&self, options: &Options) -> Record {
        let encodings = encodings_for(options.seed);
        check_run_against(self.witnesses(), &self.model, &self.solutions, options, encodings)
    }

    fn check_in_rounds(&self) -> Record {
        let threads = [2, 3, 6][self.options.seed as usize % 3];
        self.check(&Options { threads, deterministic: true, ..self.options.clone() })
    }

    fn check_on_ranks(&self, attempt: usize) -> Record {
        let workers = RANKS[(self.options.seed as usize + attempt) % RANKS.len()];
        let options =
            &Options { all_solutions: false, deterministic: false, ..self.options.clone() };
        check_ranks(workers, self.witnesses(), (&self.model, &self.solutions), options)
    }
}

/// The families in which all of a group can act.
fn families_for(group: Techniques) -> &'static [Family] {
    let has = |name: &str| group.contains(Technique::Strategy(Strategy::id(name)));
    if has("schedules") {
        return WORKSHOPS;
    }
    let needs_routes = ["routes", "lns-routes", "lp-pricing"].into_iter().any(has);
    if needs_routes || group.contains(Technique::Presolve(Step::Balances)) {
        ROUTES
    } else {
        FAMILIES
    }
}

fn can_act_together([one, other]: [Technique; 2]) -> bool {
    use Technique::*;
    let named = |name: &str| Strategy(crate::search::Strategy::id(name));
    let excludes = |first, second| match first {
        // They take the place of the portfolio, whose neighbourhoods alone use the pool. Their runs all have
        // assumptions, and so don't vivify.
        CutLevels => matches!(second, Strategy(_) | Pool | Shrinking | Vivification),
        // Ranks would all have to start again at once.
        Shrinking => second == Ranks,
        // A model with continuous floats has no symmetries, no scout, and no LP of a tour or of loads.
        FloatRows | FloatFunctions | MixedRelaxation | MixedCuts => {
            [Images, named("lns-plateau"), named("lp-pricing"), named("workloads")]
                .contains(&second)
        }
        // With its head start, that search finds the optimum of so small a model before the general one
        // has a turn. The two share nothing but the incumbent.
        _ if first == named("routes") => second == named("local"),
        // The same goes for that one, and a model with a tour is searched as routes.
        _ if first == named("schedules") => [
            named("local"),
            Presolve(Step::Balances),
            named("routes"),
            named("lns-routes"),
            named("lp-pricing"),
        ]
        .contains(&second),
        _ => false,
    };
    !excludes(one, other) && !excludes(other, one)
}

/// A technique of a team, with presolve, symmetry and the relaxation.
fn with_the_main_ones(technique: Technique) -> Techniques {
    let main = [Technique::Presolve(Step::Narrow), Technique::Images, Technique::Relaxation];
    main.into_iter().chain([technique]).collect()
}

fn includes(all: Techniques, some: Techniques) -> bool {
    all.union(some) == all
}

/// The techniques that have to act together, and in how many runs they have.
struct Coverage(Vec<(Techniques, u64)>);

impl Coverage {
    fn new() -> Self {
        let mut groups = vec![with_the_main_ones(Technique::Ranks)];
        let strategies = Strategy::all().filter(|it| !UNNOTED.contains(&it.1.name));
        let mut all: Vec<_> = Technique::NAMED.iter().map(|it| it.1).collect();
        all.extend(strategies.map(|it| Technique::Strategy(it.0)));
        for (index, &later) in all.iter().enumerate() {
            let pairs = all[..index].iter().map(|&earlier| [earlier, later]);
            groups.extend(pairs.filter(|&it| can_act_together(it)).map(Techniques::from_iter));
        }
        Self(groups.into_iter().map(|group| (group, 0)).collect())
    }

    fn note(&mut self, run: &Record) {
        for (group, runs) in &mut self.0 {
            *runs += u64::from(includes(run.statistics.techniques, *group));
        }
    }

    fn missing(&self) -> impl Iterator<Item = Techniques> {
        self.0.iter().filter(|it| it.1 == 0).map(|it| it.0)
    }

    fn check(&mut self, case: &Case) {
        let run = case.check(&case.options);
        self.note(&run);
        if run.statistics.rounds > MOST_ROUNDS_TO_REPEAT {
            return;
        }
        self.note(&case.check_in_rounds());
        // Ranks can't list solutions.
        if case.model.goal == Goal::Satisfy {
            return;
        }
        let mut promised = run.statistics.techniques;
        promised.insert(Technique::Ranks);
        for attempt in 0..MOST_ATTEMPTS_ON_RANKS {
            let run = case.check_on_ranks(attempt);
            self.note(&run);
            promised = promised.union(run.statistics.techniques);
            let is_promising =
                |group: Techniques| group.contains(Technique::Ranks) && includes(promised, group);
            if !self.missing().any(is_promising) {
                break;
            }
        }
    }
}

#[test]
fn every_two_techniques_are_right_together() {
    let (mut coverage, least) = (Coverage::new(), MODELS_PER_SEED * seeds().end);
    for seed in MODELS_PER_SEED * seeds().start..least + SPARE_MODELS {
        let missing = fastrand::Rng::with_seed(seed).choice(Vec::from_iter(coverage.missing()));
        if seed >= least && missing.is_none() {
            break;
        }
        if seed >= least && seed.is_multiple_of(500) {
            println!("missing at {seed}: {:?}", Vec::from_iter(coverage.missing().map(describe)));
        }
        let missing = missing.filter(|_| seed >= least);
        let mut case =
            random_case(seed, missing.filter(|_| seed % 3 > 0).map_or(FAMILIES, families_for));
        missing.inspect(|&it| case.make_way_for(it));
        // The runs of a team cost the most, and add little to a pair that one worker can meet.
        let teams = [Technique::Ranks, Technique::SharedClauses, Technique::Pool];
        match missing.is_some_and(|group| !teams.iter().any(|&it| group.contains(it)))
            && seed % 8 > 0
        {
            true => coverage.note(&case.check(&case.options)),
            false => coverage.check(&case),
        }
    }
    coverage.0.sort_by_key(|it| it.1);
    let rarest: Vec<_> = coverage.0[..5].iter().map(|(it, runs)| (describe(*it), runs)).collect();
    println!("the rarest groups: {rarest:?}");
    let missing = Vec::from_iter(coverage.missing().map(describe));
    assert!(missing.is_empty(), "these never acted in the same run: {missing:?}");
}

#[test]
fn runs_in_rounds_repeat_with_presolve_symmetry_and_the_relaxation() {
    let (wanted, mut has_met) = (with_the_main_ones(Technique::SharedClauses), false);
    for seed in seeds().filter(|it| !it.is_multiple_of(SEEDS_PER_LARGE_MODEL)) {
        let mut case = random_case(seed, FAMILIES);
        (case.options.sbds, case.options.lp) = (Sbds::FirstUip, LpMode::Full);
        let [first, second] = [(); 2].map(|()| {
            let run = case.check_in_rounds();
            let statistics = Statistics { symmetry_time: Default::default(), ..run.statistics };
            (run.solutions, run.bounds, statistics)
        });
        assert!(first == second, "seed {seed}: {:?}", [first.2, second.2]);
        has_met |= includes(first.2.techniques, wanted);
    }
    assert!(has_met, "no run had all of {}", describe(wanted));
}

#[test]
fn right_and_wrong_proposals_cost_no_answer() {
    let (scripted, mut finds) = (Some(Strategy::id("scripted")), 0);
    for seed in seeds() {
        let mut case = random_case(seed, FAMILIES);
        // A proposal that presolve has ruled out gives the neighbourhoods no guide.
        case.options.disabled.retain(|it| it != "scripted" && it != "bisection");
        let Case { model, solutions, options } = &case;
        let script = Some(unreliable(solutions, seed));
        let run = run_scripted(case.witnesses(), model, options, encodings_for(seed), script);
        let record = check_answer(run, model, solutions, &format!("seed {seed}"));
        finds += u64::from(record.finders.contains(&scripted));
    }
    assert!(40 * finds >= seeds().end, "only {finds} runs took a proposal");
}
