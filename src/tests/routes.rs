//! Small delivery problems in several spellings, against a plain enumeration of their tours.

use fastrand::Rng;

use super::harness::{check_optimum, encodings_for, free, record, seeds, strategies};
use super::local_search::simplified_landscape;
use super::written::{list, read};
use crate::local::{LocalSearch, Proposer, Routing, check_routes};
use crate::model::Model;
use crate::presolve::Step;
use crate::relaxation::tours_of;
use crate::search::{LpMode, Options, Strategy};
use crate::sharing::{Status, Technique};
use crate::structure::routes::Routes;

/// The stops come first, and then one copy of the depot for each vehicle.
#[derive(Debug)]
struct Deliveries {
    stops: usize,
    distances: Vec<Vec<i64>>,
    demands: Vec<i64>,
    capacity: i64,
    /// By place, if there are any.
    windows: Vec<(i64, i64)>,
    /// The successors of the first two stops don't add up to a multiple of 3. No pattern fits that.
    has_odd_rule: bool,
}

impl Deliveries {
    fn random(rng: &mut Rng) -> Self {
        let (stops, vehicles) = (5, rng.usize(1..=3));
        let mut distances: Vec<Vec<_>> =
            (0..=stops).map(|_| (0..=stops).map(|_| rng.i64(1..=20)).collect()).collect();
        distances[stops][stops] = 0;
        let places = || (0..stops + vehicles).map(|it| it.min(stops));
        let demands = Vec::from_iter((0..stops).map(|_| rng.i64(1..=6)));
        // A stop that fills a vehicle by itself would look like a depot.
        let capacity = (demands.iter().sum::<i64>() / vehicles as i64 + rng.i64(-1..=5)).max(7);
        let has_windows = rng.bool();
        let window = |place: usize| match rng.i64(0..=40) {
            open if place < stops => (open, open + rng.i64(15..=60)),
            _ => (0, 200),
        };
        let windows = places().filter(|_| has_windows).map(window).collect();
        let distances = places().map(|a| places().map(|b| distances[a][b]).collect()).collect();
        Self { stops, distances, demands, capacity, windows, has_odd_rule: rng.u8(..4) == 0 }
    }

    fn cost(&self, next: &[usize]) -> Option<i64> {
        for depot in self.stops..next.len() {
            let (mut at, mut load, mut time) = (depot, 0, 0);
            loop {
                let (open, close) = self.windows.get(next[at]).copied().unwrap_or((0, i64::MAX));
                (time, at) = (open.max(time + self.distances[at][next[at]]), next[at]);
                load += self.demands.get(at).unwrap_or(&0);
                (time <= close && load <= self.capacity).then_some(())?;
                if at >= self.stops {
                    break;
                }
            }
        }
        let length = next.iter().enumerate().map(|(from, &to)| self.distances[from][to]).sum();
        (!self.has_odd_rule || !(next[0] + next[1]).is_multiple_of(3)).then_some(length)
    }

    fn optimum(&self) -> Option<i64> {
        tours_of(self.distances.len()).iter().filter_map(|it| self.cost(it)).min()
    }

    /// The spelling is random: which way the loads count and how tightly, how waiting is said, and
    /// whether the legs are priced by successors or by predecessors.
    fn model(&self, rng: &mut Rng) -> Model {
        let (Self { stops, capacity, .. }, places) = (self, self.distances.len());
        let array = |name: &str| list((0..places).map(|it| format!("{name}{it}")));
        let (sign, relation) = (if rng.bool() { 1 } else { -1 }, ["le", "eq"][rng.usize(..2)]);
        let (by_predecessors, by_maximum) = (rng.bool(), rng.bool());
        let (mut variables, mut constraints) = (String::new(), Vec::new());
        for it in 0..places {
            variables += &format!(
                "var 1..{places}: next{it} :: output_var; var 0..{capacity}: load{it};
                var 0..{capacity}: after{it}; var 0..20: leg{it};\n"
            );
            let distances = list(&self.distances[it]);
            constraints.push(format!("array_int_element(next{it}, [{distances}], leg{it})"));
            constraints
                .push(format!("array_var_int_element(next{it}, [{}], after{it})", array("load")));
            constraints.push(match self.demands.get(it) {
                Some(demand) => format!(
                    "int_lin_{relation}([{sign}, {}], [load{it}, after{it}], -{demand})",
                    -sign
                ),
                None => format!("int_eq(after{it}, {})", if sign > 0 { 0 } else { *capacity }),
            });
            if by_predecessors {
                variables += &format!("var 1..{places}: last{it}; var 0..20: way{it};\n");
                let distances = list(self.distances.iter().map(|row| row[it]));
                constraints.push(format!("array_int_element(last{it}, [{distances}], way{it})"));
            }
            let Some((open, close)) = self.windows.get(it) else { continue };
            let left = if it < *stops { format!("time{it}") } else { "0".into() };
            variables += &format!(
                "var {open}..{close}: time{it}; var 0..300: then{it}; var 0..300: there{it};\n"
            );
            constraints
                .push(format!("array_var_int_element(next{it}, [{}], then{it})", array("time")));
            constraints.push(format!("int_plus({left}, leg{it}, there{it})"));
            if by_maximum {
                variables += &format!("var 0..300: opens{it};\n");
                let opens = list(self.windows.iter().map(|it| it.0));
                constraints.push(format!("array_int_element(next{it}, [{opens}], opens{it})"));
                constraints.push(format!("int_max(there{it}, opens{it}, then{it})"));
            } else {
                constraints.push(format!("int_le(there{it}, then{it})"));
            }
        }
        constraints.push(format!("lazuli_circuit([{}], 1)", array("next")));
        if by_predecessors {
            constraints.push(format!(
                "lazuli_inverse([{}], 1, [{}], 1)",
                array("next"),
                array("last")
            ));
        }
        if self.has_odd_rule {
            variables += "var 0..99: both; var 0..1: rest;\n";
            constraints
                .extend(["int_plus(next0, next1, both)".into(), "int_mod(both, 3, rest)".into()]);
        }
        let legs = array(if by_predecessors { "way" } else { "leg" });
        constraints
            .push(format!("int_lin_eq([{}, -1], [{legs}, length], 0)", list(vec![1; places])));
        let constraints: String =
            constraints.iter().map(|it| format!("constraint {it};\n")).collect();
        read(&format!("{variables} var 0..999: length; {constraints} solve minimize length;"))
    }
}

/// A seed, a problem and a model of it.
fn cases() -> impl Iterator<Item = (u64, Deliveries, Model)> {
    seeds().step_by(2).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let deliveries = Deliveries::random(&mut rng);
        let model = deliveries.model(&mut rng);
        (seed, deliveries, model)
    })
}

#[test]
fn routes_are_recognised_in_each_spelling_and_their_search_reaches_most_optima() {
    let (mut tried, mut reached) = (0, 0);
    for (seed, deliveries, model) in cases() {
        let Some(optimum) = deliveries.optimum() else { continue };
        let landscape = simplified_landscape(&model);
        let mut search = LocalSearch::<Routing>::new(&landscape, Rng::with_seed(seed))
            .unwrap_or_else(|| {
                panic!("seed {seed}: {:?}, {deliveries:?}", Routes::find(&landscape.flow).err())
            });
        let proposals = (0..5).filter_map(|_| search.step(50_000).proposal);
        let best = proposals
            .inspect(|it| assert_eq!(model.check(it), Ok(()), "seed {seed}"))
            .reduce(|_, it| it);
        tried += 1;
        reached += usize::from(best.map(|it| it[model.goal.objective().unwrap()]) == Some(optimum));
    }
    assert!(tried > 0 && 10 * reached >= 9 * tried, "{reached} of {tried}");
}

#[test]
fn a_warm_start_that_is_overfull_and_lacks_a_stop_is_mended_with_few_changes() {
    // Two long routes that are dear, of which the first has one stop too many. Stop 23 is new.
    let (stops, mut rng) = (24, Rng::with_seed(0));
    let distances: Vec<Vec<_>> =
        (0..=stops).map(|_| (0..=stops).map(|_| rng.i64(1..=20)).collect()).collect();
    let places = || (0..stops + 2).map(|it| it.min(stops));
    let distances = places().map(|a| places().map(|b| distances[a][b]).collect()).collect();
    let (demands, windows) = (vec![2; stops], Vec::new());
    let deliveries =
        Deliveries { stops, distances, demands, capacity: 24, windows, has_odd_rule: false };
    let tour = Vec::from_iter([24].into_iter().chain(0..13).chain([25]).chain(13..23).chain([24]));
    for _ in 0..6 {
        let model = deliveries.model(&mut rng);
        let mut next = model.outputs.clone();
        next.sort_unstable();
        let hints = || tour.windows(2).map(|it| (next[it[0]], it[1] as i64 + 1));
        let landscape = simplified_landscape(&model).with_hints(hints());
        let mut search = LocalSearch::<Routing>::new(&landscape, rng.fork()).unwrap();
        let first = search.step(1).proposal.unwrap();
        assert_eq!(model.check(&first), Ok(()));
        let changes = hints().filter(|&(variable, value)| first[variable] != value).count();
        assert!(changes <= 4, "{changes} successors have changed");
    }
}

#[test]
fn plans_are_priced_as_afresh_and_as_the_model_does() {
    for (seed, deliveries, model) in cases().filter(|it| it.1.optimum().is_some()) {
        check_routes(&simplified_landscape(&model), !deliveries.has_odd_rule, seed);
    }
}

#[test]
fn balances_capacity_cuts_and_priced_arcs_cut_off_no_tour() {
    let pricing = Technique::Strategy(Strategy::id("lp-pricing"));
    let mut has_acted = [(pricing, false), (Technique::Presolve(Step::Balances), false)];
    for (seed, deliveries, model) in cases() {
        let disabled =
            strategies(|it| seed % 4 == 0 && !["lp-pricing", "lns-routes", "greedy"].contains(&it));
        let options = Options { lp: LpMode::Full, disabled, ..free(seed) };
        let acted = check_optimum(&model, deliveries.optimum(), &options, encodings_for(seed / 2));
        has_acted.iter_mut().for_each(|it| it.1 |= acted.contains(it.0));
    }
    assert!(has_acted.iter().all(|it| it.1));
}

#[test]
fn a_fleet_that_is_too_small_is_refuted_without_search() {
    let (stops, mut rng) = (24, Rng::with_seed(0));
    let distances = vec![vec![1; stops + 3]; stops + 3];
    let (demands, windows) = (vec![2; stops], Vec::new());
    let deliveries =
        Deliveries { stops, distances, demands, capacity: 15, windows, has_odd_rule: false };
    for _ in 0..6 {
        let (status, run) = record(&deliveries.model(&mut rng), &free(0));
        assert!(
            status == Status::Exhausted
                && run.solutions.is_empty()
                && run.statistics.decisions == 0
        );
    }
}
