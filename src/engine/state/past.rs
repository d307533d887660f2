//! The domains as they stood earlier on the trail.

use super::{Position, State, Subject};
use crate::engine::{Atom, Base, Int, IntVar, Lit};

/// An event that an inference rests on.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Premise {
    pub position: Position,
    /// For a bound, the weakest value that will do.
    pub needed: i64,
}

/// The domains just before the inference that is being explained.
#[derive(Clone, Copy)]
pub struct Past<'a> {
    pub(in crate::engine) state: &'a State,
    pub(in crate::engine) before: Position,
}

impl Past<'_> {
    /// Counts the work of a lazy reason, as [`State::spend`] does that of a propagator's run.
    #[inline]
    pub fn spend(&self, ticks: usize) {
        self.state.reason_ticks.set(self.state.reason_ticks.get() + ticks as u64);
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.state.is_true(lit) && self.state.positions[lit.boolean()] < self.before
    }

    #[inline]
    pub fn var_lower(&self, var: IntVar) -> i64 {
        self.dated_var_lower(var).0
    }

    #[inline]
    pub fn lower(&self, int: Int) -> i64 {
        int.value_at(self.dated_lower(int.base).0)
    }

    #[inline]
    pub fn upper(&self, int: Int) -> i64 {
        -self.lower(-int)
    }

    pub fn holds(&self, atom: Atom) -> bool {
        match atom {
            Atom::Lit(lit) => self.is_true(lit),
            Atom::AtLeast(var, value) => self.var_lower(var) >= value,
            Atom::Equal(var, value) => {
                self.state.value_literal(var, value).is_some_and(|lit| self.is_true(lit))
                    || (self.var_lower(var) == value && self.var_lower(-var) == -value)
            }
            Atom::NotEqual(var, value) => {
                self.state.value_literal(var, value).is_some_and(|lit| self.is_true(!lit))
                    || !(self.var_lower(var)..=-self.var_lower(-var)).contains(&value)
                    || self.state.gap_at(var, value).is_some()
            }
        }
    }

    /// The values in `low..=high` that were in the domain, ascending. Both ends must be values that
    /// the view can take, given its scale and offset.
    pub fn values(self, int: Int, (low, high): (i64, i64)) -> impl Iterator<Item = i64> {
        let past_gap = move |value: i64| match int.at_least(value) {
            Atom::AtLeast(var, base) if value <= high => {
                int.value_at(self.state.past_gap(var, base))
            }
            _ => value,
        };
        let stretch = move |from: i64| {
            let next = |&value: &i64| (value < high).then(|| past_gap(value + int.scale));
            let first = std::iter::successors(Some(past_gap(from)), next)
                .find(|&value| value <= high && !self.holds(int.differs_from(value)))?;
            Some((first, self.end_of_stretch(int, first).min(high)))
        };
        // Values are listed a stretch without holes at a time. Testing each one would double the
        // time on a long range.
        let next = move |&(value, last): &(i64, i64)| match value.checked_add(int.scale)? {
            next if next <= last => Some((next, last)),
            next => stretch(next),
        };
        std::iter::successors(stretch(low), next).map(|it| it.0)
    }

    /// Given a value that was in the domain, returns a value up to which the domain had no hole.
    fn end_of_stretch(self, int: Int, value: i64) -> i64 {
        let Atom::AtLeast(var, base) = int.at_least(value) else { return value };
        let end = self.state.next_possible_hole(var, base + 1).map_or(i64::MAX, |hole| hole - 1);
        int.value_at(end.min(-self.var_lower(-var)))
    }

    pub fn root(self) -> Self {
        self.state.at_root()
    }

    /// A lower bound and its *date*: the trail position at which it was inferred, or 0 for the
    /// root.
    #[inline]
    pub fn dated_lower(&self, base: Base) -> (i64, u32) {
        match base {
            Base::Var(var) => self.dated_var_lower(var),
            Base::Lit(lit) if self.is_true(lit) => (1, self.state.positions[lit.boolean()].0),
            Base::Lit(_) => (0, 0),
        }
    }

    /// The lower bound that held before the one of `date`, with its own date.
    #[inline]
    pub fn lower_before(&self, base: Base, date: u32) -> (i64, u32) {
        match base {
            Base::Var(_) => {
                let event = self.state.event(Position(date));
                (event.old, event.previous.0)
            }
            Base::Lit(_) => (0, 0),
        }
    }

    #[inline]
    fn dated_var_lower(&self, var: IntVar) -> (i64, u32) {
        let mut lower = self.state.var_lower(var);
        let mut position = self.state.sides[var.index()].start_of_walk(|it| it < self.before);
        while position >= self.before {
            let event = self.state.event(position);
            (lower, position) = (event.old, event.previous);
        }
        (lower, position.0)
    }

    /// Adds the events that make a true atom true. Those at the root are left out.
    #[inline]
    pub(in crate::engine) fn locate(&self, atom: Atom, premises: &mut Vec<Premise>) {
        debug_assert!(self.holds(atom), "{atom:?} is in a reason, but didn't hold");
        let (var, value, negated) = match atom {
            Atom::Lit(lit) => return self.state.locate_lit(lit, premises),
            Atom::AtLeast(var, value) => return self.state.locate_bound(var, value, premises),
            Atom::Equal(var, value) => (var, value, false),
            Atom::NotEqual(var, value) => (var, value, true),
        };
        match self.state.value_literal(var, value).map(|lit| lit.negated_if(negated)) {
            Some(lit) if self.is_true(lit) => self.state.locate_lit(lit, premises),
            _ => self.locate_by_bounds(atom, premises),
        }
    }

    /// Adds the bounds that make an equality or a disequality true.
    pub(in crate::engine) fn locate_by_bounds(&self, atom: Atom, premises: &mut Vec<Premise>) {
        let state = self.state;
        match atom {
            Atom::Equal(var, value) => {
                state.locate_bound(var, value, premises);
                state.locate_bound(-var, -value, premises);
            }
            Atom::NotEqual(var, value) if state.gap_at(var, value).is_some() => {}
            Atom::NotEqual(var, value) if self.var_lower(var) > value => {
                state.locate_bound(var, value + 1, premises);
            }
            Atom::NotEqual(var, value) => state.locate_bound(-var, 1 - value, premises),
            Atom::Lit(_) | Atom::AtLeast(..) => unreachable!("only equalities follow from bounds"),
        }
    }
}

impl State {
    /// The current domains, for explaining a failure.
    pub(in crate::engine) fn present(&self) -> Past<'_> {
        Past { state: self, before: self.now() }
    }

    /// The domains at the end of a level below the current one.
    pub fn at_level(&self, level: usize) -> Past<'_> {
        Past { state: self, before: self.end_of_level(level) }
    }

    pub fn at_root(&self) -> Past<'_> {
        Past { state: self, before: Position(Position::ROOT.0 + 1) }
    }

    /// The event at a position, as a premise that needs the whole of its bound.
    pub(in crate::engine) fn premise_at(&self, position: Position) -> Premise {
        let after = Past { state: self, before: Position(position.0 + 1) };
        match self.event(position).subject {
            Subject::Lit(_) => Premise { position, needed: 0 },
            Subject::Bound(var) => Premise { position, needed: after.var_lower(var) },
        }
    }

    /// The first event that makes the true bound `var ≥ value` true.
    #[inline]
    pub(super) fn first_implying(&self, var: IntVar, value: i64) -> Position {
        let side = &self.sides[var.index()];
        if value <= side.root {
            return Position::ROOT;
        }
        let mut position = side.start_of_walk(|it| self.event(it).old < value);
        while self.event(position).old >= value {
            position = self.event(position).previous;
        }
        position
    }

    #[inline]
    pub(in crate::engine) fn locate_bound(
        &self,
        var: IntVar,
        needed: i64,
        premises: &mut Vec<Premise>,
    ) {
        let position = self.first_implying(var, needed);
        if position != Position::ROOT {
            premises.push(Premise { position, needed });
        }
    }

    #[inline]
    pub(in crate::engine) fn locate_lit(&self, lit: Lit, premises: &mut Vec<Premise>) {
        premises.extend(self.premise_of(lit));
    }

    /// The event that makes a true literal true, unless the root does.
    #[inline]
    pub(in crate::engine) fn premise_of(&self, lit: Lit) -> Option<Premise> {
        let position = self.positions[lit.boolean()];
        let needed = match self.meanings[lit.boolean()] {
            Atom::AtLeast(_, value) if lit.is_negated() => 1 - value,
            Atom::AtLeast(_, value) => value,
            _ => 0,
        };
        (position != Position::ROOT).then_some(Premise { position, needed })
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::Engine;

    #[test]
    fn past_values_skip_gaps_and_what_had_been_removed() {
        for seed in 0..200 {
            let (mut rng, mut engine) = (fastrand::Rng::with_seed(seed), Engine::new());
            let x = engine.new_int(-12, 12);
            let mut left: Vec<i64> = (-10..=10).filter(|_| rng.u8(..5) > 0).collect();
            let ranges: Vec<_> = left.iter().map(|&value| (value, value)).collect();
            engine.restrict(x, &ranges).unwrap();
            for _ in 0..rng.u8(..4) {
                let value = left.remove(rng.usize(..left.len()));
                engine.require(x.differs_from(value)).unwrap();
            }
            engine.decide(x.differs_from(left[left.len() / 2]));

            let factor = [1, -1, 3, -3][rng.usize(..4)];
            let view = x.affine(factor, 1);
            let range = (factor.abs() * rng.i64(-12..0) + 1, factor.abs() * rng.i64(0..=12) + 1);
            let mut expected: Vec<_> = left.iter().map(|value| factor * value + 1).collect();
            expected.retain(|value| (range.0..=range.1).contains(value));
            expected.sort_unstable();
            let values: Vec<_> = engine.state.at_root().values(view, range).collect();
            assert_eq!(values, expected, "seed {seed}");
        }
    }
}
