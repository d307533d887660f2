//! Settling a node in fractions, where doubles give neither a clean solution nor a proof.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use super::{Completion, FINE_PART, MARGINS, Progress, Wanted};
use crate::engine::{Engine, State};
use crate::nonlinear::tangent_steps::Found;
use crate::real::{DEFAULT_TOLERANCE, Interval, ROOM};
use crate::relaxation::continuous::exact::{Answer, Question};

/// Up to this many rows go into fractions all at once, if one is strict and so may hold only by the
/// errors in others. Otherwise only those that a point misses do.
const FEW_ROWS: usize = 100;
/// The steps that one node may take in fractions: a fixed amount, and an amount for each row. A node
/// that needs more stays undecided.
const EXACT_STEPS: [u64; 2] = [20_000_000, 50_000];
/// With functions, splitting may settle a node too, and is usually cheaper. So fractions get at most
/// half of the completion's work, plus this head start. With less, a small model's ties wait for
/// many splits before they are decided.
const FREE_EXACT_STEPS: u64 = 2_000_000;

/// An operand that only rounding keeps open is narrower than this part of itself. With more, the
/// last splits of a proof would go through fractions for nothing.
const NARROW_PART: f64 = 1e-5;

impl Completion {
    /// Whether the integers may have decided all operands, but for the room that intervals leave.
    pub(super) fn are_operands_narrow(&self, state: &State) -> bool {
        let mut operands = self.curves.iter().flat_map(|curve| &curve.reals[..2]);
        let is_narrow =
            |it: Interval| it.width() <= NARROW_PART * it.magnitude().clamp(1.0, f64::MAX);
        operands.all(|real| is_narrow(real.interval(state)))
    }

    pub(super) fn affords_fractions(&self) -> bool {
        self.curves.is_empty() || 2 * self.program.exact_steps <= FREE_EXACT_STEPS + self.ticks()
    }

    /// Refutes the node in fractions, or finds a solution near the `start`.
    pub(super) fn decide_exactly(
        &mut self,
        start: Option<&[f64]>,
        wanted: Wanted,
        engine: &mut Engine,
    ) -> ControlFlow<Progress> {
        let state = &engine.state;
        let near_zero =
            Vec::from_iter(self.program.columns.iter().map(|it| it.allowed(state).clamp(0.0)));
        // Doubles lie closest together near zero, so a narrow gap may have room for one only there.
        let is_first_solution = wanted.worst == f64::INFINITY;
        let starts = start
            .into_iter()
            .chain((start.is_none() || is_first_solution).then_some(&near_zero[..]));
        for start in starts {
            match self.mend(start.to_vec(), state) {
                Answer::Refuted(failure) => {
                    self.outlet.send(Box::new(failure), engine);
                    return Break(Progress::Prunes);
                }
                Answer::Point(values) => {
                    let found = Found::from(values);
                    self.accept(&found, FINE_PART * self.tolerance, true, wanted, state)?;
                }
                Answer::Unknown => break,
            }
        }
        Continue(())
    }

    /// Moves `values` until they miss no row. Only the rows that get in the way are stated exactly.
    fn mend(&mut self, mut values: Vec<f64>, state: &State) -> Answer {
        let is_strict = self.demands(state).has_strict_row();
        let takes_all = (is_strict && self.own_rows <= FEW_ROWS) || !self.curves.is_empty();
        let deadline =
            self.program.exact_steps + EXACT_STEPS[0] + EXACT_STEPS[1] * self.own_rows as u64;
        // Where it costs nothing, a point stays clear of ties however fine the tolerance is.
        let is_free = self.program.cost.is_none();
        let least_margin =
            MARGINS[0] * self.tolerance.max(if is_free { DEFAULT_TOLERANCE } else { 0.0 });
        let system = Rc::clone(&self.program.system);
        let (mut rows, mut is_taken) = (Vec::new(), vec![false; self.own_rows]);
        for round in 0.. {
            let demands = self.demands(state);
            let is_missed = |row| takes_all || demands.miss_of(row, &values) > 0.0;
            let missed: Vec<_> =
                demands.active_rows().filter(|it| !is_taken[it.0] && is_missed(it.1)).collect();
            if missed.is_empty() && round > 0 {
                break;
            }
            missed.iter().for_each(|it| is_taken[it.0] = true);
            rows.extend(missed.iter().map(|it| it.0));
            let strict = demands.active_rows().filter(|it| it.1.is_strict);
            let margin =
                strict.map(|it| ROOM * it.1.magnitude_at(&values)).fold(least_margin, f64::max);
            let budget = deadline.saturating_sub(self.program.exact_steps);
            let question = Question {
                rows: &rows,
                functions: &system.functions,
                start: &values,
                margin,
                budget,
            };
            match question.decide(&mut self.program, state) {
                Answer::Point(mended) => values = mended,
                other => return other,
            }
            self.demands(state).confine(&mut values);
        }
        Answer::Point(values)
    }
}
