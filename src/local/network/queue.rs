//! The nodes that wait to be computed again, of which the lowest goes first.

/// A bit for each node, and a bit for each word of those that isn't zero.
pub struct Queue {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// The summary is zero before this.
    first: usize,
}

impl Queue {
    pub fn new(nodes: usize) -> Self {
        let words = nodes.div_ceil(64);
        Self { words: vec![0; words], summary: vec![0; words.div_ceil(64)], first: 0 }
    }

    /// While it is being emptied, only nodes after the last one taken may be added.
    #[inline]
    pub fn add(&mut self, node: u32) {
        let node = node as usize;
        self.words[node / 64] |= 1 << (node % 64);
        self.summary[node / 4096] |= 1 << (node / 64 % 64);
    }

    #[inline]
    pub fn take(&mut self) -> Option<u32> {
        while let Some(summary) = self.summary.get_mut(self.first) {
            if *summary == 0 {
                self.first += 1;
                continue;
            }
            let index = 64 * self.first + summary.trailing_zeros() as usize;
            let word = &mut self.words[index];
            let node = 64 * index as u32 + word.trailing_zeros();
            *word &= *word - 1;
            *summary &= *summary - u64::from(*word == 0);
            return Some(node);
        }
        self.first = 0;
        None
    }
}
