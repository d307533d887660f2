//! Which cuts to look for, and when to stop looking.
//!
//! A global constraint's own cuts, such as subtours, are part of its meaning, and are sought at
//! every node. So are the cuts for fixed charges, less often. The general cuts, which need only rows,
//! are sought in rounds at the root.

use super::any_row::AnyRow;
use super::certifier::Certifier;
use super::cuts::{self, Found, Point, Recipe, Separator};
use super::flows::Network;
use super::general::GeneralCuts;
use super::implied_bounds::ImpliedBounds;
use super::pool::Pool;
use super::root::Root;
use super::row::Row;
use crate::engine::{Engine, State};

/// The general cuts get this many rounds at first. Later rounds mostly give cuts of cuts, which are
/// denser and gain less.
const FIRST_ROUNDS: u32 = 20;
/// Whenever the root has fixed another 10% of the open integers, they get 5 rounds again, since
/// rows with fewer open columns give new cuts.
const LATER_ROUNDS: u32 = 5;
const FIXED_PART: f64 = 0.1;
/// A round **stalls** if it gains less than 0.5% of what all rounds together have gained. Raising
/// this ends the rounds sooner, with a weaker bound.
const LEAST_PROGRESS: f64 = 0.005;
/// The general cuts stop after 3 stalls in a row. The constraints' cuts go on for 20: it can take
/// many subtours, one after another, before the bound moves.
const GENERAL_STALLS: u32 = 3;
const CONSTRAINT_STALLS: u32 = 20;
/// The cuts for fixed charges are sparse, and go on for 5.
const FLOW_STALLS: u32 = 5;
/// Below the root, a search for those waits until the simplex has done 10 times its work, and that much
/// longer for each search in a row that has found nothing. Lowering this gives fewer and dearer nodes.
const FLOW_DEBT: u64 = 10;
/// A rounding of the objective is as dense as the objective, so it has to be at least this deep.
const LEAST_OBJECTIVE_EFFICACY: f64 = 0.02;

pub(super) struct Separation {
    separators: Vec<Box<dyn Separator>>,
    general: GeneralCuts,
    /// Once it has been looked for. It is `None` within if the model has no fixed charges.
    network: Option<Option<Network>>,
    implied_bounds: ImpliedBounds,
    rounds_left: u32,
    stalls: u32,
    /// The objective before the first round at the root, and before the latest.
    progress: Option<(f64, f64)>,
    /// How many integers were open when the rounds last began.
    open_integers: usize,
    /// After a search below the root has found nothing: the work that the simplex has to do before
    /// the next search.
    debt: u64,
    /// The same for the cuts of fixed charges, and how many searches for those have failed in a row.
    flow_debt: u64,
    flow_failures: u64,
    /// The bound in the objective's row when that was last rounded, if ever. It may have none.
    rounded_bound: Option<Option<i64>>,
    /// Of the latest round's cuts, if the search is traced.
    pub recipes: Vec<Recipe>,
    pub steps: u64,
}

impl Separation {
    pub fn new(separators: Vec<Box<dyn Separator>>, open_integers: usize) -> Self {
        Self {
            separators,
            general: GeneralCuts::default(),
            network: None,
            implied_bounds: ImpliedBounds::default(),
            rounds_left: FIRST_ROUNDS,
            stalls: 0,
            progress: None,
            open_integers,
            debt: 0,
            flow_debt: 0,
            flow_failures: 0,
            rounded_bound: None,
            recipes: Vec::new(),
            steps: 0,
        }
    }

    /// One round at the root, where the simplex has an optimum with these `values`.
    pub fn at_root(
        &mut self,
        values: &[f64],
        root: &Root,
        pool: &Pool,
        certifier: &mut dyn Certifier,
        engine: &mut Engine,
    ) -> Vec<AnyRow> {
        if (root.open_integers() as f64) < (1.0 - FIXED_PART) * self.open_integers as f64 {
            self.rounds_left = self.rounds_left.max(LATER_ROUNDS);
            (self.stalls, self.open_integers) = (0, root.open_integers());
            (self.general, self.network, self.implied_bounds) = Default::default();
        }
        self.note_progress(certifier.simplex().objective());
        let is_traced = engine.state.is_traced();
        let (point, mut found) = (Point { values, bounds: &root.bounds }, Found::new(is_traced));
        if self.stalls < CONSTRAINT_STALLS {
            self.separators.iter_mut().for_each(|it| it.separate(&point, &mut found));
        }
        let mut others = Vec::new();
        let network = self.network.get_or_insert_with(|| {
            network(root, pool, certifier, &engine.state).filter(|_| !is_traced)
        });
        if let Some(network) = network.as_mut().filter(|_| self.stalls < FLOW_STALLS) {
            others = network.separate(values, &mut self.steps);
        }
        // While these sparse cuts raise the bound, general cuts would be wasted on a point that is
        // about to go anyway.
        if ((found.cuts.is_empty() && others.is_empty()) || self.stalls > 0)
            && self.rounds_left > 0
            && self.stalls < GENERAL_STALLS
        {
            self.rounds_left -= 1;
            self.general.separate(&point, pool, root, certifier.simplex(), &mut found);
            let float_cuts = certifier.float_cuts(values, &engine.state);
            others.extend(float_cuts.into_iter().map(|cut| AnyRow::Float(Box::new(cut))));
            if !is_traced {
                others.extend(self.implied_bounds.separate(
                    values,
                    root,
                    certifier.cost_column(),
                    engine,
                ));
            }
        }
        if let Some(row) = certifier.objective_row(&engine.state) {
            self.round_objective(&row, &point, &mut found);
        }
        self.collect(found).chain(others).collect()
    }

    /// One round below the root, for the sparse kinds of cut. `earned` is the simplex's work since
    /// the last round. Searches that find nothing get at most half as much work as the simplex.
    pub fn at_node(&mut self, values: &[f64], root: &Root, earned: u64) -> Vec<AnyRow> {
        self.debt = self.debt.saturating_sub(earned);
        let (point, mut found) = (Point { values, bounds: &root.bounds }, Found::default());
        if self.debt == 0 {
            self.separators.iter_mut().for_each(|it| it.separate(&point, &mut found));
            self.debt = if found.cuts.is_empty() { 2 * found.ticks } else { 0 };
        }
        self.flow_debt = self.flow_debt.saturating_sub(earned);
        let mut flows = Vec::new();
        if let Some(Some(network)) = self.network.as_mut().filter(|_| self.flow_debt == 0) {
            let before = self.steps;
            flows = network.separate(values, &mut self.steps);
            self.flow_failures = if flows.is_empty() { self.flow_failures + 1 } else { 0 };
            self.flow_debt = FLOW_DEBT * (1 + self.flow_failures) * (self.steps - before);
        }
        self.collect(found).chain(flows).collect()
    }

    /// Rounds the `row` which says that the objective reaches its lower bound. If all items cost
    /// about the same, and the LP pays for 33⅓ of them, this shows that it takes 34.
    fn round_objective(&mut self, row: &Row, point: &Point, found: &mut Found) {
        let mut rounded = Found::new(found.is_traced);
        if self.rounded_bound.replace(row.lower) != Some(row.lower) {
            cuts::single_row(&[row], point, &mut rounded);
        }
        rounded.cuts.retain(|cut| cut.efficacy(point.values) > LEAST_OBJECTIVE_EFFICACY);
        found.append(rounded);
    }

    fn collect(&mut self, found: Found) -> impl Iterator<Item = AnyRow> + use<> {
        self.steps += found.ticks;
        self.recipes = found.recipes;
        found.cuts.into_iter().map(AnyRow::from)
    }

    fn note_progress(&mut self, objective: f64) {
        if let Some((first, last)) = self.progress {
            let has_stalled = objective - last <= LEAST_PROGRESS * (objective - first) + 1e-9;
            self.stalls = if has_stalled { self.stalls.saturating_add(1) } else { 0 };
        }
        self.progress = Some((self.progress.map_or(objective, |it| it.0), objective));
    }
}

/// The flows of the model's rows that always hold, other than the one that defines the cost.
fn network(root: &Root, pool: &Pool, certifier: &dyn Certifier, state: &State) -> Option<Network> {
    let own = certifier.own_rows().iter().filter(|it| it.is_active(state)).cloned();
    let rows = own.chain(pool.model_rows().map(Row::in_floats));
    let rows =
        rows.filter(|it| it.terms.iter().all(|term| Some(term.0) != certifier.cost_column()));
    Network::new(rows, root.intervals(state), root.is_float.iter().map(|it| !it).collect())
}
