//! Small workshops in several spellings, against a plain enumeration of their plans.

use fastrand::Rng;

use super::harness::{check_optimum, encodings_for, free, seeds, strategies};
use super::local_search::simplified_landscape;
use super::written::{list, read};
use crate::local::{LocalSearch, Proposer, Scheduling, check_schedules};
use crate::lower::{Lowered, lower};
use crate::model::Model;
use crate::presolve::Step;
use crate::search::{Options, Strategy};
use crate::sharing::Technique;

const JOBS: usize = 3;
const OPERATIONS: usize = 2 * JOBS;
const MACHINES: usize = 2;

/// Operations `2j` and `2j + 1` make job `j`.
#[derive(Debug)]
struct Workshop {
    /// By operation: its machines, each with a duration.
    ways: Vec<Vec<(usize, i64)>>,
    /// By two operations. They are never longer than an operation, so only neighbours matter.
    set_ups: Option<Vec<Vec<i64>>>,
    /// The first machine rests for 2 from this time on.
    rest: Option<i64>,
    /// By job. Without them, the makespan counts.
    dues: Option<Vec<i64>>,
}

/// How a model says that a machine takes one operation at a time.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    /// Each way has a start of its own, which is 0 if it is absent.
    OptionalTasks,
    /// The same, and 0 is all that says so.
    ZeroIfAbsent,
    Usages,
    Pairs,
}

#[derive(Default)]
struct Text {
    variables: String,
    constraints: String,
    count: usize,
}

impl Text {
    fn variable(&mut self, domain: &str) -> String {
        self.count += 1;
        self.variables += &format!("var {domain}: x{};\n", self.count);
        format!("x{}", self.count)
    }

    fn post(&mut self, constraint: String) {
        self.constraints += &format!("constraint {constraint};\n");
    }

    fn reify(&mut self, name: &str, arguments: String) -> String {
        let truth = self.variable("bool");
        self.post(format!("{name}_reif({arguments}, {truth})"));
        truth
    }

    fn is_before(&mut self, first: &str, lag: i64, second: &str) -> String {
        self.reify("int_lin_le", format!("[1, -1], [{first}, {second}], {}", -lag))
    }
}

impl Workshop {
    fn random(rng: &mut Rng) -> Self {
        let ways = |_| {
            let machines = if rng.bool() { 0..MACHINES } else { rng.choice([0..1, 1..2]).unwrap() };
            machines.map(|it| (it, rng.i64(2..=6))).collect()
        };
        Self {
            ways: (0..OPERATIONS).map(ways).collect(),
            set_ups: (rng.u8(..3) == 0).then(|| {
                (0..OPERATIONS).map(|_| (0..OPERATIONS).map(|_| rng.i64(1..=2)).collect()).collect()
            }),
            rest: (rng.u8(..3) == 0).then(|| rng.i64(3..=9)),
            dues: (rng.u8(..3) == 0).then(|| (0..JOBS).map(|_| rng.i64(5..=15)).collect()),
        }
    }

    /// The best that can follow, given each job's next step and when it is free, and each machine's last
    /// operation and its end. Time begins at 1.
    fn optimum(
        &self,
        jobs: [(usize, i64); JOBS],
        machines: [Option<(usize, i64)>; MACHINES],
    ) -> i64 {
        let steps = (0..JOBS).filter(|&it| jobs[it].0 < 2).map(|it| 2 * it + jobs[it].0);
        let go_on = |(operation, &(machine, duration)): (usize, &(usize, i64))| {
            let (mut jobs, mut machines) = (jobs, machines);
            let set_up = |last: usize| self.set_ups.as_ref().map_or(0, |it| it[last][operation]);
            let start =
                machines[machine].map_or(0, |it| it.1 + set_up(it.0)).max(jobs[operation / 2].1);
            let rest =
                self.rest.filter(|&it| machine == 0 && start < it + 2 && it < start + duration);
            let end = rest.map_or(start, |it| it + 2) + duration;
            (jobs[operation / 2], machines[machine]) =
                ((operation % 2 + 1, end), Some((operation, end)));
            self.optimum(jobs, machines)
        };
        let best =
            steps.flat_map(|it| self.ways[it].iter().map(move |way| (it, way))).map(go_on).min();
        best.unwrap_or_else(|| match &self.dues {
            Some(dues) => jobs.iter().zip(dues).map(|(job, due)| (job.1 - due).max(0)).sum(),
            None => jobs.iter().map(|it| it.1).max().unwrap(),
        })
    }

    fn model(&self, spelling: Spelling) -> Model {
        let text = &mut Text::default();
        let [starts, ends] =
            [(); 2].map(|()| Vec::from_iter((0..OPERATIONS).map(|_| text.variable("1..99"))));
        // By machine: each task's operation, start, duration, presence, and that as an integer.
        let mut tasks = vec![Vec::new(); MACHINES];
        for (operation, ways) in self.ways.iter().enumerate() {
            let (start, end, mut counts) = (&starts[operation], &ends[operation], Vec::new());
            for &(machine, duration) in ways {
                let (present, count) = (text.variable("bool"), text.variable("0..1"));
                text.post(format!("bool2int({present}, {count})"));
                let lasts =
                    text.reify("int_lin_eq", format!("[1, -1], [{end}, {start}], {duration}"));
                text.post(format!("bool_clause([{lasts}], [{present}])"));
                let mut own = start.clone();
                if matches!(spelling, Spelling::OptionalTasks | Spelling::ZeroIfAbsent) {
                    own = text.variable("0..99");
                    text.post(format!("int_eq_imp({own}, {start}, {present})"));
                    if spelling == Spelling::ZeroIfAbsent {
                        text.post(format!("int_ne_reif({own}, 0, {present})"));
                    } else {
                        let is_zero = text.reify("int_eq", format!("{own}, 0"));
                        text.post(format!("bool_clause([{is_zero}, {present}], [])"));
                    }
                }
                counts.push(count.clone());
                tasks[machine].push((operation, own, duration, present, count));
            }
            text.post(format!(
                "int_lin_eq([{}], [{}], 1)",
                list(counts.iter().map(|_| 1)),
                list(&counts)
            ));
            if operation % 2 == 1 {
                text.post(format!("int_le({}, {start})", ends[operation - 1]));
            }
        }
        for (machine, mut tasks) in tasks.into_iter().enumerate() {
            tasks.extend(
                self.rest
                    .filter(|_| machine == 0)
                    .map(|it| (OPERATIONS, it.to_string(), 2, "true".into(), "1".into())),
            );
            let spans = format!(
                "[{}], [{}]",
                list(tasks.iter().map(|it| &it.1)),
                list(tasks.iter().map(|it| it.2))
            );
            match spelling {
                Spelling::Pairs => {}
                Spelling::Usages => {
                    let (present, usages) =
                        (list(tasks.iter().map(|_| true)), list(tasks.iter().map(|it| &it.4)));
                    text.post(format!("lazuli_cumulative({spans}, [{present}], [{usages}], 1)"));
                }
                _ => text.post(format!(
                    "lazuli_disjunctive({spans}, [{}], true)",
                    list(tasks.iter().map(|it| &it.3))
                )),
            }
            for (at, a) in tasks
                .iter()
                .enumerate()
                .filter(|_| spelling == Spelling::Pairs || self.set_ups.is_some())
            {
                for b in &tasks[..at] {
                    let [one, other] = [(a, b), (b, a)].map(|(first, second)| {
                        let set_up = self
                            .set_ups
                            .as_ref()
                            .and_then(|it| it.get(first.0)?.get(second.0))
                            .unwrap_or(&0);
                        let [from, to] =
                            [first, second].map(|it| starts.get(it.0).unwrap_or(&it.1));
                        text.is_before(from, first.2 + set_up, to)
                    });
                    text.post(format!("bool_clause([{one}, {other}], [{}, {}])", a.3, b.3));
                }
            }
        }
        let (cost, lates) = (
            text.variable("0..999"),
            Vec::from_iter(self.dues.iter().flatten().map(|_| text.variable("0..99"))),
        );
        for (job, end) in ends.iter().skip(1).step_by(2).enumerate() {
            let (bound, due) = self.dues.as_ref().map_or((&cost, 0), |it| (&lates[job], it[job]));
            text.post(format!("int_lin_le([1, -1], [{end}, {bound}], {due})"));
        }
        if !lates.is_empty() {
            text.post(format!("int_lin_eq([1, 1, 1, -1], [{}, {cost}], 0)", list(&lates)));
        }
        read(&format!("{}{} solve minimize {cost};", text.variables, text.constraints))
    }
}

/// A seed, a model and its optimum.
fn cases() -> impl Iterator<Item = (u64, Model, i64)> {
    seeds().step_by(2).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let workshop = Workshop::random(&mut rng);
        let spellings =
            [Spelling::OptionalTasks, Spelling::ZeroIfAbsent, Spelling::Usages, Spelling::Pairs];
        (
            seed,
            workshop.model(rng.choice(spellings).unwrap()),
            workshop.optimum([(0, 1); JOBS], [None; MACHINES]),
        )
    })
}

#[test]
fn schedules_are_recognised_in_each_spelling_and_their_search_reaches_most_optima() {
    let (mut tried, mut reached) = (0, 0);
    for (seed, model, optimum) in cases() {
        let landscape = simplified_landscape(&model);
        tried += 1;
        // An operation that has a machine to itself leaves too few to share one.
        let Some(mut search) = LocalSearch::<Scheduling>::new(&landscape, Rng::with_seed(seed))
        else {
            continue;
        };
        check_schedules(&landscape, seed);
        let proposals = (0..5).filter_map(|_| search.step(20_000).proposal);
        let best = proposals
            .inspect(|it| assert_eq!(model.check(it), Ok(()), "seed {seed}"))
            .reduce(|_, it| it);
        reached += usize::from(best.map(|it| it[model.goal.objective().unwrap()]) == Some(optimum));
    }
    assert!(10 * reached >= 9 * tried, "{reached} of {tried}");
}

#[test]
fn shared_starts_workloads_and_set_ups_cut_off_no_plan() {
    let workloads = Technique::Strategy(Strategy::id("workloads"));
    let mut has_acted = [(workloads, false), (Technique::Presolve(Step::Alternatives), false)];
    for (seed, model, optimum) in cases() {
        let disabled = strategies(|it| {
            seed % 4 == 0 && !["workloads", "lns-schedule", "orders"].contains(&it)
        });
        let acted = check_optimum(
            &model,
            Some(optimum),
            &Options { disabled, ..free(seed) },
            encodings_for(seed / 2),
        );
        has_acted.iter_mut().for_each(|it| it.1 |= acted.contains(it.0));
    }
    assert!(has_acted.iter().all(|it| it.1));
}

#[test]
fn least_set_up_times_show_that_a_machine_is_overloaded() {
    let fits = |latest: i64| {
        let mut text = Text::default();
        let starts = [(); 5].map(|()| text.variable(&format!("0..{latest}")));
        for (a, b) in (0..5).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let ways = [(a, b), (b, a)]
                .map(|(a, b)| text.is_before(&starts[a], 4 + (b as i64) % 2, &starts[b]));
            text.post(format!("bool_clause([{}], [])", list(ways)));
        }
        let model = read(&format!("{}{} solve satisfy;", text.variables, text.constraints));
        lower(&model, Default::default())
            .is_ok_and(|Lowered { mut engine, .. }| engine.propagate().is_ok())
    };
    assert!(!fits(15) && fits(18));
}
