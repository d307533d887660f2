//! The driver on models with continuous floats, with every row, cut and reason audited.
//!
//! The engine here has variables and no constraints, so whatever is inferred comes from the LP.

use std::rc::Rc;

use fastrand::Rng;

use super::{CutSource, Level, LpResult, Outline, RealRow, Relaxation, Room, System};
use crate::engine::{Engine, Int, Lit};
use crate::propagators::{Real, Term};
use crate::real::{DEFAULT_TOLERANCE, Interval, to_ordinal};

const SEEDS: u64 = 30;

/// A mixed model that minimises a float sum. Its variables are numbered as they are added.
struct Mixed {
    engine: Engine,
    outline: Outline,
    system: System,
    reals: Vec<Real>,
    costs: Vec<(f64, usize)>,
}

impl Mixed {
    fn new() -> Self {
        Self {
            engine: Engine::new(),
            outline: Outline::new(Room::UNLIMITED),
            system: System { tolerance: DEFAULT_TOLERANCE, ..System::default() },
            reals: Vec::new(),
            costs: Vec::new(),
        }
    }

    fn integer(&mut self, low: i64, high: i64) -> usize {
        self.reals.push(Real { int: self.engine.new_int(low, high), is_float: false });
        self.reals.len() - 1
    }

    fn float(&mut self, domain: Interval) -> usize {
        let int = self.engine.new_passive_int(to_ordinal(domain.low), to_ordinal(domain.high));
        self.reals.push(Real { int, is_float: true });
        self.system.floats.push((Real { int, is_float: true }, domain));
        self.reals.len() - 1
    }

    /// The integers add up to at most a bound.
    fn integer_row(&mut self, integers: &[usize], bound: i128) {
        let term = |&it: &usize| Term { coefficient: 1, base: self.reals[it].int.base };
        self.outline.sum(Lit::TRUE, &Vec::from_iter(integers.iter().map(term)), bound);
    }

    fn float_row(&mut self, terms: &[(f64, usize)], range: Interval) {
        let terms = terms.iter().map(|&(weight, it)| (weight, self.reals[it])).collect();
        self.system.rows.push(RealRow { condition: Lit::TRUE, terms, range, is_strict: false });
    }

    fn cost_of(&self, values: &[f64]) -> f64 {
        self.costs.iter().map(|&(weight, it)| weight * values[it]).sum()
    }

    /// Builds the relaxation, which is audited against the `solutions`.
    fn relax(&mut self, solutions: &[Vec<f64>]) -> Relaxation {
        let cost = self.float(Interval::ALL);
        self.float_row(&[&self.costs[..], &[(-1.0, cost)]].concat(), Interval::point(0.0));
        self.system.cost = Some(self.reals[cost]);
        let witness = |values: &Vec<f64>| {
            let values = [&values[..], &[self.cost_of(values)]].concat();
            for (real, value) in self.reals.iter().zip(values) {
                // A snapshot takes the integers' lower bounds.
                let atoms = [real.at_least(value), real.at_most(value)];
                for atom in atoms.into_iter().take(if real.is_float { 1 } else { 2 }) {
                    if !self.engine.state.holds(atom) {
                        self.engine.decide(atom);
                    }
                }
            }
            let snapshot = self.engine.snapshot();
            self.engine.backtrack(0);
            snapshot
        };
        let witnesses = solutions.iter().map(witness).collect();
        self.engine.audit_against(witnesses);
        let system = Rc::new(std::mem::take(&mut self.system));
        let floats = Some((&system, (|_, _| ()) as super::Enclose));
        Relaxation::new(&self.outline, Level::Second, None, floats, &mut self.engine)
    }

    /// Solves and propagates in turn. Returns false on a conflict.
    fn settle(&mut self, relaxation: &mut Relaxation) -> bool {
        while self.engine.propagate().is_ok() {
            match relaxation.solve(&mut self.engine, u64::MAX, u64::MAX) {
                LpResult::Prunes => {}
                result => {
                    assert_eq!(result, LpResult::Solved);
                    return true;
                }
            }
        }
        false
    }

    /// Whether the simplex has the exact cut that at most `most` of some Booleans are true.
    fn has_cut(&self, relaxation: &Relaxation, booleans: &[usize], most: i64) -> bool {
        let column = |&it: &usize| relaxation.column_of(self.reals[it].int.base).unwrap() as u32;
        let mut terms = Vec::from_iter(booleans.iter().map(|it| (column(it), 1)));
        terms.sort_unstable();
        relaxation.pool.active_cuts().any(|cut| *cut.terms == *terms && cut.upper == Some(most))
    }
}

const CLIQUE: [usize; 5] = [0, 1, 2, 3, 4];
const CYCLE: [usize; 7] = [5, 6, 7, 8, 9, 10, 11];
const RANKS: [usize; 6] = [12, 13, 14, 15, 16, 17];

/// Plants that exclude each other in a clique and in an odd cycle, and each of which allows a
/// continuous output. Beside them are distinct ranks with float costs. Returns some solutions too.
fn plants_and_ranks(rng: &mut Rng) -> (Mixed, Vec<Vec<f64>>) {
    let mut model = Mixed::new();
    let plants = Vec::from_iter(CLIQUE.iter().chain(&CYCLE).map(|_| model.integer(0, 1)));
    let ranks = RANKS.map(|_| model.integer(0, 11));
    let in_clique = CLIQUE.iter().flat_map(|&a| (0..a).map(move |b| [a, b]));
    let in_cycle = (0..CYCLE.len()).map(|at| [CYCLE[at], CYCLE[(at + 1) % CYCLE.len()]]);
    let conflicts = Vec::from_iter(in_clique.chain(in_cycle));
    conflicts.iter().for_each(|pair| model.integer_row(pair, 1));
    model.integer_row(&ranks, 60);
    let ints: Vec<Int> = ranks.iter().map(|&it| model.reals[it].int).collect();
    model.outline.cut_source(ints.len(), || CutSource::AllDifferent(ints));
    model.costs.extend(ranks.map(|rank| (0.1 + 0.1 * rng.f64(), rank)));
    let capacities = Vec::from_iter(plants.iter().map(|_| 1.0 + 0.1 * rng.f64()));
    for (&plant, &capacity) in plants.iter().zip(&capacities) {
        let output = model.float(Interval::NOT_NEGATIVE);
        model.float_row(&[(1.0, output), (-capacity, plant)], Interval::at_most(0.0));
        model.costs.push((-1.0, output));
    }

    let solution = |_| {
        let (mut open, mut order) = (vec![0.0; plants.len()], plants.clone());
        rng.shuffle(&mut order);
        for plant in order {
            let clashes =
                |pair: &[usize; 2]| pair.contains(&plant) && pair.iter().any(|&it| open[it] > 0.0);
            open[plant] = f64::from(!conflicts.iter().any(clashes));
        }
        let mut places = Vec::from_iter((0..rng.u8(6..=12)).map(f64::from));
        rng.shuffle(&mut places);
        let outputs = Vec::from_iter(open.iter().zip(&capacities).map(|(open, it)| open * it));
        [&open[..], &places[..RANKS.len()], &outputs[..]].concat()
    };
    (model, (0..100).map(solution).collect())
}

#[test]
fn mixed_models_get_clique_zero_half_and_node_cuts() {
    let (mut node_cuts, mut node_prunings) = (0, 0);
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let (mut model, solutions) = plants_and_ranks(rng);
        let mut relaxation = model.relax(&solutions);
        relaxation.perturb_duals([0.0, 1e-4][seed as usize % 2], rng.fork());
        assert!(model.settle(&mut relaxation));
        assert!(model.has_cut(&relaxation, &CLIQUE, 1), "no clique cut, seed {seed}");
        assert!(model.has_cut(&relaxation, &CYCLE, 3), "no zero-half cut, seed {seed}");

        // With an upper bound on the cost, the dives meet reduced-cost fixings and conflicts.
        let costs = solutions[..5].iter().map(|it| model.cost_of(it));
        let bound = model.reals.last().unwrap().at_most(costs.fold(f64::INFINITY, f64::min));
        model.engine.require(bound).unwrap();
        assert!(model.settle(&mut relaxation));
        let at_root = relaxation.counters();
        for _ in 0..10 {
            for _ in 0..10 {
                let int = model.reals[rng.usize(..=RANKS[5])].int;
                let (low, high) = model.engine.state.bounds(int);
                if low < high {
                    model.engine.decide(int.at_most(low + (high - low) / 4).negated_if(rng.bool()));
                    if !model.settle(&mut relaxation) {
                        break;
                    }
                }
            }
            model.engine.backtrack(0);
        }
        node_cuts += u64::from(relaxation.counters().cuts > at_root.cuts);
        node_prunings += u64::from(relaxation.counters().prunings > at_root.prunings);
        assert_eq!(model.engine.audit_finding(), None, "seed {seed}");
    }
    assert!(2 * node_cuts > SEEDS && 2 * node_prunings > SEEDS, "{node_cuts}, {node_prunings}");
}

#[test]
fn the_audit_sees_a_cut_that_removes_a_solution() {
    let (mut model, mut solutions) = plants_and_ranks(&mut Rng::with_seed(0));
    // No row forbids equal ranks. Only the cuts of `all_different` do.
    RANKS.iter().for_each(|&rank| solutions[0][rank] = 0.0);
    let mut relaxation = model.relax(&solutions);
    assert_eq!(model.engine.audit_finding(), None);
    relaxation.solve(&mut model.engine, u64::MAX, u64::MAX);
    assert!(model.engine.audit_finding().is_some());
}

/// Lot sizing. Its good cuts come from sums of balances, in which the stocks between them cancel.
#[test]
fn stocks_without_an_upper_bound_cancel_in_cuts() {
    const PERIODS: usize = 7;
    const CAPACITY: f64 = 2_000.0;
    for seed in 0..SEEDS {
        let (rng, mut model) = (&mut Rng::with_seed(seed), Mixed::new());
        let demands = [(); PERIODS].map(|()| f64::from(rng.u32(50..200)) / 10.0);
        let mut earlier = None;
        for demand in demands {
            let set_up = model.integer(0, 1);
            let [made, stock] = [(); 2].map(|()| model.float(Interval::NOT_NEGATIVE));
            let balance =
                [(1.0, made), (-1.0, stock)].into_iter().chain(earlier.replace((1.0, stock)));
            model.float_row(&Vec::from_iter(balance), Interval::point(demand));
            model.float_row(&[(1.0, made), (-CAPACITY, set_up)], Interval::at_most(0.0));
            model.costs.extend([(f64::from(rng.u32(30..60)), set_up), (1.0, stock)]);
        }
        // Each set-up makes either just enough to last until the next, or all that it can.
        let plan = |set_ups: usize, is_full: bool| {
            let (is_set_up, mut stock) = (|period: usize| set_ups >> period & 1 == 1, 0.0);
            let period = |period: usize| {
                let next = (period + 1..PERIODS).find(|&it| is_set_up(it)).unwrap_or(PERIODS);
                let lot = if is_full { CAPACITY } else { demands[period..next].iter().sum() };
                let made = if is_set_up(period) { lot } else { 0.0 };
                stock = f64::max(stock + made - demands[period], 0.0);
                [f64::from(is_set_up(period)), made, stock]
            };
            Vec::from_iter((0..PERIODS).flat_map(period))
        };
        let plans = (1..1 << PERIODS).step_by(2).flat_map(|it| [plan(it, false), plan(it, true)]);
        let solutions = Vec::from_iter(plans);
        let best = solutions.iter().map(|it| model.cost_of(it)).fold(f64::INFINITY, f64::min);
        let mut relaxation = model.relax(&solutions);
        assert!(model.settle(&mut relaxation));
        let bound = relaxation.solution().cost;
        assert!((0.85 * best..best + 1e-6).contains(&bound), "{bound} for {best}, seed {seed}");
        assert_eq!(model.engine.audit_finding(), None, "seed {seed}");
    }
}

#[test]
fn waiting_rows_enter_if_the_lp_is_unbounded_without_them() {
    let mut model = Mixed::new();
    let integers = [(); 2].map(|()| model.integer(0, Int::LIMIT));
    model.integer_row(&integers, 10);
    model.costs.extend([(-1.5, integers[0]), (-0.5, integers[1])]);
    let mut relaxation = model.relax(&[vec![10.0, 0.0]]);
    assert!(model.settle(&mut relaxation));
    assert!((relaxation.solution().cost + 15.0).abs() < 1e-9);
    assert_eq!(model.engine.audit_finding(), None);
}
