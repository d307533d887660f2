//! `float_search`: halving the intervals of floats, down to a precision.

use fastrand::Rng;

use crate::engine::{Atom, Cell, Engine, Int, State};
use crate::model::{Branching, Model, ValueChoice, VarId, VariableChoice};
use crate::propagators::Real;
use crate::real::Interval;

pub(super) struct FloatSearch {
    /// The floats to split. One that presolve made a multiple of an integer is here as that
    /// integer, and is split until it is fixed.
    pub reals: Vec<Real>,
    /// For each, 1 if the LP's rows pin it down to within the precision, however wide its interval
    /// is.
    settled: Vec<Cell>,
    /// The index of the one that the latest decision splits.
    latest: usize,
    precision: f64,
    variable_choice: VariableChoice,
    value_choice: ValueChoice,
}

impl FloatSearch {
    pub fn new(
        branching: &Branching<VarId>,
        precision: f64,
        model: &Model,
        ints: &[Int],
        engine: &mut Engine,
    ) -> Self {
        let &Branching { ref variables, variable_choice, value_choice } = branching;
        let reals = variables
            .iter()
            .map(|&it| Real { int: ints[it.index()], is_float: model.is_float(it) });
        let settled = variables.iter().map(|_| engine.new_cell(0)).collect();
        Self {
            reals: reals.collect(),
            settled,
            latest: 0,
            precision,
            variable_choice,
            value_choice,
        }
    }

    pub fn next_decision(&mut self, state: &mut State, rng: &mut Rng) -> Option<Atom> {
        use ValueChoice::{ExcludeMin, ExcludeRandom, Max, Random, ReverseSplit, SplitRandom};
        use VariableChoice::*;
        state.spend(self.reals.len());
        let is_open = |&(index, real): &(usize, &Real)| {
            state.get(self.settled[index]) == 0
                && real.can_split(state)
                && (!real.is_float || real.interval(state).width() > self.precision)
        };
        let key = |interval: Interval| match self.variable_choice {
            InputOrder => 0.0,
            AntiFirstFail => -interval.width(),
            Smallest => interval.low,
            Largest => -interval.high,
            // A float has no next value, and we count no constraints or failures for it. So all of
            // these take the narrowest interval.
            FirstFail | Occurrence | MostConstrained | MaxRegret | DomWDeg | Impact => {
                interval.width()
            }
        };
        let mut open = self.reals.iter().enumerate().filter(is_open);
        let (index, &real) = match self.variable_choice {
            InputOrder => open.next(),
            _ => open.min_by(|a, b| key(a.1.interval(state)).total_cmp(&key(b.1.interval(state)))),
        }?;
        self.latest = index;
        let goes_up = match self.value_choice {
            Max | ReverseSplit | ExcludeMin => true,
            Random | SplitRandom | ExcludeRandom => rng.bool(),
            _ => false,
        };
        Some(real.split(real.interval(state).middle(), goes_up, state))
    }

    /// Withdraws the latest decision if its float can vary by no more than the precision. Halving
    /// down to a value that equations dictate would take a conflict for every other bit of it.
    pub fn settle(&self, leeway: f64, state: &mut State) -> bool {
        if leeway <= self.precision {
            state.set(self.settled[self.latest], 1);
        }
        leeway <= self.precision
    }
}
