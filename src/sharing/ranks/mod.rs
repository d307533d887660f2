//! A search that several processes share. Each is a **rank**, with workers of its own.
//!
//! The ranks form a binary tree under the first, which alone reports. To its workers, a rank's
//! neighbours in the tree are more seats, for which a `relay` sends and receives `packet`s. Whatever
//! is new to a rank goes on to its other neighbours, so it reaches all.

mod packet;
mod relay;

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use super::lock::lock;
pub use relay::Relay;

/// The ranks that one talks to: its parent, and up to two children.
pub fn neighbours(rank: usize, ranks: usize) -> impl Iterator<Item = usize> {
    let parent = rank.checked_sub(1).map(|it| it / 2);
    parent.into_iter().chain((2 * rank + 1..=2 * rank + 2).filter(move |&it| it < ranks))
}

/// One end of a way to a neighbour, for encoded packets.
#[derive(Debug)]
pub struct Channel {
    pub neighbour: usize,
    pub outgoing: Sender<Vec<u8>>,
    pub incoming: Receiver<Vec<u8>>,
}

impl Channel {
    /// The two ends, each given by the neighbour that it leads to.
    pub fn pair(first: usize, second: usize) -> [Self; 2] {
        let ((there, arrivals), (back, returns)) = (mpsc::channel(), mpsc::channel());
        [
            Self { neighbour: first, outgoing: there, incoming: returns },
            Self { neighbour: second, outgoing: back, incoming: arrivals },
        ]
    }
}

/// A rank's place among the others.
#[derive(Debug)]
pub struct Membership {
    pub rank: usize,
    /// The number of its first worker, and how many all ranks have.
    pub first_worker: usize,
    pub total_workers: usize,
    pub channels: Vec<Channel>,
}

/// A membership is for a request's first search. The searches that follow it stay on one machine.
#[derive(Debug)]
pub struct Ticket(Mutex<Option<Membership>>);

impl Ticket {
    /// `workers` has the count of each rank.
    pub fn new(rank: usize, workers: &[usize], channels: Vec<Channel>) -> Self {
        let (first_worker, total_workers) = (workers[..rank].iter().sum(), workers.iter().sum());
        Self(Mutex::new(Some(Membership { rank, first_worker, total_workers, channels })))
    }

    /// Before it is redeemed.
    pub fn is_for_first_rank(&self) -> bool {
        lock(&self.0).as_ref().is_none_or(|membership| membership.rank == 0)
    }

    pub fn redeem(&self) -> Option<Membership> {
        lock(&self.0).take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ranks_form_a_tree() {
        let lists: Vec<Vec<_>> = (0..5).map(|rank| neighbours(rank, 5).collect()).collect();
        assert_eq!(lists, [vec![1, 2], vec![0, 3, 4], vec![0], vec![1], vec![1]]);
    }
}
