//! Sparse vectors and sets, which cost in proportion to what they hold.

/// Entries below 10^-14 that a solve or an elimination yields are dropped as rounding noise.
/// Lowering this lets vectors fill up with them, and raising it loses accuracy.
pub const NOISE: f64 = 1e-14;

/// A full array, with a list of the places that are not zero.
#[derive(Clone, Default)]
pub struct Vector {
    values: Vec<f64>,
    support: Vec<u32>,
}

impl Vector {
    /// Also clears it.
    pub fn resize(&mut self, size: usize) {
        self.clear();
        self.values.resize(size, 0.0);
    }

    pub fn clear(&mut self) {
        if 8 * self.support.len() > self.values.len() {
            self.values.fill(0.0);
            self.support.clear();
        }
        self.drain(|_, _| {});
    }

    pub fn drain(&mut self, mut take: impl FnMut(usize, f64)) {
        for &index in &self.support {
            take(index as usize, std::mem::take(&mut self.values[index as usize]));
        }
        self.support.clear();
    }

    pub fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    pub fn count(&self) -> usize {
        self.support.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        self.support.iter().map(|&index| (index as usize, self.values[index as usize]))
    }

    pub fn squared_norm(&self) -> f64 {
        self.iter().map(|(_, value)| value * value).sum()
    }

    /// The place must hold zero, and the value must not be.
    pub fn insert(&mut self, index: usize, value: f64) {
        self.values[index] = value;
        self.support.push(index as u32);
    }

    pub fn add(&mut self, index: usize, value: f64) {
        self.add_all(std::iter::once((index, value)));
    }

    pub fn add_all(&mut self, terms: impl ExactSizeIterator<Item = (usize, f64)>) {
        // Whether a place is new can't be predicted, so it is always written, and then counted.
        let mut count = self.support.len();
        self.support.resize(count + terms.len(), 0);
        let (values, support) = (&mut self.values[..], &mut self.support[..]);
        for (index, value) in terms {
            let old = values[index];
            support[count] = index as u32;
            count += usize::from(old.to_bits() == 0);
            // A sum that cancels is stored as -0.0, which tells that its place is listed.
            let sum = (old + value).to_bits();
            values[index] = f64::from_bits(sum | u64::from(sum == 0) << 63);
        }
        self.support.truncate(count);
    }

    /// Makes an empty vector what `add` adds up in it, less noise. For many terms, it is faster to find
    /// the nonzeros afterwards, and they then come in the order of memory.
    pub fn fill_densely(&mut self, add: impl FnOnce(&mut [f64])) {
        self.support.resize(self.values.len(), 0);
        let (values, support) = (&mut self.values[..], &mut self.support[..]);
        add(values);
        let mut count = 0;
        for (value, index) in values.iter_mut().zip(0..) {
            let stays = value.abs() > NOISE;
            *value = f64::from_bits(value.to_bits() * u64::from(stays));
            support[count] = index;
            count += usize::from(stays);
        }
        self.support.truncate(count);
    }
}

/// A set of indices, which lists them in the order in which they were inserted.
#[derive(Clone, Default)]
pub struct IndexSet {
    members: Vec<u32>,
    contains: Vec<bool>,
}

impl IndexSet {
    /// Makes room for one more index.
    pub fn grow(&mut self) {
        self.contains.push(false);
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|&index| index as usize)
    }

    pub fn insert(&mut self, index: usize) {
        if !std::mem::replace(&mut self.contains[index], true) {
            self.members.push(index as u32);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let index = self.members.pop()? as usize;
        self.contains[index] = false;
        Some(index)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.members.retain(|&index| {
            let stays = keep(index as usize);
            self.contains[index as usize] = stays;
            stays
        });
    }
}

/// Empties the first `count` lists, and keeps the memory of all.
pub fn reset_lists<T>(lists: &mut Vec<Vec<T>>, count: usize) {
    if lists.len() < count {
        lists.resize_with(count, Vec::new);
    }
    lists[..count].iter_mut().for_each(Vec::clear);
}

pub fn refill<T: Clone>(array: &mut Vec<T>, count: usize, value: T) {
    array.clear();
    array.resize(count, value);
}
