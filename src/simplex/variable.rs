//! A column or a slack, in scaled terms, and the tolerances that apply to it.

/// A value may lie 10^-7 outside its bounds, both scaled and in the caller's units. Lowering this
/// spends pivots on rounding errors. Raising it gives solutions that miss their rows by more.
const PRIMAL_TOLERANCE: f64 = 1e-7;
/// A large scale would ask for more accuracy than the arithmetic has, so the scaled tolerance is
/// never below 10^-9.
const LEAST_PRIMAL_TOLERANCE: f64 = 1e-9;
/// A scaled reduced cost may have the wrong sign by 10^-8. Raising this ends solves sooner, with
/// duals that prove a weaker bound.
pub const DUAL_TOLERANCE: f64 = 1e-8;
/// A row's scaled multiplier below 10^-12 is rounding noise, and isn't reported.
pub const LEAST_MULTIPLIER: f64 = 1e-12;
/// A bound beyond 10^9 is **far**, and any other is **near**. A variable moves to a far bound only
/// if a ratio test takes it there, since the move wipes out the last digits of the basic values.
const FAR: f64 = 1e9;

/// Where a variable is: nonbasic at one of its bounds, or basic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
    /// Not basic, and at zero for lack of a near bound.
    Free,
    /// Not basic, with equal bounds, or dormant at either. Its reduced cost is not kept up to date.
    Fixed,
    Basic,
}

impl Side {
    pub fn may_enter(self) -> bool {
        matches!(self, Self::Lower | Self::Upper | Self::Free)
    }

    /// By how much a reduced cost has the wrong sign for this side; not positive if it hasn't.
    pub fn dual_violation(self, reduced_cost: f64) -> f64 {
        // A table, because the side can't be predicted in a pass over a row.
        const SIGNS: [(f64, f64); 5] = [(-1., -1.), (1., 1.), (-1., 1.), (0., 0.), (0., 0.)];
        let (first, second) = SIGNS[self as usize];
        let (first, second) = (first * reduced_cost, second * reduced_cost);
        if first > second { first } else { second }
    }
}

#[derive(Clone)]
pub struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub value: f64,
    pub cost: f64,
    /// The caller's value over the scaled one. A power of two, so that scaling is exact.
    pub scale: f64,
    pub tolerance: f64,
    /// If basic, the squared norm of its row of the basis inverse: its steepest-edge weight.
    pub weight: f64,
    /// If basic, its place in the basis.
    pub position: usize,
    /// For a slack: how many rows had ever been added with its own. It is 0 for a column.
    pub row_number: u64,
}

impl Variable {
    /// Fixed at zero.
    pub const ZERO: Self = Self {
        lower: 0.0,
        upper: 0.0,
        value: 0.0,
        cost: 0.0,
        scale: 1.0,
        tolerance: PRIMAL_TOLERANCE,
        weight: 1.0,
        position: 0,
        row_number: 0,
    };

    pub fn rescale(&mut self, factor: f64) {
        self.lower /= factor;
        self.upper /= factor;
        self.value /= factor;
        self.cost *= factor;
        self.scale *= factor;
        self.tolerance =
            (PRIMAL_TOLERANCE / self.scale).clamp(LEAST_PRIMAL_TOLERANCE, PRIMAL_TOLERANCE);
    }

    /// Whether no number lies within its bounds.
    pub fn is_empty(&self) -> bool {
        self.lower > self.upper || self.lower == f64::INFINITY || self.upper == f64::NEG_INFINITY
    }

    /// How far it is outside its bounds; not positive if it isn't.
    pub fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        if below > above { below } else { above }
    }

    pub fn is_infeasible(&self) -> bool {
        self.violation() > self.tolerance
    }

    pub fn has_near_lower(&self) -> bool {
        self.lower > -FAR
    }

    pub fn has_near_upper(&self) -> bool {
        self.upper < FAR
    }

    /// How far a flip to the other bound moves it; infinite if it can't flip.
    pub fn flip_range(&self) -> f64 {
        let is_boxed = self.has_near_lower() && self.has_near_upper();
        if is_boxed { self.upper - self.lower } else { f64::INFINITY }
    }

    /// The side outside the basis that suits a reduced cost, or else the one nearest to its value.
    pub fn best_side(&self, current: Side, reduced_cost: f64) -> Side {
        if self.lower == self.upper {
            return Side::Fixed;
        }
        let lower = self.has_near_lower() || current == Side::Lower && self.lower.is_finite();
        let upper = self.has_near_upper() || current == Side::Upper && self.upper.is_finite();
        match (lower, upper) {
            (false, false) => Side::Free,
            (true, false) => Side::Lower,
            (false, true) => Side::Upper,
            _ if reduced_cost > DUAL_TOLERANCE => Side::Lower,
            _ if reduced_cost < -DUAL_TOLERANCE => Side::Upper,
            _ if self.value - self.lower <= self.upper - self.value => Side::Lower,
            _ => Side::Upper,
        }
    }

    /// Whether this slack's row can go into a certificate with this multiplier. It must be more
    /// than noise, and the bound that it uses must be finite: the lower one if it is positive.
    pub fn takes_multiplier(&self, multiplier: f64) -> bool {
        let bound = if multiplier > 0.0 { self.lower } else { self.upper };
        multiplier.abs() > LEAST_MULTIPLIER && multiplier.is_finite() && bound.is_finite()
    }

    pub fn value_at(&self, side: Side) -> f64 {
        match side {
            Side::Lower | Side::Fixed => self.lower,
            Side::Upper => self.upper,
            Side::Free => 0.0,
            Side::Basic => self.value,
        }
    }
}
