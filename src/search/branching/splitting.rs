//! Bisecting wide integers, once trying their values one by one has failed.
//!
//! A variable's least value is usually the best first guess, and in a schedule a conflict moves it
//! a long way. But in `x + y = 10^9`, each conflict may move a bound by just 1. We call a series of
//! such small-step conflicts a **walk**. After the first walk, decisions on wide integers bisect.

use hashbrown::HashMap;

use crate::engine::{Atom, IntVar, Snapshot, State, WIDE};

/// A step is small if it covers less than 1/1,024 of the domain. A larger divisor detects fewer
/// walks.
const STEPS_PER_DOMAIN: u64 = 1 << 10;
/// It takes at least 8 small-step conflicts in a row before we bisect. Lowering this reacts sooner,
/// but may mistake ordinary search for a walk, and bisection is never turned off again.
const STEPS_PER_WALK: usize = 8;
/// It also takes one such conflict for every 4 wide integers. Bisection costs decisions on all of
/// them, and in a schedule with hundreds that is far dearer than a short walk. Raising this makes
/// large models bisect sooner.
const WIDE_INTEGERS_PER_STEP: usize = 4;

/// The bound of one integer that was refuted last, and how many small steps in a row led to it.
struct Walk {
    latest: i64,
    steps: usize,
}

#[derive(Default)]
pub struct DomainSplitting {
    walks: HashMap<IntVar, Walk>,
    /// How many small-step conflicts it takes before we bisect, as of the last count of the wide
    /// integers. It is rounded up to a power of two, so that they are seldom counted again.
    least_steps: usize,
    /// Empty until the first walk, and then the integers that were wide at that time, sorted.
    wide: Vec<IntVar>,
}

fn root_width(var: IntVar, state: &State) -> u64 {
    state.root_lower(var).abs_diff(-state.root_lower(-var))
}

impl DomainSplitting {
    /// Hears of the resolved atom that a conflict has refuted.
    pub fn note_refuted(&mut self, atom: Atom, state: &State) {
        let Atom::AtLeast(var, value) = atom else { return };
        let width = root_width(var, state);
        if width < WIDE || !self.wide.is_empty() || state.is_passive(var.at_least(value)) {
            return;
        }
        let walk = self.walks.entry(var).or_insert(Walk { latest: value, steps: 0 });
        match value.abs_diff(std::mem::replace(&mut walk.latest, value)) {
            0 => {}
            step if step < width / STEPS_PER_DOMAIN => walk.steps += 1,
            _ => walk.steps = 0,
        }
        if walk.steps >= STEPS_PER_WALK.max(self.least_steps) {
            // If only this one were halved, its neighbours would walk in its place.
            let wide: Vec<IntVar> =
                state.active_integers().filter(|&it| root_width(it, state) >= WIDE).collect();
            self.least_steps = wide.len().div_ceil(WIDE_INTEGERS_PER_STEP).next_power_of_two();
            if walk.steps >= self.least_steps {
                self.wide = wide;
            }
        }
    }

    /// If we are bisecting and the atom is on a wide integer, the split to decide in its place.
    pub fn replace(
        &self,
        atom: Atom,
        incumbent: Option<&Snapshot>,
        state: &mut State,
    ) -> Option<Atom> {
        if self.wide.is_empty() {
            return None;
        }
        let integer = state.resolve(atom).var()?.integer();
        self.wide.binary_search_by_key(&integer, |it| it.integer()).ok()?;
        self.split(incumbent, state)
    }

    /// The half of the widest range that is nearer to the incumbent, or else to zero.
    pub fn split(&self, incumbent: Option<&Snapshot>, state: &mut State) -> Option<Atom> {
        state.spend(self.wide.len());
        // Taking the widest narrows all ranges evenly. So a box that is far from every solution is
        // refuted while it is still large.
        let width = |var: IntVar| state.var_upper(var).abs_diff(state.var_lower(var));
        let var =
            self.wide.iter().copied().max_by_key(|&it| width(it)).filter(|&it| width(it) > 0)?;
        let middle = state.var_lower(var) + (width(var) / 2) as i64;
        let upper_half = var.at_least(middle + 1);
        let goes_up = match incumbent.filter(|incumbent| incumbent.decides(upper_half, state)) {
            Some(incumbent) => incumbent.satisfies(upper_half, state),
            None => middle < 0,
        };
        Some(upper_half.negated_if(!goes_up))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;

    #[test]
    fn more_wide_integers_take_a_longer_walk() {
        for (integers, steps) in [(2, 8), (32, 8), (33, 16), (500, 128)] {
            let mut engine = Engine::new();
            let ints: Vec<_> = (0..integers).map(|_| engine.new_int(0, 1 << 30)).collect();
            let mut splitting = DomainSplitting::default();
            let first_split = (0..1000).find(|&value| {
                splitting.note_refuted(ints[0].at_most(value), &engine.state);
                splitting.split(None, &mut engine.state).is_some()
            });
            assert_eq!(first_split, Some(steps), "{integers} integers");
        }
    }
}
