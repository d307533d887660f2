//! Nogoods on their way from one seat to the others.

use std::sync::{Arc, Mutex};

use hashbrown::HashSet;

use super::fingerprint::fingerprint;
use super::lock::lock;
use crate::engine::Atom;

/// A worker takes nogoods in only when it restarts. Until then it misses those beyond this many.
const LARGEST_INBOX: usize = 20_000;
/// The filter starts again after so many nogoods. Most have been deleted by then.
const MOST_REMEMBERED: usize = 500_000;

/// Atoms that no solution satisfies together if it is better than the incumbent.
pub type Nogood = Arc<[Atom]>;

pub struct Inboxes {
    /// By seat.
    boxes: Vec<Mutex<Vec<Nogood>>>,
    /// The fingerprints of those that were sent. A collision only keeps a nogood back.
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

    /// Those that are new, to all seats but the `sender`.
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
