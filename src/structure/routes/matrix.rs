//! A value for each ordered pair of places.

#[derive(Clone, Default)]
pub struct Matrix<T> {
    size: usize,
    entries: Vec<T>,
}

impl<T: Copy> Matrix<T> {
    pub fn filled(size: usize, value: T) -> Self {
        Self { size, entries: vec![value; size * size] }
    }

    pub fn from_fn(size: usize, mut entry: impl FnMut(u32, u32) -> T) -> Self {
        Self { size, entries: pairs(size).map(|(from, to)| entry(from, to)).collect() }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn get(&self, from: u32, to: u32) -> T {
        self.entries[from as usize * self.size + to as usize]
    }

    pub fn set(&mut self, from: u32, to: u32, value: T) {
        self.entries[from as usize * self.size + to as usize] = value;
    }

    #[inline]
    pub fn row(&self, from: u32) -> &[T] {
        &self.entries[from as usize * self.size..][..self.size]
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.size, |from, to| self.get(to, from))
    }
}

/// All ordered pairs of places, row by row.
pub fn pairs(size: usize) -> impl Iterator<Item = (u32, u32)> + Clone {
    (0..size as u32).flat_map(move |from| (0..size as u32).map(move |to| (from, to)))
}
