//! Planes that enclose a function over the present intervals of its operands.
//!
//! They close in on it with the square of the intervals' widths, which lets splitting prove an
//! optimum. Those of a product are McCormick's (*Computability of Global Solutions to Factorable
//! Nonconvex Programs*).

use std::rc::Rc;

use smallvec::SmallVec;

use crate::engine::{Atom, State};
use crate::propagators::Real;
use crate::real::{Binary, Function, Interval, Unary};
use crate::relaxation::FloatRow;
use crate::relaxation::continuous::program::{Operand, Program, row_of};

/// A steeper plane would do the simplex more harm than good.
const STEEPEST: f64 = 1e8;
const HIGHEST: f64 = 1e15;

/// Adds the envelopes of all the system's functions to a program, at the root.
pub fn enclose(program: &mut Program, state: &State) {
    for &function in &Rc::clone(&program.system).functions {
        // Their conditions are the root's bounds, which always hold.
        for row in Curve::new(function, program, state).envelope(state) {
            program.add_row(FloatRow { conditions: Default::default(), ..row });
        }
    }
}

/// A function of the system, with its arguments as the engine and as a program have them.
#[derive(Clone, Copy)]
pub(super) struct Curve {
    pub function: Function,
    pub reals: [Real; 3],
    pub operands: [Operand; 3],
}

impl Curve {
    /// At the root.
    pub fn new(
        (function, reals): (Function, [Real; 3]),
        program: &mut Program,
        state: &State,
    ) -> Self {
        Self { function, reals, operands: reals.map(|real| program.operand(real, state)) }
    }

    /// By how much the result misses the function's value, and the magnitude of that.
    pub fn miss(&self, values: &[f64]) -> (f64, f64) {
        let [left, right, result] = self.operands.map(|it| it.value(values));
        let exact = self.function.apply(left, right);
        if exact.is_finite() { ((exact - result).abs(), exact.abs()) } else { (f64::INFINITY, 0.0) }
    }

    /// The function of one operand that it is at present, with the bounds that make it so.
    pub fn as_unary(&self, state: &State) -> Option<(Unary, Vec<Atom>)> {
        let exponent = self.reals[1].interval(state);
        match self.function {
            Function::Unary(function) => Some((function, Vec::new())),
            Function::Binary(Binary::Power)
                if exponent.width() == 0.0 && ![0.0, 1.0].contains(&exponent.low) =>
            {
                Some((Unary::Power(exponent.low.into()), self.bounds(1, state).into()))
            }
            Function::Binary(_) => None,
        }
    }

    pub fn envelope(&self, state: &State) -> Vec<FloatRow> {
        let [left, right, _] = self.reals.map(|it| it.interval(state));
        let planes = match (self.function, self.as_unary(state)) {
            _ if left.width() == 0.0 && right.width() == 0.0 => {
                let value = Interval::point(self.function.apply(left.low, right.low));
                vec![self.plane(
                    [0.0, 0.0, 1.0],
                    value,
                    0.0,
                    [0, 1].map(|it| self.bounds(it, state)).as_flattened(),
                )]
            }
            (_, Some(_)) => {
                let tangents =
                    [left.low, left.middle(), left.high].map(|it| self.tangent(it, state));
                tangents.into_iter().chain([self.secant(state)]).collect()
            }
            (Function::Binary(Binary::Times), _) => self.product([0, 1, 2], state),
            (Function::Binary(Binary::Divide), _) => self.product([2, 1, 0], state),
            _ => Vec::new(),
        };
        planes.into_iter().flatten().collect()
    }

    /// At the operand's nearest value to `x`, if the function is convex or concave.
    pub fn tangent(&self, x: f64, state: &State) -> Option<FloatRow> {
        let (function, mut conditions) = self.as_unary(state)?;
        let operand = self.reals[0].interval(state).meet(function.domain());
        let (is_convex, x) = (function.is_convex_on(operand)?, operand.clamp(x));
        if function.is_convex_on(Interval::ALL).is_none() {
            conditions.extend(self.bounds(0, state));
        }
        let (slope, value) = (function.slope(x), function.apply(x));
        let side = if is_convex { Interval::at_least } else { Interval::at_most };
        self.plane(
            [-slope, 0.0, 1.0],
            side(value - slope * x),
            value.abs() + (slope * x).abs(),
            &conditions,
        )
    }

    fn secant(&self, state: &State) -> Option<FloatRow> {
        let (function, mut conditions) = self.as_unary(state)?;
        let operand @ Interval { low, high } =
            self.reals[0].interval(state).meet(function.domain());
        let side =
            if function.is_convex_on(operand)? { Interval::at_most } else { Interval::at_least };
        let [from, to] = [low, high].map(|it| function.apply(it));
        let slope = (to - from) / (high - low);
        conditions.extend(self.bounds(0, state));
        let magnitude = from.abs() + to.abs() + slope.abs() * operand.magnitude();
        self.plane([-slope, 0.0, 1.0], side(from - slope * low), magnitude, &conditions)
    }

    /// `z = x · y`, for the arguments at these places.
    fn product(&self, [x, y, z]: [usize; 3], state: &State) -> Vec<Option<FloatRow>> {
        let plane = |weights: [(usize, f64); 2], range, magnitude, conditions: &[Atom]| {
            let mut all = [0.0; 3];
            weights.into_iter().chain([(z, 1.0)]).for_each(|(at, weight)| all[at] = weight);
            self.plane(all, range, magnitude, conditions)
        };
        for (fixed, other) in [(x, y), (y, x)] {
            let factor = self.reals[fixed].interval(state);
            if factor.width() == 0.0 {
                let weights = [(fixed, 0.0), (other, -factor.low)];
                return vec![plane(weights, Interval::point(0.0), 0.0, &self.bounds(fixed, state))];
            }
        }
        let ends = |at: usize| [(1.0, self.reals[at]), (-1.0, -self.reals[at])];
        let corners = ends(x).into_iter().flat_map(|first| ends(y).map(|second| [first, second]));
        let at_corner = |corner: [(f64, Real); 2]| {
            let [a, b] = corner.map(|(sign, real)| sign * real.lower(state));
            let side =
                if corner[0].0 == corner[1].0 { Interval::at_least } else { Interval::at_most };
            plane(
                [(x, -b), (y, -a)],
                side(-a * b),
                (a * b).abs(),
                &corner.map(|it| it.1.lower_atom(state)),
            )
        };
        corners.map(at_corner).collect()
    }

    fn bounds(&self, argument: usize, state: &State) -> [Atom; 2] {
        [self.reals[argument].lower_atom(state), (-self.reals[argument]).lower_atom(state)]
    }

    /// `None` unless all its numbers are of a usable size.
    fn plane(
        &self,
        weights: [f64; 3],
        range: Interval,
        magnitude: f64,
        conditions: &[Atom],
    ) -> Option<FloatRow> {
        let has_end = range.low.abs() <= HIGHEST || range.high.abs() <= HIGHEST;
        if !(has_end && magnitude <= HIGHEST && weights.iter().all(|it| it.abs() <= STEEPEST)) {
            return None;
        }
        let row = row_of(weights.into_iter().zip(self.operands), range);
        Some(FloatRow {
            conditions: SmallVec::from_slice(conditions),
            magnitude: row.magnitude + magnitude,
            ..row
        })
    }
}
