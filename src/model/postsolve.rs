//! The way back from a model that has lost variables: what they were, in terms of those that are left.

use super::{Assignment, Number, VarId};
use crate::real::{Interval, to_ordinal};

/// A variable, and whether it is a float.
#[derive(Clone, Copy, Debug)]
pub struct Typed(pub VarId, pub bool);

/// One reduction, as it is taken back.
#[derive(Clone, Debug)]
pub enum Undo {
    /// The first was merged into the second.
    Copy(VarId, VarId),
    /// It was substituted by `coefficient · variable + Σ others = bound`, and lay in this range.
    Solve {
        variable: Typed,
        coefficient: f64,
        others: Box<[(f64, Typed)]>,
        bound: f64,
        range: Interval,
    },
    /// The first has stood for the sum of both, which had these ranges.
    Split([Typed; 2], [Interval; 2]),
}

/// Variables keep their numbers. One that is gone is fixed to 0.
#[derive(Clone, Debug, Default)]
pub struct Postsolve {
    stack: Vec<Undo>,
    /// By variable: whether its value in the reduced model isn't its own.
    is_altered: Vec<bool>,
}

impl Typed {
    fn get(self, values: &Assignment) -> f64 {
        Number::new(values[self.0], self.1).real()
    }

    /// Sums of integers are small enough to be exact.
    fn set(self, value: f64, values: &mut Assignment) {
        values[self.0] =
            if self.1 && !value.is_nan() { to_ordinal(value + 0.0) } else { value as i64 };
    }
}

impl Postsolve {
    pub fn push(&mut self, undo: Undo) {
        let altered = match undo {
            Undo::Copy(..) => Vec::new(),
            Undo::Solve { variable, .. } => vec![variable.0],
            Undo::Split(both, _) => vec![both[0].0, both[1].0],
        };
        for variable in altered {
            self.is_altered.resize(self.is_altered.len().max(variable.index() + 1), false);
            self.is_altered[variable.index()] = true;
        }
        self.stack.push(undo);
    }

    /// Whether the variable means the same in the reduced model. The stack must have been sealed.
    pub fn keeps(&self, variable: VarId) -> bool {
        self.is_altered.get(variable.index()) != Some(&true)
    }

    /// Notes that the copies of a variable that has lost its meaning have lost theirs.
    pub fn seal(&mut self, variables: usize) {
        self.is_altered.resize(variables, false);
        for undo in self.stack.iter().rev() {
            if let &Undo::Copy(copy, source) = undo {
                self.is_altered[copy.index()] |= self.is_altered[source.index()];
            }
        }
    }

    /// Turns a solution of the reduced model into one of the original.
    pub fn undo(&self, values: &mut Assignment) {
        for undo in self.stack.iter().rev() {
            match *undo {
                Undo::Copy(copy, source) => values[copy] = values[source],
                Undo::Solve { variable, coefficient, ref others, bound, range } => {
                    let products = others.iter().map(|it| it.0 * it.1.get(values));
                    let (rest, magnitude) = products
                        .fold((bound, bound.abs()), |sum, it| (sum.0 - it, sum.1 + it.abs()));
                    variable.set(
                        range.clamp(tidy(rest / coefficient, magnitude / coefficient.abs())),
                        values,
                    );
                }
                Undo::Split([kept, other], [own, others]) => {
                    let total = kept.get(values);
                    let first = own.clamp(total - others.clamp(0.0));
                    kept.set(first, values);
                    other.set(others.clamp(tidy(total - first, total.abs())), values);
                }
            }
        }
    }

    /// The other way. A variable that was merged into another is left as it is.
    pub fn redo(&self, values: &mut Assignment) {
        for undo in &self.stack {
            match *undo {
                Undo::Copy(..) => {}
                Undo::Solve { variable, .. } => variable.set(0.0, values),
                Undo::Split([kept, other], _) => {
                    kept.set(kept.get(values) + other.get(values), values);
                    other.set(0.0, values);
                }
            }
        }
    }
}

/// A difference of numbers of this `magnitude`, without the digits that are only rounding: 0.3, and not
/// 0.30000000000000027.
fn tidy(value: f64, magnitude: f64) -> f64 {
    let unit = 10_f64.powi(9 - magnitude.max(1.0).log10().ceil().min(9.0) as i32);
    let short = (value * unit).round() / unit;
    if (short - value).abs() <= 4.0 * f64::EPSILON * magnitude && short.is_finite() {
        short
    } else {
        value
    }
}
