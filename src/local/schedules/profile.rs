//! What is left of the pools' capacities over time.
//!
//! Several pools share one word, each in a field with a spare bit on top. One subtraction then tests them
//! all: a field that is overdrawn borrows its spare bit.

use crate::structure::shops::{Load, Shop};

/// A task's usages of the pools in one profile.
#[derive(Clone, Copy)]
pub struct Packed {
    pub profile: usize,
    pub begin: i64,
    pub end: i64,
    pub usages: u64,
}

#[derive(Clone, Default)]
pub struct Profile {
    /// From each time to the next: what is left. The first and the last time are never reached.
    steps: Vec<(i64, u64)>,
    spare_bits: u64,
    capacities: u64,
}

/// Where each pool is kept.
pub struct Packing {
    /// By pool: its profile, and the lowest bit of its field.
    fields: Vec<(usize, u32)>,
    pub profiles: Vec<Profile>,
}

impl Packing {
    pub fn new(shop: &Shop) -> Self {
        let (mut fields, mut profiles, mut used) = (Vec::new(), Vec::new(), u64::BITS);
        for pool in &shop.pools {
            let capacity = pool.capacity.max(0) as u64;
            let width = u64::BITS - capacity.leading_zeros();
            if used + width >= u64::BITS {
                profiles.push(Profile::default());
                used = 0;
            }
            let number = profiles.len() - 1;
            fields.push((number, used));
            profiles[number].spare_bits |= 1 << (used + width);
            profiles[number].capacities |= (capacity | 1 << width) << used;
            used += width + 1;
        }
        profiles.iter_mut().for_each(Profile::clear);
        Self { fields, profiles }
    }

    /// Loads that run at the same times are joined, as long as they fit together.
    pub fn pack(&self, loads: &[Load]) -> Vec<Packed> {
        let mut packed: Vec<Packed> = Vec::new();
        for &Load { pool, begin, end, usage } in loads {
            let (profile, shift) = self.fields[pool];
            let (usages, own) = ((usage as u64) << shift, &self.profiles[profile]);
            let joins = |it: &&mut Packed| {
                (it.profile, it.begin, it.end) == (profile, begin, end)
                    && own.fits(own.capacities - it.usages, usages)
            };
            match packed.iter_mut().find(joins) {
                Some(it) => it.usages += usages,
                None => packed.push(Packed { profile, begin, end, usages }),
            }
        }
        packed
    }
}

impl Profile {
    pub fn clear(&mut self) {
        self.steps.clear();
        self.steps.extend([(i64::MIN, self.capacities), (i64::MAX, self.capacities)]);
    }

    #[inline]
    fn fits(&self, left: u64, usages: u64) -> bool {
        left.wrapping_sub(usages) & self.spare_bits == self.spare_bits
    }

    /// The step that has this time. Most times asked for are near the end.
    #[inline]
    fn step_at(&self, time: i64) -> usize {
        let near = self.steps.len().saturating_sub(16);
        let first = if self.steps[near].0 <= time { near } else { 0 };
        first + self.steps[first..].partition_point(|it| it.0 <= time) - 1
    }

    /// The first time from `begin` on at which a task has room. Adds the steps that it reads to `work`.
    #[inline]
    pub fn first_fit(&self, mut begin: i64, duration: i64, usages: u64, work: &mut u64) -> i64 {
        let first = self.step_at(begin);
        let mut at = first;
        while self.steps[at].0 < begin + duration {
            begin = if self.fits(self.steps[at].1, usages) { begin } else { self.steps[at + 1].0 };
            at += 1;
        }
        *work += 2 + (at - first) as u64 / 2;
        begin
    }

    /// Takes the usages where there is room for them.
    #[inline]
    pub fn take(&mut self, begin: i64, end: i64, usages: u64) {
        let mut at = self.step_at(begin);
        if self.steps[at].0 < begin {
            at += 1;
            self.steps.insert(at, (begin, self.steps[at - 1].1));
        }
        while self.steps[at].0 < end {
            let left = self.steps[at].1;
            if self.steps[at + 1].0 > end {
                self.steps.insert(at + 1, (end, left));
            }
            self.steps[at].1 = if self.fits(left, usages) { left - usages } else { left };
            at += 1;
        }
    }
}
