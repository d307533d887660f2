//! Activity-based branching, which stays close to the incumbent.

use hashbrown::HashSet;

use super::order::Order;
use super::splitting::DomainSplitting;
use crate::engine::{Atom, Base, Engine, Int, Snapshot, State};
use crate::lower::ENDLESS_SIZE;
use crate::search::tuning::Tuning;

pub struct FreeSearch {
    /// The integers to fix where activities say nothing: the model's, then the cost, then those
    /// that lowering added. Endless integers are in the second order, so that they come last. If
    /// there are any, all Booleans join the first order, to come before them too.
    orders: [Order; 2],
    cost: Option<Int>,
    /// The variables in the cost's terms, each negated if need be so that a lower value costs less.
    costly: HashSet<Base>,
    pub splitting: DomainSplitting,
}

/// Whether the domain is too large to ever try its values one by one.
pub(super) fn is_endless(int: Int, state: &State) -> bool {
    state.upper(int).abs_diff(state.lower(int)) / int.scale.unsigned_abs() > ENDLESS_SIZE
}

impl FreeSearch {
    /// `costs` are the terms of the weighted sum that `cost` stands for.
    pub fn new(
        model_ints: &[Int],
        cost: Option<Int>,
        costs: impl Iterator<Item = (i64, Int)>,
        tuning: &Tuning,
        engine: &mut Engine,
    ) -> Self {
        let state = &engine.state;
        let is_cost = |int: &Int| cost.is_some_and(|it| it.base.unsigned() == int.base.unsigned());
        let (endless, mut ints): (Vec<Int>, Vec<Int>) = (model_ints
            .iter()
            .copied()
            .filter(|int| !is_cost(int)))
        .chain(cost)
        .chain(state.active_integers().map(Int::from))
        .filter(|&int| state.fixed(int).is_none() && !state.is_passive(int.base.at_least(1)))
        .partition(|&int| is_endless(int, state));
        if !endless.is_empty() {
            ints.extend(state.plain_booleans().map(Int::from));
        }
        let costly = costs.map(|(weight, int)| if weight > 0 { int } else { -int }.base).collect();
        Self {
            orders: [ints, endless].map(|it| Order::new(it, tuning.least_deferred_width, engine)),
            cost,
            costly,
            splitting: DomainSplitting::default(),
        }
    }

    /// `None` once every variable is fixed.
    pub fn next_decision(
        &mut self,
        incumbent: Option<&Snapshot>,
        engine: &mut Engine,
    ) -> Option<Atom> {
        let most_active = engine.most_active();
        // Where conflicts have taught nothing, the model's own order is the best guess.
        if most_active.is_none()
            && let Some(int) = self.first_open(&mut engine.state)
        {
            return Some(self.towards_preferred_value(int, incumbent, &engine.state));
        }
        let most_active = most_active.or_else(|| engine.first_idle())?;
        // Even the most active literal waits if it is on an endless integer while others are open.
        if let Some(var) = engine.state.meaning(most_active).var()
            && is_endless(var.into(), &engine.state)
            && let Some(int) = self.first_open(&mut engine.state)
            && !is_endless(int, &engine.state)
        {
            return Some(self.towards_preferred_value(int, incumbent, &engine.state));
        }
        let atom = Atom::from(most_active);
        let state = &engine.state;
        // The literal comes with its saved phase. The incumbent's value takes precedence.
        let departs =
            incumbent.is_some_and(|it| it.decides(atom, state) && !it.satisfies(atom, state));
        Some(atom.negated_if(departs))
    }

    /// After a conflict's analysis.
    pub fn note_conflict(&mut self, engine: &Engine) {
        let refuted = engine.state.resolve(engine.nogood()[0]);
        self.orders.iter_mut().for_each(|order| order.note_refuted(refuted));
        self.splitting.note_refuted(refuted, &engine.state);
    }

    pub fn has_deferred(&self) -> bool {
        self.orders.iter().any(|order| order.has_deferred)
    }

    fn first_open(&self, state: &mut State) -> Option<Int> {
        self.orders.iter().find_map(|order| order.first_open(state))
    }

    /// A bound that moves the integer towards its value in the incumbent. Without one, it goes to
    /// zero if it is endless, or else to the end that costs less. The cost itself always goes to
    /// its lower bound.
    fn towards_preferred_value(
        &self,
        int: Int,
        incumbent: Option<&Snapshot>,
        state: &State,
    ) -> Atom {
        let (low, high) = state.bounds(int);
        let preferred = match incumbent {
            _ if self.cost == Some(int) => low,
            Some(incumbent) => incumbent.value(int, state),
            None if is_endless(int, state) => 0,
            None if self.costly.contains(&(-int).base) => high,
            None => low,
        };
        if preferred <= low { int.at_most(low) } else { int.at_least(preferred.min(high)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deferred_integer_stays_ahead_of_the_endless_ones() {
        let mut engine = Engine::new();
        let [wide, endless] = [5000, 1 << 40].map(|high| engine.new_int(0, high));
        let (ints, tuning) = ([endless, wide], Tuning::default());
        let mut free = FreeSearch::new(&ints, None, std::iter::empty(), &tuning, &mut engine);
        free.orders.iter_mut().for_each(|order| order.note_refuted(wide.at_most(0)));
        assert_eq!(free.next_decision(None, &mut engine), Some(wide.at_most(0)));
    }
}
