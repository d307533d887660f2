//! VSIDS with phase saving: which Boolean has been most involved in recent conflicts, and which
//! value each had last.

use super::{Lit, State};

/// Each conflict scales all earlier activity by this. Nearer to 1, search remembers old conflicts
/// for longer; a lower value makes it follow the latest ones more closely.
const DECAY: f64 = 0.95;
const RESCALE_ABOVE: f64 = 1e100;
const NOT_IN_HEAP: u32 = u32::MAX;
/// The slot of a passive integer's literal. Search never branches on one, so it never enters the
/// heap.
const SET_ASIDE: u32 = u32::MAX - 2;
/// The slot of an idle Boolean. Backtracking could tell one by its score, but would miss the cache to read that.
const IDLE: u32 = u32::MAX - 1;

/// A max-heap of Booleans by activity. It holds every open Boolean that has been in a conflict. Assigned
/// ones are only removed when they come to the top. Most Booleans of a large model are never in a conflict,
/// and leaving those **idle** ones out saves up to a fifth of the search's time there.
#[derive(Default)]
pub(super) struct Activity {
    scores: Vec<f64>,
    heap: Vec<u32>,
    /// By Boolean: its index in the heap.
    slots: Vec<u32>,
    /// By Boolean: whether it was last true.
    pub phases: Vec<bool>,
    bump: f64,
    /// No idle Boolean before this one is open.
    first_idle: usize,

    /// The Booleans whose activity has risen since the heap was last in order. They are sifted up
    /// only when the top is asked for, which saves the work under a search annotation.
    risen: Vec<u32>,
    /// By Boolean: whether it is in `risen`.
    has_risen: Vec<bool>,
}

impl Activity {
    pub fn new() -> Self {
        Self { bump: 1.0, ..Self::default() }
    }

    /// Takes in the Booleans that the state has made or reused since the last call.
    pub fn adopt_fresh(&mut self, state: &mut State) {
        if state.fresh.is_empty() {
            return;
        }
        self.scores.resize(state.boolean_count(), 0.0);
        self.slots.resize(state.boolean_count(), IDLE);
        self.phases.resize(state.boolean_count(), false);
        self.has_risen.resize(state.boolean_count(), false);
        for &lit in &state.fresh {
            let boolean = lit.boolean();
            if self.slots[boolean] < SET_ASIDE {
                self.restore_order();
                self.remove(self.slots[boolean] as usize);
            }
            self.scores[boolean] = 0.0;
            self.slots[boolean] = if state.is_passive(lit.into()) { SET_ASIDE } else { IDLE };
            self.release(!lit);
        }
        state.fresh.clear();
    }

    /// Called when backtracking unassigns a true literal. Saves its phase, and puts it back in the
    /// heap.
    #[inline(always)]
    pub fn release(&mut self, lit: Lit) {
        self.phases[lit.boolean()] = !lit.is_negated();
        let slot = self.slots[lit.boolean()];
        self.first_idle =
            self.first_idle.min(if slot == IDLE { lit.boolean() } else { usize::MAX });
        if slot == NOT_IN_HEAP {
            self.slots[lit.boolean()] = self.heap.len() as u32;
            self.heap.push(lit.boolean() as u32);
            self.note_risen(lit);
        }
    }

    /// The literal must be assigned, so that an idle one enters the heap when it is released.
    #[inline]
    pub fn bump(&mut self, lit: Lit) {
        self.scores[lit.boolean()] += self.bump;
        match &mut self.slots[lit.boolean()] {
            slot @ &mut IDLE => *slot = NOT_IN_HEAP,
            &mut (SET_ASIDE | NOT_IN_HEAP) => {}
            _ => self.note_risen(lit),
        }
    }

    #[inline]
    fn note_risen(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.has_risen[lit.boolean()], true) {
            self.risen.push(lit.boolean() as u32);
        }
    }

    /// Sifts up the Booleans that have risen. Those nearest to the top go first, so that the heap
    /// above each one is in order when its turn comes.
    fn restore_order(&mut self) {
        let mut risen = std::mem::take(&mut self.risen);
        for entry in &mut risen {
            self.has_risen[*entry as usize] = false;
            *entry = self.slots[*entry as usize];
        }
        risen.sort_unstable();
        risen.drain(..).for_each(|slot| self.sift_up(slot as usize));
        self.risen = risen;
    }

    pub fn decay(&mut self) {
        self.bump /= DECAY;
        if self.bump > RESCALE_ABOVE {
            self.scores.iter_mut().for_each(|score| *score /= RESCALE_ABOVE);
            self.bump /= RESCALE_ABOVE;
        }
    }

    /// The most active open Boolean that isn't idle, as the literal that was last true.
    pub fn most_active(&mut self, state: &State) -> Option<Lit> {
        self.restore_order();
        loop {
            if let Some(lit) = self.open_literal(*self.heap.first()? as usize, state) {
                return Some(lit);
            }
            self.remove(0);
        }
    }

    /// The same for the first idle one. The earlier ones tend to be the model's own.
    pub fn first_idle(&mut self, state: &State) -> Option<Lit> {
        let found =
            (self.first_idle..self.scores.len()).find_map(|it| self.open_literal(it, state));
        self.first_idle = found.map_or(self.scores.len(), Lit::boolean);
        found
    }

    fn open_literal(&self, boolean: usize, state: &State) -> Option<Lit> {
        let lit = Lit::positive(boolean);
        (state.is_open(lit) && !state.is_passive(lit.into()))
            .then(|| lit.negated_if(!self.phases[boolean]))
    }

    /// The heap must be in order.
    fn remove(&mut self, slot: usize) {
        let boolean = self.heap.swap_remove(slot) as usize;
        // A score that has decayed to nothing makes its Boolean idle again.
        self.slots[boolean] = if self.scores[boolean] > 0.0 { NOT_IN_HEAP } else { IDLE };
        if slot < self.heap.len() {
            self.sift_down(slot);
            self.sift_up(slot);
        }
    }

    /// The most active first.
    pub fn sort(&self, lits: &mut [Lit]) {
        // A literal that is newer than the last backtrack has no score yet.
        let score = |lit: &Lit| self.scores.get(lit.boolean()).copied().unwrap_or(0.0);
        lits.sort_by(|a, b| score(b).total_cmp(&score(a)));
    }

    /// Ties go to the earlier Boolean, which tends to be one of the model's own.
    #[inline]
    fn precedes(&self, a: u32, b: u32) -> bool {
        let (score_a, score_b) = (self.scores[a as usize], self.scores[b as usize]);
        score_a > score_b || (score_a == score_b && a < b)
    }

    #[inline]
    fn place(&mut self, boolean: u32, slot: usize) {
        self.heap[slot] = boolean;
        self.slots[boolean as usize] = slot as u32;
    }

    fn sift_up(&mut self, mut slot: usize) {
        let boolean = self.heap[slot];
        while slot > 0 && self.precedes(boolean, self.heap[(slot - 1) / 2]) {
            self.place(self.heap[(slot - 1) / 2], slot);
            slot = (slot - 1) / 2;
        }
        self.place(boolean, slot);
    }

    fn sift_down(&mut self, mut slot: usize) {
        let boolean = self.heap[slot];
        while let Some(&left) = self.heap.get(2 * slot + 1) {
            let (child, child_slot) = match self.heap.get(2 * slot + 2) {
                Some(&right) if self.precedes(right, left) => (right, 2 * slot + 2),
                _ => (left, 2 * slot + 1),
            };
            if !self.precedes(child, boolean) {
                break;
            }
            self.place(child, slot);
            slot = child_slot;
        }
        self.place(boolean, slot);
    }
}
