//! The order in which integers are fixed where conflicts have taught nothing.
//!
//! A total or a cost is best fixed after its parts. If it is fixed first, at its least value, the
//! parts have no room, and each conflict raises it by only a small step. The model doesn't say
//! which integers are totals, so we **defer** any wide one whose low values are refuted: it goes to
//! the back of the order.

use crate::engine::{Atom, Base, Cell, Engine, Int, IntVar, State};

/// An integer is deferred at most 8 times. A total of totals needs several, to get behind each of
/// its parts again. If the order still hasn't settled, it isn't the trouble, and a higher limit
/// would only make the list longer.
const MOST_DEFERRALS: u8 = 8;

#[derive(Clone, Copy)]
struct Place {
    /// Where the integer is in the order now. Its other entries are skipped.
    index: u32,
    deferrals: u8,
}

pub(super) struct Order {
    ints: Vec<Int>,
    /// How many of them are known to be fixed or deferred.
    settled: Cell,
    /// The places of the integers that may be deferred, indexed by [`IntVar::integer`].
    places: Vec<Option<Place>>,
    pub has_deferred: bool,
}

impl Order {
    /// The `ints` may repeat. Only those whose range is at least `least_width` are ever deferred.
    pub fn new(ints: Vec<Int>, least_width: u64, engine: &mut Engine) -> Self {
        let mut places = Vec::new();
        for (index, int) in (0..).zip(&ints) {
            if let Base::Var(var) = int.base
                && engine.state.var_upper(var).abs_diff(engine.state.var_lower(var)) >= least_width
            {
                places.resize(places.len().max(var.integer() + 1), None);
                places[var.integer()].get_or_insert(Place { index, deferrals: 0 });
            }
        }
        Self { ints, settled: engine.new_cell(0), places, has_deferred: false }
    }

    fn place(&self, var: IntVar) -> Option<Place> {
        *self.places.get(var.integer())?
    }

    fn is_passed_over(&self, index: usize) -> bool {
        let Base::Var(var) = self.ints[index].base else { return false };
        self.place(var).is_some_and(|place| place.index as usize != index)
    }

    /// `None` once all are fixed.
    pub fn first_open(&self, state: &mut State) -> Option<Int> {
        let is_next =
            |&index: &usize| state.fixed(self.ints[index]).is_none() && !self.is_passed_over(index);
        let next = (state.get(self.settled) as usize..self.ints.len()).find(is_next);
        state.set(self.settled, next.unwrap_or(self.ints.len()) as i64);
        next.map(|index| self.ints[index])
    }

    /// Hears of the resolved atom that a conflict has refuted.
    pub fn note_refuted(&mut self, atom: Atom) {
        let Atom::AtLeast(var, _) = atom else { return };
        let Some(place) = self.place(var) else { return };
        let int = self.ints[place.index as usize];
        if int.base == Base::Var(-var) && place.deferrals < MOST_DEFERRALS {
            let (index, deferrals) = (self.ints.len() as u32, place.deferrals + 1);
            self.places[var.integer()] = Some(Place { index, deferrals });
            self.ints.push(int);
            self.has_deferred = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fixes the integers as they come, and returns to the root.
    fn sequence(order: &Order, engine: &mut Engine) -> Vec<Int> {
        let mut ints = Vec::new();
        while let Some(int) = order.first_open(&mut engine.state) {
            engine.decide(int.at_most(engine.state.lower(int)));
            engine.propagate().unwrap();
            ints.push(int);
        }
        engine.backtrack(0);
        ints
    }

    #[test]
    fn only_a_wide_integer_whose_low_values_fail_goes_to_the_back() {
        let mut engine = Engine::new();
        let [narrow, x, y, z] = [5, 100, 100, 100].map(|high| engine.new_int(0, high));
        let mut order = Order::new(vec![narrow, x, -y, -x, z], 10, &mut engine);
        for atom in [narrow.at_most(2), x.at_least(7), y.at_most(7)] {
            order.note_refuted(atom);
        }
        assert_eq!(sequence(&order, &mut engine), [narrow, x, -y, z]);
        assert!(!order.has_deferred);
        order.note_refuted(y.at_least(7));
        order.note_refuted(x.at_most(7));
        assert_eq!(sequence(&order, &mut engine), [narrow, z, -y, x]);
        assert!(order.has_deferred);
    }

    #[test]
    fn deferring_comes_to_an_end() {
        let mut engine = Engine::new();
        let [x, y] = [(); 2].map(|()| engine.new_int(0, 100));
        let mut order = Order::new(vec![x, y], 10, &mut engine);
        for int in [x, y].repeat(MOST_DEFERRALS.into()).into_iter().chain([x]) {
            order.note_refuted(int.at_most(0));
        }
        assert_eq!(sequence(&order, &mut engine), [x, y]);
    }
}
