//! The keys' values, and the modes and lags that follow from them.

use std::cell::Cell;

use fastrand::Rng;

use crate::structure::shops::{FAR, Mode, Shop, members};

pub struct Setting<'a> {
    pub shop: &'a Shop,
    /// By key: the position of its value.
    pub values: Vec<u8>,
    /// By activity.
    pub modes: Vec<&'a Mode>,
    /// By precedence.
    pub lags: Vec<i64>,
    /// The keys that the change has set, with their old values.
    pub changed: Vec<(u32, u8)>,
    /// It is forgotten when a key changes.
    excess: Cell<Option<i64>>,
}

impl<'a> Setting<'a> {
    pub fn new(shop: &'a Shop) -> Self {
        let modes = shop.activities.iter().map(|it| &it.modes[0]).collect();
        let lags = shop.precedences.iter().map(|it| it.lags[0]).collect();
        Self {
            shop,
            values: vec![0; shop.keys.len()],
            modes,
            lags,
            changed: Vec::new(),
            excess: Cell::new(None),
        }
    }

    pub fn set(&mut self, key: u32, value: u8) {
        if std::mem::replace(&mut self.values[key as usize], value) == value {
            return;
        }
        self.excess.set(None);
        for &number in &self.shop.keys[key as usize].activities {
            let activity = &self.shop.activities[number as usize];
            self.modes[number as usize] = &activity.modes[activity.mode(&self.values)];
            for &(_, precedence) in activity.neighbours.iter().flatten() {
                self.lags[precedence as usize] = self.lag(precedence);
            }
        }
    }

    /// Worked out afresh. Only that holds for a backward precedence.
    #[inline]
    pub fn lag(&self, precedence: u32) -> i64 {
        let precedence = &self.shop.precedences[precedence as usize];
        let [from, to] = precedence.activities.map(|it| &self.shop.activities[it as usize]);
        precedence.lags[from.mode(&self.values) * to.modes.len() + to.mode(&self.values)]
    }

    pub fn load(&mut self, values: &[u8]) {
        (0..).zip(values).for_each(|(key, &value)| self.set(key, value));
        self.changed.clear();
    }

    /// Gives a key another value at random, and follows its links. Returns `None` if it has no other.
    pub fn change(&mut self, key: u32, rng: &mut Rng) -> Option<()> {
        let (keys, mut at) = (&self.shop.keys, self.changed.len());
        self.draw(key, keys[key as usize].allowed & !(1 << self.values[key as usize]), rng)?;
        while let Some(&(key, _)) = self.changed.get(at) {
            for link in &keys[key as usize].links {
                let set = link.supports[usize::from(self.values[key as usize])]
                    & keys[link.other as usize].allowed;
                if set >> self.values[link.other as usize] & 1 == 0
                    && self.changed.iter().all(|it| it.0 != link.other)
                {
                    self.draw(link.other, set, rng);
                }
            }
            at += 1;
        }
        Some(())
    }

    fn draw(&mut self, key: u32, set: u64, rng: &mut Rng) -> Option<()> {
        let value = members(set).nth(rng.usize(..set.count_ones().max(1) as usize))?;
        self.changed.push((key, self.values[key as usize]));
        self.set(key, value);
        Some(())
    }

    pub fn undo(&mut self) {
        while let Some((key, value)) = self.changed.pop() {
            self.set(key, value);
        }
    }

    /// How many constraints on one or two keys this key breaks.
    pub fn faults(&self, key: u32) -> i64 {
        let (own, value) = (&self.shop.keys[key as usize], self.values[key as usize]);
        let sets = own
            .links
            .iter()
            .map(|it| it.supports[usize::from(value)] >> self.values[it.other as usize]);
        let impossible =
            own.activities.iter().filter(|&&it| !self.modes[it as usize].is_possible());
        (sets.chain([own.allowed >> value]).filter(|it| it & 1 == 0).count() + impossible.count())
            as i64
    }

    /// How far the keys are from their constraints. Adds to `work` if it has to find out.
    pub fn excess(&self, work: &mut u64) -> i64 {
        let excess = self.excess.get().unwrap_or_else(|| {
            let Shop { keys, budgets, .. } = self.shop;
            *work +=
                (keys.len() + budgets.iter().map(|it| it.terms.len() / 2).sum::<usize>()) as u64;
            let overspent: i64 =
                budgets.iter().map(|it| it.excess(&self.values).clamp(0, FAR)).sum();
            overspent + (0..keys.len() as u32).map(|it| self.faults(it)).sum::<i64>()
        });
        self.excess.set(Some(excess));
        excess
    }
}
