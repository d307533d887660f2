//! `level` is a table's entry for the values of two variables. A value is removed once no remaining
//! partner gives it an entry as high as the level's lower bound. With "inactive" as a value that
//! suits every other, this is MAC+ (Mouhoub and Sukpan, *Conditional and Composite Constraints with
//! Preferences*).

use std::cmp::Reverse;

use crate::engine::{
    Atom, Change, Conflict, Int, Lit, Past, Priority, Propagator, State, Subscriptions,
};

/// The payload for the level's upper bound. The others are `2 * value + side`, where the side is 0
/// for the row's variable and 1 for the column's.
const CEILING: u32 = u32::MAX;

struct Value {
    lit: Lit,
    /// The other variable's values with their levels, the highest first.
    partners: Box<[(i32, Lit)]>,
    /// The partner that last supported it.
    residue: usize,
}

impl Value {
    fn partners_from(&self, floor: i64) -> impl Iterator<Item = Lit> {
        self.partners.iter().take_while(move |it| i64::from(it.0) >= floor).map(|it| it.1)
    }
}

pub struct LevelTable {
    /// The row's variable and the column's, and their values.
    ints: [Int; 2],
    sides: [Box<[Value]>; 2],
    level: Int,
    /// The pair that last supported the level's upper bound.
    best: (i32, [Lit; 2]),
    /// The sides whose values may have lost their supports.
    tags: Vec<u32>,
}

impl LevelTable {
    /// Each variable comes with a literal for each of its values, which `entry` takes by position.
    pub fn new(
        [(row, rows), (column, columns)]: [(Int, Vec<Lit>); 2],
        entry: impl Fn(usize, usize) -> i32,
        level: Int,
    ) -> Self {
        let side = |own: &[Lit], others: &[Lit], entry: &dyn Fn(usize, usize) -> i32| {
            let value = |(index, &lit)| {
                let levels = (0..others.len()).map(|other| entry(index, other));
                let mut partners: Box<[_]> = levels.zip(others.iter().copied()).collect();
                partners.sort_by_key(|partner| Reverse(partner.0));
                Value { lit, partners, residue: 0 }
            };
            own.iter().enumerate().map(value).collect()
        };
        let sides = [side(&rows, &columns, &entry), side(&columns, &rows, &|a, b| entry(b, a))];
        Self { ints: [row, column], sides, level, best: (0, [Lit::FALSE; 2]), tags: Vec::new() }
    }

    fn revise(&mut self, side: usize, state: &mut State) -> Result<(), Conflict> {
        let floor = state.lower(self.level);
        state.spend(self.sides[side].len());
        for (index, value) in self.sides[side].iter_mut().enumerate() {
            let (level, partner) = value.partners[value.residue];
            if state.is_false(value.lit) || (i64::from(level) >= floor && !state.is_false(partner))
            {
                continue;
            }
            state.spend(value.partners.len() / 4);
            let support = value.partners_from(floor).position(|lit| !state.is_false(lit));
            match support {
                Some(support) => value.residue = support,
                None => state.imply_lazily((!value.lit).into(), (2 * index + side) as u32)?,
            }
        }
        Ok(())
    }

    fn bound_level(&mut self, state: &mut State) -> Result<(), Conflict> {
        if self.best.1.iter().any(|&lit| state.is_false(lit))
            || i64::from(self.best.0) < state.upper(self.level)
        {
            state.spend(self.sides[0].len());
            let left = self.sides[0].iter().filter(|value| !state.is_false(value.lit));
            let pairs = left.filter_map(|value| {
                let partner = value.partners.iter().find(|it| !state.is_false(it.1))?;
                Some((partner.0, [value.lit, partner.1]))
            });
            // If no pair is left, a domain has just been emptied, and that raises the conflict.
            let Some(best) = pairs.max_by_key(|pair| pair.0) else { return Ok(()) };
            self.best = best;
            state.imply_lazily(self.level.at_most(best.0.into()), CEILING)?;
        }
        let (level, pair) = self.best;
        if pair.iter().all(|&lit| state.is_true(lit)) {
            state.imply(self.level.at_least(level.into()), pair.map(Atom::from))?;
        }
        Ok(())
    }
}

impl Propagator for LevelTable {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for side in 0..2 {
            on.tagged(Change::Domain(self.ints[1 - side]), side as u32);
            on.tagged(Change::Lower(self.level), side as u32);
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.take_tags(&mut self.tags);
        for side in 0..2 {
            if self.tags.contains(&(side as u32)) {
                self.revise(side, state)?;
            }
        }
        self.bound_level(state)
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let is_out = |lit: Lit| Atom::from(!lit);
        if payload == CEILING {
            let floor = 1 - (-self.level).needed_lower(needed);
            past.spend(self.sides[0].len() / 4);
            for value in self.sides[0].iter().filter(|it| it.partners_from(floor).next().is_some())
            {
                match past.holds(is_out(value.lit)) {
                    true => reason.push(is_out(value.lit)),
                    false => reason.extend(value.partners_from(floor).map(is_out)),
                }
            }
            return;
        }
        let value = &self.sides[payload as usize % 2][payload as usize / 2];
        let before = reason.len();
        reason.extend(value.partners_from(past.lower(self.level)).map(is_out));
        let too_low = value.partners.get(reason.len() - before);
        reason.extend(too_low.map(|partner| self.level.at_least(i64::from(partner.0) + 1)));
    }
}
