//! The steps that settle a node: by a solution, a proof or a split.

use std::ops::ControlFlow::{self, Break, Continue};

use fastrand::Rng;

use super::splitting::split;
use super::{Completion, FINE_PART, MARGINS, Progress, Wanted};
use crate::engine::{Engine, State};
use crate::nonlinear::local::{Found, LocalSearch};
use crate::nonlinear::point::{Demands, direction};
use crate::real::Interval;
use crate::simplex::{Limits, Status};

/// A long solve of rows alone returns after so many steps, so that the worker stays in touch.
const LONGEST_SOLVE: u64 = 10_000_000;
/// For each tick of the rest, local search may take so many: without a solution, and with one.
const LOCAL_RATES: [f64; 2] = [4.0, 0.3];
/// These are tried after the judge has turned a point down.
const WIDE_MARGINS: [f64; 2] = [50.0, 5e4];

impl Completion {
    /// Each step that settles the node breaks off the rest.
    pub(super) fn decide(
        &mut self,
        wanted: Wanted,
        engine: &mut Engine,
        rng: &mut Rng,
    ) -> ControlFlow<Progress> {
        let (coarse, fine) = (self.tolerance / 2.0, FINE_PART * self.tolerance);
        let is_strict = self.demands(&engine.state).active_rows().any(|it| it.1.is_strict);
        let (mut relaxed, mut margin) = (self.attempt(MARGINS[0], wanted, engine)?, MARGINS[0]);
        let (mut start, mut has_tried_fractions) = (relaxed.clone(), false);
        if self.curves.is_empty() || !self.leads_on(relaxed.as_deref(), wanted, &engine.state) {
            if is_strict {
                start = self.attempt(0.0, wanted, engine)?.or(start);
            }
            has_tried_fractions = self.affords_fractions();
            if has_tried_fractions {
                self.decide_exactly(start.as_deref(), wanted, engine)?;
            }
            for &other in MARGINS[1..].iter().filter(|_| is_strict) {
                if self.leads_on(relaxed.as_deref(), wanted, &engine.state) {
                    break;
                }
                if let Some(values) = self.attempt(other, wanted, engine)? {
                    (relaxed, margin) = (Some(values), other);
                }
            }
        }
        let state = &engine.state;
        let (as_found, rejections) = (relaxed.clone().map(Found::from), self.rejections);
        let found = self.search_locally(relaxed.as_deref(), margin, wanted.worst, state, rng);
        for found in found.iter().chain(&as_found) {
            self.accept(found, fine, false, wanted, state)?;
        }
        // Local search can't keep to a gap that is narrower than the simplex's tolerance.
        if let Some(Found { values, .. }) = &found
            && self.demands(state).row_miss(values).is_infinite()
            && self.affords_fractions()
        {
            self.decide_exactly(Some(values), wanted, engine)?;
        }
        // A point on the edge may be a solution only by its errors, and one further in by itself.
        let is_on_edge = self.rejections > rejections;
        for margin in WIDE_MARGINS.into_iter().filter(|_| is_on_edge) {
            if self.curves.is_empty() {
                self.attempt(margin, wanted, engine)?;
            } else if let Some(found) =
                self.search_from(relaxed.as_deref(), true, margin, &engine.state, rng)
            {
                self.accept(&found, fine, false, wanted, &engine.state)?;
            }
        }
        let state = &engine.state;
        let half = split(&self.curves, relaxed.as_deref(), state);
        if half.is_none() {
            as_found.iter().try_for_each(|it| self.accept(it, coarse, false, wanted, state))?;
        }
        // A point that misses a function by a finite amount tells where a split will help.
        let is_misleading = relaxed.as_ref().is_none_or(|values| {
            !(fine..f64::INFINITY).contains(&self.demands(state).curve_miss(values))
        });
        let is_last_resort = half.is_none() || self.are_operands_narrow(state);
        if !has_tried_fractions && (is_last_resort || (is_misleading && self.affords_fractions())) {
            self.decide_exactly(start.as_deref(), wanted, engine)?;
        }
        half.map_or(Continue(()), |half| Break(Progress::Split(half)))
    }

    /// Solves with a `margin` from the strict bounds. Goes on with the point, if there is one.
    fn attempt(
        &mut self,
        margin: f64,
        wanted: Wanted,
        engine: &mut Engine,
    ) -> ControlFlow<Progress, Option<Vec<f64>>> {
        let (state, is_linear) = (&engine.state, self.curves.is_empty());
        let ticks = if margin == MARGINS[0] && is_linear { LONGEST_SOLVE } else { u64::MAX };
        let status = self.solve(margin, Limits { ticks, ..Limits::NONE }, state);
        if status == Status::OutOfBudget {
            return Break(Progress::Interrupted);
        }
        let point =
            matches!(status, Status::Optimal | Status::Unbounded).then(|| self.point(state));
        if let Some(values) = point.clone() {
            let is_unbounded = status == Status::Unbounded && {
                let direction = direction(&mut self.program.simplex, values.len());
                if self.program.reveal_far_bounds(&direction) {
                    return Break(Progress::Interrupted);
                }
                self.demands(state).is_ray(&direction)
            };
            // A point that misses more than this is worth mending first, as is one that misses
            // anything beside a function or a tiny constant.
            let is_tiny = |magnitude: f64| 0.0 < magnitude && magnitude < self.tolerance;
            let is_plain =
                is_linear && !self.demands(state).active_rows().any(|it| is_tiny(it.1.magnitude));
            let allowed = if is_plain { FINE_PART * FINE_PART * self.tolerance } else { 0.0 };
            if is_unbounded || !self.demands(state).is_fragile(&values) {
                self.accept(&Found { values, is_unbounded }, allowed, false, wanted, state)?;
            }
        }
        if self.infer(status, engine) { Break(Progress::Prunes) } else { Continue(point) }
    }

    /// Whether a point of the program calls for a split, or may be a solution.
    fn leads_on(&self, point: Option<&[f64]>, wanted: Wanted, state: &State) -> bool {
        let demands = self.demands(state);
        point.is_some_and(|values| {
            demands.curve_miss(values) > FINE_PART * self.tolerance
                || (demands.row_miss(values).is_finite() && demands.cost(values) <= wanted.worst)
        })
    }

    fn point(&mut self, state: &State) -> Vec<f64> {
        let mut values = self.program.simplex.refined_values();
        self.demands(state).confine(&mut values);
        values
    }

    /// Takes values as the solution, if they miss nothing by more than `allowed`.
    pub(super) fn accept(
        &mut self,
        &Found { ref values, is_unbounded }: &Found,
        allowed: f64,
        is_off_ties: bool,
        wanted: Wanted,
        state: &State,
    ) -> ControlFlow<Progress> {
        let demands = Demands { is_off_ties, ..self.demands(state) };
        let is_wanted = |values: &Vec<f64>| is_unbounded || demands.cost(values) <= wanted.worst;
        if !is_wanted(values) || demands.miss(values) > allowed {
            return Continue(());
        }
        let tidied =
            Some(demands.tidied(values.clone())).filter(|it| it != values && is_wanted(it));
        for candidate in tidied.into_iter().chain([values.clone()]) {
            let earlier = std::mem::replace(&mut self.solution, candidate);
            if (wanted.judge)(self, state) {
                return Break(if is_unbounded { Progress::Unbounded } else { Progress::Solved });
            }
            (self.solution, self.rejections) = (earlier, self.rejections + 1);
        }
        Continue(())
    }

    /// From the `relaxed` point or from a random one, as far as that can be afforded.
    fn search_locally(
        &mut self,
        relaxed: Option<&[f64]>,
        margin: f64,
        worst: f64,
        state: &State,
        rng: &mut Rng,
    ) -> Option<Found> {
        let spent = self.local.as_ref().map_or(0, |it| it.simplex.ticks()) as f64;
        let is_near =
            relaxed.is_some_and(|it| self.demands(state).curve_miss(it) <= self.tolerance);
        let rate = LOCAL_RATES[usize::from(worst.is_finite())] * if is_near { 4.0 } else { 1.0 };
        if self.curves.is_empty() || spent > rate * self.program.ticks() as f64 {
            return None;
        }
        let scatters = !is_near && (relaxed.is_none() || rng.bool());
        self.search_from(relaxed, scatters, margin, state, rng)
    }

    fn search_from(
        &mut self,
        relaxed: Option<&[f64]>,
        scatters: bool,
        margin: f64,
        state: &State,
        rng: &mut Rng,
    ) -> Option<Found> {
        let mut local = self
            .local
            .take()
            .unwrap_or_else(|| LocalSearch::new(self.demands(state), FINE_PART * self.tolerance));
        let demands = Demands { is_off_ties: true, ..self.demands(state) };
        let mut bounds: Vec<Interval> =
            demands.columns.iter().map(|it| it.allowed(state)).collect();
        for &column in &self.searched {
            bounds[column] = demands.columns[column].real.interval(state);
        }
        let mut start = relaxed
            .map_or_else(|| bounds.iter().map(|it| it.clamp(0.0)).collect(), <[f64]>::to_vec);
        local.enter(demands, bounds, margin * self.tolerance);
        if scatters {
            local.scatter(&mut start, demands, rng);
        }
        let found = local.search(start, demands, rng);
        self.local = Some(local);
        found
    }
}
