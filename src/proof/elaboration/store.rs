//! What is known while a fact is being proved: literals on a trail, each with its hints.
//!
//! The checker only propagates units, and doesn't know that `x ≥ 7` implies `x ≥ 5`. So every such
//! step between an integer's literals is spelt out here.

use std::ops::Range;

use hashbrown::HashMap;

use super::hint::Hint;
use crate::proof::encoding::{Lit, Relation, Var, Variables};

/// A place on the trail.
pub type Place = u32;

struct Entry {
    lit: Lit,
    /// Ranges of the store's lists. Propagating the hints makes the literal true if the premises are.
    hints: Range<u32>,
    premises: Range<u32>,
    /// The entry that it has replaced as a bound, or as what is known of a value.
    replaced: Option<Place>,
}

pub struct Store<'a> {
    pub variables: &'a Variables,
    /// Whether it is for lemmas that cite no fact of the trace.
    pub is_timeless: bool,
    trail: Vec<Entry>,
    hints: Vec<Hint>,
    premises: Vec<Place>,
    /// By variable: the entries of its lower and its upper bound.
    bounds: Vec<[Option<Place>; 2]>,
    values: HashMap<(Var, i64), Place>,
    /// By entry: whether [`Store::cone`] has reached it.
    is_reached: Vec<bool>,
}

impl<'a> Store<'a> {
    pub fn new(variables: &'a Variables) -> Self {
        let (trail, hints, premises, bounds, values, is_reached) = Default::default();
        Self { variables, is_timeless: false, trail, hints, premises, bounds, values, is_reached }
    }

    pub fn timeless(variables: &'a Variables) -> Self {
        Self { is_timeless: true, ..Self::new(variables) }
    }

    /// Whether the trail ends in a conflict. Nothing is added after that.
    pub fn is_refuted(&self) -> bool {
        self.trail.last().is_some_and(|it| it.lit == Lit::FALSE)
    }

    pub fn lit_at(&self, place: Place) -> Lit {
        self.trail[place as usize].lit
    }

    fn bound(&self, var: Var, side: usize) -> Option<Place> {
        self.bounds.get(var.index())?[side]
    }

    pub fn low(&self, var: Var) -> i64 {
        self.bound(var, 0).map_or_else(|| self.variables.bounds(var).0, |it| self.lit_at(it).value)
    }

    pub fn high(&self, var: Var) -> i64 {
        self.bound(var, 1)
            .map_or_else(|| self.variables.bounds(var).1, |it| self.lit_at(it).value - 1)
    }

    /// The entry that is this very equality or disequality.
    fn stated(&self, lit: Lit) -> Option<Place> {
        self.values.get(&(lit.var, lit.value)).copied().filter(|&it| self.lit_at(it) == lit)
    }

    pub fn holds(&self, lit: Lit) -> bool {
        let Lit { var, value, .. } = lit;
        match lit.relation {
            _ if lit.is_constant() => lit == Lit::TRUE,
            Relation::AtLeast => self.low(var) >= value,
            Relation::Below => self.high(var) < value,
            Relation::Equal => self.low(var) == value && self.high(var) == value,
            Relation::NotEqual => {
                value < self.low(var) || value > self.high(var) || self.stated(lit).is_some()
            }
        }
    }

    /// Adds a hint to the reason that the next [`Store::conclude`] takes.
    pub fn cite(&mut self, hint: Hint) {
        self.hints.push(hint);
    }

    /// Adds a true literal to that reason.
    pub fn support(&mut self, lit: Lit) {
        let (Lit { var, value, .. }, variables) = (lit, self.variables);
        match lit.relation {
            _ if lit.is_constant() => {}
            Relation::AtLeast | Relation::Below => {
                let place =
                    self.bound(var, usize::from(lit.is_negated())).expect("the bound holds");
                self.premises.push(place);
                if self.lit_at(place) != lit {
                    self.cite(Hint::Order(self.lit_at(place), lit));
                }
            }
            _ if self.stated(lit).is_some() => self.premises.extend(self.stated(lit)),
            _ => {
                let sides = [variables.at_least(var, value), variables.at_most(var, value)];
                match lit.relation {
                    Relation::Equal => sides.into_iter().for_each(|it| self.support(it)),
                    _ => self.support(!sides[usize::from(self.low(var) > value)]),
                }
                self.cite(Hint::Definition(!lit));
            }
        }
    }

    /// Adds an entry to that reason.
    pub fn rely_on(&mut self, place: Place) {
        self.premises.push(place);
    }

    /// Makes a literal true without a reason, unless it is already.
    pub fn assume(&mut self, lit: Lit) {
        if !self.is_refuted() && !self.holds(lit) {
            self.conclude(lit);
        }
    }

    /// Makes a literal true, for the reason that has been cited. No stronger bound may hold.
    pub fn conclude(&mut self, lit: Lit) {
        let (place, Lit { var, value, .. }) = (self.mark(), lit);
        let clashes = lit != Lit::FALSE && self.holds(!lit);
        let (hints, premises) =
            self.trail.last().map_or((0, 0), |it| (it.hints.end, it.premises.end));
        let (hints, premises) =
            (hints..self.hints.len() as u32, premises..self.premises.len() as u32);
        self.trail.push(Entry { lit, hints, premises, replaced: None });
        if clashes {
            self.support(!lit);
        }
        self.trail[place as usize].replaced = self.replace(lit, Some(place));
        if clashes {
            self.rely_on(place);
            self.conclude(Lit::FALSE);
        } else if lit.relation == Relation::Equal {
            for side in [self.variables.at_least(var, value), self.variables.at_most(var, value)] {
                if !self.is_refuted() && !self.holds(side) {
                    self.rely_on(place);
                    self.cite(Hint::Definition(lit));
                    self.conclude(side);
                }
            }
        } else if !lit.is_constant() && !self.values.is_empty() {
            self.skip_hole(var);
        }
    }

    /// Moves a bound past a value that has been ruled out.
    fn skip_hole(&mut self, var: Var) {
        let (variables, low, high) = (self.variables, self.low(var), self.high(var));
        let hole = |value| Lit { var, relation: Relation::NotEqual, value };
        let (value, reached, next) = match () {
            () if self.stated(hole(low)).is_some() => {
                (low, variables.at_least(var, low), !variables.at_most(var, low))
            }
            () if self.stated(hole(high)).is_some() => {
                (high, variables.at_most(var, high), !variables.at_least(var, high))
            }
            () => return,
        };
        self.support(hole(value));
        self.support(reached);
        self.cite(Hint::Definition(hole(value)));
        self.conclude(next);
    }

    fn replace(
        &mut self,
        Lit { var, relation, value }: Lit,
        place: Option<Place>,
    ) -> Option<Place> {
        match (relation, place) {
            _ if var == Lit::TRUE.var => None,
            (Relation::AtLeast | Relation::Below, _) => {
                self.bounds.resize(self.bounds.len().max(var.index() + 1), [None; 2]);
                std::mem::replace(
                    &mut self.bounds[var.index()][usize::from(relation == Relation::Below)],
                    place,
                )
            }
            (_, Some(place)) => self.values.insert((var, value), place),
            (_, None) => self.values.remove(&(var, value)),
        }
    }

    /// The place that the next entry will get.
    pub fn mark(&self) -> Place {
        self.trail.len() as Place
    }

    pub fn undo(&mut self, mark: Place) {
        while self.mark() > mark
            && let Some(Entry { lit, hints, premises, replaced }) = self.trail.pop()
        {
            self.replace(lit, replaced);
            self.hints.truncate(hints.start as usize);
            self.premises.truncate(premises.start as usize);
        }
    }

    /// The entries that the conflict rests on, in order. Those before `mark` are not looked into.
    pub fn cone(&mut self, mark: Place) -> Vec<Place> {
        self.is_reached.resize(self.is_reached.len().max(self.trail.len()), false);
        let (mut cone, mut next) = (vec![self.mark() - 1], 0);
        while let Some(&place) = cone.get(next) {
            next += 1;
            let Range { start, end } = self.trail[place as usize].premises;
            for &premise in
                self.premises[start as usize..end as usize].iter().filter(|_| place >= mark)
            {
                if !std::mem::replace(&mut self.is_reached[premise as usize], true) {
                    cone.push(premise);
                }
            }
        }
        cone.iter().for_each(|&it| self.is_reached[it as usize] = false);
        cone.sort_unstable();
        cone
    }

    pub fn hints_of(&self, places: &[Place]) -> Vec<Hint> {
        let ranges = places.iter().map(|&it| &self.trail[it as usize].hints);
        ranges.flat_map(|it| &self.hints[it.start as usize..it.end as usize]).cloned().collect()
    }
}
