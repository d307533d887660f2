//! Nogoods on their way from one seat to the others.

use std::sync::{Arc, Mutex};

use hashbrown::HashSet;

use super::fingerprint::fingerprint;
use super::lock::lock;
use crate::engine::Atom;

/// A worker empties its inbox only when it restarts, which some never do. So an inbox with 20,000
/// nogoods takes no more. Raising this loses fewer, and holds more memory.
const LARGEST_INBOX: usize = 20_000;
/// The filter of duplicates is cleared after 500,000 nogoods, to bound its memory. The workers have
/// deleted most of those by then, so sending one again does little harm.
const MOST_REMEMBERED: usize = 500_000;

/// Atoms that no solution satisfies together if it is better than the incumbent.
pub type Nogood = Arc<[Atom]>;

pub struct Inboxes {
    /// By seat.
    boxes: Vec<Mutex<Vec<Nogood>>>,
    /// The fingerprints of the nogoods that were sent. A collision only holds a nogood back, which
    /// is safe.
    sent: Mutex<HashSet<u64>>,
}

/// The same for every order of the atoms.
fn unordered_fingerprint(nogood: &[Atom]) -> u64 {
    nogood.iter().map(fingerprint).fold(0, u64::wrapping_add)
}

impl Inboxes {
    pub(super) fn new(seats: usize) -> Self {
        Self { boxes: (0..seats).map(|_| Mutex::default()).collect(), sent: Mutex::default() }
    }

    /// Sends the nogoods that nobody has sent before to every seat but the `sender`.
    pub fn send(&self, mut nogoods: Vec<Nogood>, sender: usize) {
        let mut sent = lock(&self.sent);
        if sent.len() > MOST_REMEMBERED {
            sent.clear();
        }
        nogoods.retain(|nogood| sent.insert(unordered_fingerprint(nogood)));
        drop(sent);
        for (_, inbox) in self.boxes.iter().enumerate().filter(|it| it.0 != sender) {
            let mut inbox = lock(inbox);
            if inbox.len() < LARGEST_INBOX {
                inbox.extend_from_slice(&nogoods);
            }
        }
    }

    /// Empties the seat's inbox.
    pub fn receive(&self, seat: usize) -> Vec<Nogood> {
        std::mem::take(&mut lock(&self.boxes[seat]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;

    #[test]
    fn a_nogood_reaches_each_other_seat_once() {
        let mut engine = Engine::new();
        let [a, b] = [(); 2].map(|()| Atom::from(engine.new_bool()));
        let inboxes = Inboxes::new(3);
        inboxes.send(vec![[a, b].into()], 0);
        inboxes.send(vec![[b, a].into(), [a, !b].into()], 1);
        assert_eq!([0, 1, 2].map(|seat| inboxes.receive(seat).len()), [1, 1, 2]);
    }
}
