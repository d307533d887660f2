//! Triangular solves that skip zeros.
//!
//! The vector is indexed in the order of elimination, and a bit marks each place that may not be
//! zero. Walking the bits finds the next one without the graph search of other hypersparse solvers.
//! Once the vector fills up, the bits are given up and every place is read.

use super::sparse::{NOISE, refill};

/// A row or column of a triangular matrix, without its diagonal.
pub type Line = Vec<(usize, f64)>;

const BITS: usize = u64::BITS as usize;

/// The vector that is being solved for. It is all zero between solves.
#[derive(Clone, Default)]
pub struct Sweep {
    values: Vec<f64>,
    marks: Vec<u64>,
    /// Whether marking has been given up, so that any place may be nonzero.
    is_dense: bool,
    /// Scratch space of `for_each`.
    nonzeros: Vec<usize>,
    pub ticks: usize,
}

impl Sweep {
    pub fn reset(&mut self, size: usize) {
        refill(&mut self.values, size, 0.0);
        refill(&mut self.marks, size.div_ceil(BITS), 0);
    }

    pub fn grow(&mut self) {
        self.values.push(0.0);
        self.marks.resize(self.values.len().div_ceil(BITS), 0);
    }

    pub fn take(&mut self, index: usize) -> f64 {
        std::mem::take(&mut self.values[index])
    }

    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.marks[index / BITS] |= 1 << (index % BITS);
    }

    pub fn dot(&mut self, line: &[(usize, f64)]) -> f64 {
        self.ticks += 1 + line.len();
        line.iter().map(|&(index, value)| value * self.values[index]).sum()
    }

    pub fn subtract(&mut self, factor: f64, line: &[(usize, f64)]) {
        self.ticks += 2 + line.len();
        let (values, marks) = (&mut self.values[..], &mut self.marks[..]);
        if self.is_dense {
            line.iter().for_each(|&(index, value)| values[index] -= factor * value);
            return;
        }
        for &(index, value) in line {
            values[index] -= factor * value;
            marks[index / BITS] |= 1 << (index % BITS);
        }
    }

    /// Solves with a triangular matrix, in which each of `lines` refers only to places that come
    /// later in the direction of the sweep.
    pub fn solve<const FORWARD: bool>(
        &mut self,
        lines: &[Line],
        reciprocal: impl Fn(usize) -> f64,
    ) {
        let size = self.values.len();
        let mut rest = 0..size;
        if !self.is_dense {
            let Some(last) = self.solve_marked::<FORWARD>(lines, &reciprocal) else { return };
            self.is_dense = true;
            rest = if FORWARD { last + 1..size } else { 0..last };
        }
        self.ticks += rest.len() / 2;
        while let Some(index) = if FORWARD { rest.next() } else { rest.next_back() } {
            // Empty lines come in runs, so this branch is easier to predict than the next.
            if lines[index].is_empty() {
                self.values[index] *= reciprocal(index);
            } else if self.values[index] != 0.0 {
                self.substitute(index, &lines[index], reciprocal(index));
            }
        }
    }

    /// Solves by visiting only the marked places. Once that has taken as many ticks as the vector
    /// has places, a dense sweep is cheaper: it then stops, and returns the last place that it
    /// solved.
    fn solve_marked<const FORWARD: bool>(
        &mut self,
        lines: &[Line],
        reciprocal: impl Fn(usize) -> f64,
    ) -> Option<usize> {
        let mut words = 0..self.marks.len();
        self.ticks += words.len() / 2;
        let limit = self.ticks + self.values.len();
        while let Some(word) = if FORWARD { words.next() } else { words.next_back() } {
            let mut done = 0;
            while let pending @ 1.. = self.marks[word] & !done {
                let bit = if FORWARD { pending.trailing_zeros() } else { pending.ilog2() };
                done |= 1 << bit;
                let index = word * BITS + bit as usize;
                self.substitute(index, &lines[index], reciprocal(index));
                if self.ticks > limit {
                    return Some(index);
                }
            }
        }
        None
    }

    #[inline(always)]
    fn substitute(&mut self, index: usize, line: &Line, reciprocal: f64) {
        let value = self.take(index) * reciprocal;
        if value.abs() > NOISE {
            self.values[index] = value;
            self.subtract(value, line);
        }
    }

    /// Visits the nonzeros in order.
    pub fn for_each(&mut self, mut visit: impl FnMut(usize, f64)) {
        self.nonzeros.resize(self.values.len(), 0);
        let (values, nonzeros, mut count) = (&self.values[..], &mut self.nonzeros[..], 0);
        // Listing them first takes no branch on the values.
        let mut list = |index: usize| {
            nonzeros[count] = index;
            count += usize::from(values[index].abs() > NOISE);
        };
        if self.is_dense {
            (0..values.len()).for_each(list);
            self.ticks += values.len() / 2;
        } else {
            for_each_mark(&self.marks, &mut list);
            self.ticks += self.marks.len() / 2;
        }
        self.ticks += count;
        nonzeros[..count].iter().for_each(|&index| visit(index, values[index]));
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_dense) {
            self.values.fill(0.0);
        } else {
            for_each_mark(&self.marks, |index| self.values[index] = 0.0);
        }
        self.marks.fill(0);
    }
}

fn for_each_mark(marks: &[u64], mut visit: impl FnMut(usize)) {
    for (word, mut bits) in marks.iter().copied().enumerate() {
        while bits != 0 {
            visit(word * BITS + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}
