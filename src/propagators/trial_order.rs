//! Precedences `from + gap ≤ to` that search can add for a while and take out again. A schedule's
//! neighbourhood uses them to keep the order of its tasks.

use std::cell::RefCell;
use std::rc::Rc;

use crate::engine::{
    Base, Change, Conflict, Inequality, Int, IntVar, Priority, Propagator, State, Subscriptions,
};

#[derive(Clone, Copy)]
pub struct Precedence {
    pub from: Int,
    pub gap: i64,
    pub to: Int,
}

/// The precedences hold only while `round` is fixed, and each reason includes `round ≤ value`.
/// Their owner changes them at the root and then raises `round`, which satisfies every clause that
/// was learnt from the old ones.
pub struct TrialOrder {
    round: Int,
    /// All that a precedence may be on.
    ints: Vec<Int>,
    /// In topological order of their `from`, so that one sweep each way reaches the fixpoint.
    precedences: Rc<RefCell<Vec<Precedence>>>,
}

impl TrialOrder {
    pub fn new(round: Int, ints: Vec<Int>, precedences: Rc<RefCell<Vec<Precedence>>>) -> Self {
        Self { round, ints, precedences }
    }
}

/// Each precedence as it raises a lower bound, and then as it lowers an upper one.
fn both_ways(precedences: &[Precedence]) -> impl Iterator<Item = Precedence> {
    let mirrored = |it: &Precedence| Precedence { from: -it.to, gap: it.gap, to: -it.from };
    precedences.iter().copied().chain(precedences.iter().rev().map(mirrored))
}

impl Propagator for TrialOrder {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.change(Change::Upper(self.round));
        self.ints.iter().for_each(|&int| on.change(Change::Bounds(int)));
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Some(round) = state.fixed(self.round) else { return Ok(()) };
        let (is_on, precedences) = (self.round.at_most(round), self.precedences.borrow());
        state.spend(2 * precedences.len());
        for Precedence { from, gap, to } in both_ways(&precedences) {
            let low = state.lower(from);
            state.imply(to.at_least(low.saturating_add(gap)), [is_on, from.at_least(low)])?;
        }
        Ok(())
    }

    fn inequality(&self, pushed: IntVar, state: &State) -> Option<Inequality> {
        let precedences = self.precedences.borrow();
        let pushing = both_ways(&precedences).filter(|it| it.to.base == Base::Var(pushed));
        let Precedence { from, gap, to } =
            pushing.max_by_key(|it| state.lower(it.from).saturating_add(it.gap))?;
        let conditions = vec![self.round.at_most(state.fixed(self.round)?)];
        Some(Inequality { bound: -i128::from(gap), ..Inequality::ordering(from, to, conditions) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Atom, Engine};

    #[test]
    fn each_inequality_holds_wherever_the_precedences_do() {
        let (mut rng, mut checked) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200 {
            let mut engine = Engine::new();
            let [a, b, c, round] = [(); 4].map(|()| engine.new_int(0, 4));
            let mut view =
                |int| engine.state.view(int, [-2, -1, 1, 2][rng.usize(..4)], rng.i64(-1..=1));
            let ints = [a, b, c].map(|int| view(int).unwrap());
            let links = [(0, 1), (0, 2), (1, 2)].map(|(from, to)| Precedence {
                from: ints[from],
                gap: rng.i64(0..=2),
                to: ints[to],
            });
            let order = TrialOrder::new(round, ints.into(), Rc::new(RefCell::new(links.into())));
            let vars: Vec<IntVar> =
                engine.state.integers().take(3).flat_map(|it| [it, -it]).collect();
            assert!(vars.iter().all(|&var| order.inequality(var, &engine.state).is_none()));

            engine.decide(round.at_most(0));
            for inequality in vars.iter().filter_map(|&var| order.inequality(var, &engine.state)) {
                assert_eq!(inequality.conditions, [round.at_most(0)] as [Atom; 1]);
                for values in (0..125).map(|code| [code % 5, code / 5 % 5, code / 25]) {
                    let value = |int: Int| {
                        let index =
                            vars.iter().position(|&var| int.base == Base::Var(var)).unwrap();
                        int.value_at([1, -1][index % 2] * values[index / 2])
                    };
                    if links.iter().all(|it| value(it.from) + it.gap <= value(it.to)) {
                        let sum: i64 = inequality.terms.iter().map(|it| it.0 * value(it.1)).sum();
                        assert!(i128::from(sum) <= inequality.bound);
                        checked += 1;
                    }
                }
            }
        }
        assert!(checked > 1000);
    }
}
