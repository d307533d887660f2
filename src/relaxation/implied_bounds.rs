//! Cuts from probing. If `open = 0` implies `x ≤ 2`, and `x ≤ 9` anyway, then `x ≤ 2 + 7 · open`.
//!
//! The engine's propagation finds the implications, so they draw on every constraint, and not only on
//! those that have rows. Like the root's bounds, they follow from the model and the objective's bound.

use super::any_row::AnyRow;
use super::float_row::FloatRow;
use super::root::Root;
use super::row::{Affine, Row};
use crate::engine::{Engine, Int};
use crate::real::{Interval, ROOM};

/// A round of probing stops after this many ticks. The next goes on with other Booleans.
const MOST_TICKS: u64 = 1_500_000;
/// One decision may imply thousands of bounds. Only the deepest few become cuts.
const CUTS_PER_PROBE: usize = 3;
/// A cut has to be violated by this part of what the decision takes off the column's range.
const LEAST_VIOLATION: f64 = 0.02;
/// A decision that takes more off would give a cut with too large a coefficient.
const LARGEST_STEP: f64 = 1e7;
/// Probing ends for good after this many rounds without a cut.
const MOST_FAILURES: u32 = 2;

#[derive(Default)]
pub(super) struct ImpliedBounds {
    /// Where the last round stopped among the open columns.
    next: usize,
    failures: u32,
}

/// If `boolean` is at `value`, then `sign · column ≤ implied`. That is at most `anyway` in any case.
struct Implication {
    boolean: u32,
    value: i64,
    column: u32,
    sign: f64,
    implied: f64,
    anyway: f64,
}

impl ImpliedBounds {
    /// At the root's fixpoint, where it also leaves the engine. No cut has the `cost`'s column.
    pub fn separate(
        &mut self,
        values: &[f64],
        root: &Root,
        cost: Option<u32>,
        engine: &mut Engine,
    ) -> Vec<AnyRow> {
        let (mut cuts, deadline) = (Vec::new(), engine.state.ticks() + MOST_TICKS);
        let bounds = root.intervals(&engine.state);
        for _ in (0..root.open.len()).filter(|_| self.failures < MOST_FAILURES) {
            self.next = (self.next + 1) % root.open.len();
            let (boolean, at) = (root.open[self.next], root.open[self.next] as usize);
            let is_fractional = (LEAST_VIOLATION..1.0 - LEAST_VIOLATION).contains(&values[at]);
            if engine.state.ticks() > deadline {
                break;
            } else if root.is_float[at] || bounds[at] != Interval::new(0.0, 1.0) || !is_fractional {
                continue;
            }
            for value in [0, 1] {
                engine.decide(Int::from(root.bases[at]).equals(value));
                if engine.propagate().is_err() {
                    let other = Some(1 - value);
                    cuts.extend(
                        Row::new([(1, Affine::column(boolean))], other, other).map(AnyRow::from),
                    );
                } else {
                    let columns =
                        root.open.iter().copied().filter(|&it| it != boolean && Some(it) != cost);
                    let implications = columns.flat_map(|column| {
                        let (now, before) =
                            (root.interval(column, &engine.state), bounds[column as usize]);
                        [(1.0, now.high, before.high), (-1.0, -now.low, -before.low)].map(
                            |(sign, implied, anyway)| Implication {
                                boolean,
                                value,
                                column,
                                sign,
                                implied,
                                anyway,
                            },
                        )
                    });
                    let mut violated = Vec::from_iter(
                        implications.filter_map(|it| Some((it.violation(values)?, it))),
                    );
                    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
                    cuts.extend(
                        violated.iter().take(CUTS_PER_PROBE).filter_map(|it| it.1.cut(root)),
                    );
                    engine.state.spend(root.open.len());
                }
                engine.backtrack(0);
            }
        }
        self.failures += u32::from(cuts.is_empty());
        cuts
    }
}

impl Implication {
    /// As a part of the step. `None` unless it is enough for a cut.
    fn violation(&self, values: &[f64]) -> Option<f64> {
        let step = self.anyway - self.implied;
        let is_usable = step > 1e-3 && step < LARGEST_STEP && self.implied.abs() < LARGEST_STEP;
        let beyond = is_usable.then(|| self.sign * values[self.column as usize] - self.implied)?;
        let distance = (values[self.boolean as usize] - self.value as f64).abs();
        Some(beyond / step - distance).filter(|&it| it > LEAST_VIOLATION)
    }

    fn cut(&self, root: &Root) -> Option<AnyRow> {
        let step = self.anyway - self.implied;
        let (weight, bound) =
            if self.value == 0 { (-step, self.implied) } else { (step, self.anyway) };
        let terms = [(self.column, self.sign), (self.boolean, weight)];
        if !root.is_float[self.column as usize] {
            let terms = terms.map(|(column, it)| (it as i64, Affine::column(column)));
            return Row::new(terms, None, Some(bound as i64)).map(AnyRow::from);
        }
        let range = Interval::at_most(bound + ROOM * (self.anyway.abs() + self.implied.abs()));
        Some(AnyRow::Float(Box::new(FloatRow::new(terms.into(), range))))
    }
}
