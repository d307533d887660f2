//! When several workers list all solutions: the subtrees that none of them has taken yet.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use super::lock::lock;
use crate::engine::Atom;

pub struct Subtrees {
    pool: Mutex<Pool>,
    changed: Condvar,
    /// Read at every decision, so it is kept outside the lock.
    is_wanted: AtomicBool,
}

struct Pool {
    /// Each subtree is given by the atoms that hold in it. No output appears in two of them.
    open: Vec<Vec<Atom>>,
    workers: usize,
    waiting: usize,
    is_closed: bool,
}

impl Subtrees {
    /// Starts with the whole tree.
    pub fn new(workers: usize) -> Self {
        let pool = Pool { open: vec![Vec::new()], workers, waiting: 0, is_closed: false };
        Self { pool: Mutex::new(pool), changed: Condvar::new(), is_wanted: AtomicBool::new(false) }
    }

    /// Whether a worker has nothing to do.
    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    pub fn give(&self, subtree: Vec<Atom>) {
        let mut pool = lock(&self.pool);
        pool.open.push(subtree);
        self.note_change(&pool);
    }

    /// Waits for a subtree. `None` once all are done, or the pool is closed.
    pub fn take(&self) -> Option<Vec<Atom>> {
        let mut pool = lock(&self.pool);
        pool.waiting += 1;
        self.note_change(&pool);
        let must_wait =
            |it: &mut Pool| it.open.is_empty() && it.waiting < it.workers && !it.is_closed;
        pool = self.changed.wait_while(pool, must_wait).unwrap_or_else(PoisonError::into_inner);
        let subtree = pool.open.pop()?;
        pool.waiting -= 1;
        Some(subtree)
    }

    /// What a meeting uses in place of [`Subtrees::take`]: a subtree for each of the `idle`
    /// workers, as far as there are enough. `None` once all workers are idle and none is left.
    pub fn deal(&self, idle: usize) -> Option<Vec<Vec<Atom>>> {
        let mut pool = lock(&self.pool);
        let count = idle.min(pool.open.len());
        self.is_wanted.store(count < idle, Ordering::Relaxed);
        (count > 0 || idle < pool.workers).then(|| pool.open.drain(..count).collect())
    }

    pub fn close(&self) {
        let mut pool = lock(&self.pool);
        pool.is_closed = true;
        self.note_change(&pool);
    }

    fn note_change(&self, pool: &Pool) {
        self.is_wanted.store(pool.waiting > pool.open.len(), Ordering::Relaxed);
        self.changed.notify_all();
    }
}
