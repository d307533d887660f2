//! Cutting short a cycle of inequalities that moves bounds in small steps.
//!
//! Over wide domains, `x + z < y` and `y < x` would take for ever to fail. Their sum fails at once.

use std::collections::BTreeMap;

use super::{Atom, Base, Conflict, Engine, Inequality, IntVar, State, saturate};

/// The longest chain of propagators that is searched for a cycle.
const LONGEST_CYCLE: usize = 4096;
/// Steps beyond twice the cycle's length, for cycles that feed each other.
const SPARE_STEPS: usize = 16;

/// `Σ coefficient · variable ≤ bound` under the conditions. The coefficients are positive.
#[derive(Default)]
struct Cut {
    terms: BTreeMap<IntVar, i128>,
    bound: i128,
    conditions: Vec<Atom>,
}

impl Cut {
    /// `None` stands for an overflow, here and below.
    fn new(inequality: Inequality, state: &State) -> Option<Self> {
        let Inequality { terms, bound, conditions } = inequality;
        let mut cut = Self { terms: BTreeMap::new(), bound, conditions };
        for (coefficient, int) in terms {
            let constant = match int.base {
                Base::Var(var) => {
                    cut.add_term(var, i128::from(coefficient) * i128::from(int.scale))?;
                    int.offset
                }
                Base::Lit(_) => {
                    cut.conditions.push(int.at_least(state.lower(int)));
                    state.lower(int)
                }
            };
            cut.bound = cut.bound.checked_sub(i128::from(coefficient) * i128::from(constant))?;
        }
        cut.conditions.iter().all(|&atom| state.holds(atom)).then_some(cut)
    }

    fn add_term(&mut self, var: IntVar, coefficient: i128) -> Option<()> {
        let (same, opposite) = (self.terms.remove(&var), self.terms.remove(&-var));
        let sum = coefficient.checked_add(same.unwrap_or(0) - opposite.unwrap_or(0))?;
        if sum != 0 {
            self.terms.insert(if sum > 0 { var } else { -var }, sum.abs());
        }
        Some(())
    }

    /// Adds the multiple of `other` that cancels `var`, and rounds (a Chvátal-Gomory cut).
    fn eliminate(&mut self, var: IntVar, other: Self) -> Option<()> {
        let (mine, theirs) = (*self.terms.get(&var)?, *other.terms.get(&-var)?);
        for coefficient in self.terms.values_mut() {
            *coefficient = coefficient.checked_mul(theirs)?;
        }
        for (var, coefficient) in other.terms {
            self.add_term(var, coefficient.checked_mul(mine)?)?;
        }
        self.bound = self.bound.checked_mul(theirs)?.checked_add(other.bound.checked_mul(mine)?)?;
        self.conditions.extend(other.conditions);
        let divisor = self.terms.values().fold(0, |common, &each| num_integer::gcd(common, each));
        if divisor > 1 {
            self.terms.values_mut().for_each(|coefficient| *coefficient /= divisor);
            self.bound = self.bound.div_euclid(divisor);
        }
        Some(())
    }

    /// What the cut implies now, with the reason: a failure, or a lower bound of `target`.
    fn consequence(&self, target: IntVar, state: &State) -> Option<(Atom, Vec<Atom>)> {
        let others = self.terms.iter().filter(|&(&var, _)| var != -target);
        let room = others.clone().try_fold(self.bound, |room, (&var, coefficient)| {
            room.checked_sub(coefficient.checked_mul(state.var_lower(var).into())?)
        })?;
        let atom = match self.terms.get(&-target) {
            Some(&coefficient) => (-target).at_most(saturate(room.div_euclid(coefficient))),
            None if room < 0 => Atom::FALSE,
            None => return None,
        };
        let bounds = others.map(|(&var, _)| var.at_least(state.var_lower(var)));
        Some((atom, bounds.chain(self.conditions.iter().copied()).collect()))
    }

    /// The variable whose bound moved last, other than the twin of `pushed`.
    fn driver(&self, pushed: IntVar, state: &State) -> Option<IntVar> {
        let candidates = self.terms.keys().copied().filter(|&var| var != -pushed);
        candidates.max_by_key(|var| state.sides[var.index()].pushed.0)
    }
}

impl Engine {
    /// Looks for a cycle behind the latest move of `pushed`, and infers what its sum implies.
    pub(super) fn cut_creep(&mut self, pushed: IntVar) -> Result<(), Conflict> {
        let Some((start, length)) = self.find_cycle(pushed) else { return Ok(()) };
        let mut consequences = Vec::new();
        self.sum_cycle(start, 2 * length + SPARE_STEPS, &mut consequences);
        let strength = |(atom, _): &(Atom, Vec<Atom>)| match *atom {
            Atom::AtLeast(_, value) => value,
            _ => i64::MAX,
        };
        match consequences.into_iter().rev().max_by_key(strength) {
            Some((atom, reason)) => self.state.imply(atom, reason),
            None => Ok(()),
        }
    }

    fn cut_behind(&self, var: IntVar) -> Option<Cut> {
        let propagator = self.state.sides[var.index()].pushed.1?;
        Cut::new(self.propagators[propagator.index()].inequality(var, &self.state)?, &self.state)
    }

    /// A variable on the cycle that drives `pushed`, and the cycle's length.
    fn find_cycle(&self, pushed: IntVar) -> Option<(IntVar, usize)> {
        let mut reached_at = BTreeMap::new();
        let mut var = pushed;
        for step in 0..LONGEST_CYCLE {
            if let Some(earlier) = reached_at.insert(var, step) {
                return Some((var, step - earlier));
            }
            var = self.cut_behind(var)?.driver(var, &self.state)?;
        }
        None
    }

    /// Adds up the inequalities behind `start`, and notes what the sum implies each time that it
    /// has come round.
    fn sum_cycle(
        &self,
        start: IntVar,
        steps: usize,
        consequences: &mut Vec<(Atom, Vec<Atom>)>,
    ) -> Option<()> {
        let mut cut = self.cut_behind(start)?;
        for _ in 0..steps {
            let driver = cut.driver(start, &self.state)?;
            let next = self.cut_behind(driver)?;
            let comes_round = next.terms.contains_key(&start);
            cut.eliminate(driver, next)?;
            if comes_round || !cut.terms.contains_key(&-start) {
                consequences.extend(cut.consequence(start, &self.state));
            }
        }
        Some(())
    }
}
