//! The steps that settle a node: by a solution, a proof or a split.

use std::ops::ControlFlow::{self, Break, Continue};

use fastrand::Rng;

use super::splitting::split;
use super::{Completion, FINE_PART, MARGINS, Progress, Wanted};
use crate::engine::{Engine, State};
use crate::nonlinear::point::{Demands, direction};
use crate::nonlinear::tangent_steps::{Found, TangentSteps};
use crate::real::Interval;
use crate::simplex::{Limits, Status};

/// A solve of rows alone returns after this many steps, so that the worker can take in news and be
/// stopped. Each return costs a propagation and an update of all bounds.
const LONGEST_SOLVE: u64 = 10_000_000;
/// The ticks that the tangent steps may take for each tick of the relaxation: before the first
/// solution, and after it. More finds solutions sooner, and delays the proof.
const TANGENT_RATES: [f64; 2] = [4.0, 0.3];
/// Distances from strict bounds, as multiples of the tolerance. A point at the usual distance may
/// satisfy a strict row only through the errors in its inner floats, so that the judge turns it
/// down. These go far enough inside for such errors not to matter.
const WIDE_MARGINS: [f64; 2] = [50.0, 5e4];

/// What the linear programs at a node have found, when they have settled nothing.
struct Relaxed {
    /// By column. It satisfies the rows and the envelopes, but may miss the functions.
    point: Option<Vec<f64>>,
    /// The distance from strict bounds that gave the point.
    margin: f64,
    /// Where a search in fractions should start.
    start: Option<Vec<f64>>,
    has_tried_fractions: bool,
}

impl Completion {
    /// Each step that settles the node breaks off the rest.
    pub(super) fn decide(
        &mut self,
        wanted: Wanted,
        engine: &mut Engine,
        rng: &mut Rng,
    ) -> ControlFlow<Progress> {
        let relaxed = self.relax(wanted, engine)?;
        let rejections = self.rejections;
        self.seek_solution(&relaxed, wanted, engine, rng)?;
        if self.rejections > rejections {
            self.seek_further_inside(&relaxed, wanted, engine, rng)?;
        }
        self.split_or_prove(&relaxed, wanted, engine)
    }

    /// Solves the linear program. If that leads nowhere, the node may be a tie or a very narrow gap,
    /// so it is tried in fractions and with other margins.
    fn relax(&mut self, wanted: Wanted, engine: &mut Engine) -> ControlFlow<Progress, Relaxed> {
        let is_strict = self.demands(&engine.state).has_strict_row();
        let point = self.attempt(MARGINS[0], wanted, engine)?;
        let mut relaxed =
            Relaxed { start: point.clone(), point, margin: MARGINS[0], has_tried_fractions: false };
        if !self.curves.is_empty() && self.leads_on(&relaxed, wanted, &engine.state) {
            return Continue(relaxed);
        }
        if is_strict {
            relaxed.start = self.attempt(0.0, wanted, engine)?.or(relaxed.start);
        }
        relaxed.has_tried_fractions = self.affords_fractions();
        if relaxed.has_tried_fractions {
            self.decide_exactly(relaxed.start.as_deref(), wanted, engine)?;
        }
        for &margin in &MARGINS[1..] {
            if !is_strict || self.leads_on(&relaxed, wanted, &engine.state) {
                break;
            }
            if let Some(point) = self.attempt(margin, wanted, engine)? {
                (relaxed.point, relaxed.margin) = (Some(point), margin);
            }
        }
        Continue(relaxed)
    }

    /// Tries the point that tangent steps lead to, and then the relaxed point itself.
    fn seek_solution(
        &mut self,
        Relaxed { point, margin, .. }: &Relaxed,
        wanted: Wanted,
        engine: &mut Engine,
        rng: &mut Rng,
    ) -> ControlFlow<Progress> {
        let state = &engine.state;
        let found = self.take_tangent_steps(point.as_deref(), *margin, wanted.worst, state, rng);
        for candidate in found.iter().chain(&point.clone().map(Found::from)) {
            self.accept(candidate, FINE_PART * self.tolerance, false, wanted, state)?;
        }
        // Tangent steps can't keep to a gap that is narrower than the simplex's tolerance.
        if let Some(Found { values, .. }) = &found
            && self.demands(state).row_miss(values).is_infinite()
            && self.affords_fractions()
        {
            self.decide_exactly(Some(values), wanted, engine)?;
        }
        Continue(())
    }

    fn seek_further_inside(
        &mut self,
        Relaxed { point, .. }: &Relaxed,
        wanted: Wanted,
        engine: &mut Engine,
        rng: &mut Rng,
    ) -> ControlFlow<Progress> {
        for margin in WIDE_MARGINS {
            let state = &engine.state;
            if self.curves.is_empty() {
                self.attempt(margin, wanted, engine)?;
            } else if let Some(found) = self.search_from(point.as_deref(), true, margin, state, rng)
            {
                self.accept(&found, FINE_PART * self.tolerance, false, wanted, state)?;
            }
        }
        Continue(())
    }

    /// Splits an operand, unless fractions settle the node first. They are tried where a split is
    /// impossible or unlikely to help.
    fn split_or_prove(
        &mut self,
        Relaxed { point, start, has_tried_fractions, .. }: &Relaxed,
        wanted: Wanted,
        engine: &mut Engine,
    ) -> ControlFlow<Progress> {
        let state = &engine.state;
        let half = split(&self.curves, point.as_deref(), state);
        if let (None, Some(point)) = (half, point) {
            // No split can bring the point closer, so it may use more of the tolerance.
            self.accept(&point.clone().into(), self.tolerance / 2.0, false, wanted, state)?;
        }
        // A point that misses a function by a finite amount tells where a split will help.
        let telling = FINE_PART * self.tolerance..f64::INFINITY;
        let is_guided =
            point.as_ref().is_some_and(|it| telling.contains(&self.demands(state).curve_miss(it)));
        let is_last_resort = half.is_none() || self.are_operands_narrow(state);
        if !has_tried_fractions && (is_last_resort || (!is_guided && self.affords_fractions())) {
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

    /// Whether the relaxed point calls for a split, or may be a solution.
    fn leads_on(&self, relaxed: &Relaxed, wanted: Wanted, state: &State) -> bool {
        let demands = self.demands(state);
        relaxed.point.as_ref().is_some_and(|values| {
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

    /// Starts from the `relaxed` point or from a random one, unless `TANGENT_RATES` is used up.
    fn take_tangent_steps(
        &mut self,
        relaxed: Option<&[f64]>,
        margin: f64,
        worst: f64,
        state: &State,
        rng: &mut Rng,
    ) -> Option<Found> {
        let spent = self.tangent_steps.as_ref().map_or(0, |it| it.simplex.ticks()) as f64;
        let is_near =
            relaxed.is_some_and(|it| self.demands(state).curve_miss(it) <= self.tolerance);
        let rate = TANGENT_RATES[usize::from(worst.is_finite())] * if is_near { 4.0 } else { 1.0 };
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
        let mut tangent_steps = self
            .tangent_steps
            .take()
            .unwrap_or_else(|| TangentSteps::new(self.demands(state), FINE_PART * self.tolerance));
        let demands = Demands { is_off_ties: true, ..self.demands(state) };
        let mut bounds: Vec<Interval> =
            demands.columns.iter().map(|it| it.allowed(state)).collect();
        for &column in &self.searched {
            bounds[column] = demands.columns[column].real.interval(state);
        }
        let mut start = relaxed
            .map_or_else(|| bounds.iter().map(|it| it.clamp(0.0)).collect(), <[f64]>::to_vec);
        tangent_steps.enter(demands, bounds, margin * self.tolerance);
        if scatters {
            tangent_steps.scatter(&mut start, demands, rng);
        }
        let found = tangent_steps.search(start, demands, rng);
        self.tangent_steps = Some(tangent_steps);
        found
    }
}
