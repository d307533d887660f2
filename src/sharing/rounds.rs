//! Workers that advance in rounds of equal ticks, so that a run on several threads repeats exactly.
//!
//! After each round the workers wait for each other at a **meeting**. Only then does anything
//! shared change, and their news is taken in by the order of their seats. A worker whose step
//! lasted several rounds misses the meetings in between. So the count of rounds also tells when a
//! machine with a core for each worker would have found each solution.

use std::sync::{Condvar, Mutex, PoisonError};

use super::ending::Stop;
use super::lock::lock;
use super::news::News;
use super::statistics::Statistics;
use crate::engine::Atom;
use crate::model::Assignment;

/// One worker's count of the rounds.
pub(super) struct Clock {
    ticks_per_round: u64,
    ended: u64,
    /// The ticks at which the current round ends.
    deadline: u64,
}

impl Clock {
    pub fn new(ticks_per_round: u64) -> Self {
        Self { ticks_per_round, ended: 0, deadline: ticks_per_round }
    }

    #[inline]
    pub fn is_round_over(&self, ticks: u64) -> bool {
        ticks >= self.deadline
    }

    /// Ends the round, and returns the number of the meeting to attend. If the round ends early,
    /// the next one starts now and has its full length.
    pub fn end_round(&mut self, ticks: u64) -> u64 {
        let rounds = 1 + ticks.saturating_sub(self.deadline) / self.ticks_per_round;
        self.deadline = self.deadline.min(ticks) + rounds * self.ticks_per_round;
        self.ended += rounds;
        self.ended
    }
}

/// What a worker brings to a meeting.
#[derive(Default)]
pub(super) struct Mail {
    pub news: News,
    /// Solutions of an enumeration.
    pub listed: Vec<Assignment>,
    /// A subtree that it gives away.
    pub spare: Option<Vec<Atom>>,
    /// Whether it needs a subtree.
    pub is_idle: bool,
    /// Why it has stopped, if it has. It then attends no more meetings.
    pub ending: Option<Stop>,
}

impl Mail {
    /// Takes all that has been collected.
    pub fn seal(&mut self, work: Statistics) -> Self {
        self.news.work = work;
        std::mem::take(self)
    }
}

/// A subtree, for a worker that needs one.
pub(super) type Reply = Option<Vec<Atom>>;

#[derive(Default)]
enum Seat {
    #[default]
    Working,
    /// Waiting for the meeting with this number.
    Waiting(u64, Box<Mail>),
    Released(Reply),
    Gone,
}

pub(super) struct Rounds {
    seats: Mutex<Vec<Seat>>,
    changed: Condvar,
}

impl Rounds {
    pub fn new(workers: usize) -> Self {
        let seats = Mutex::new((0..workers).map(|_| Seat::Working).collect());
        Self { seats, changed: Condvar::new() }
    }

    /// Hands in a worker's mail, and waits for its meeting unless the mail has an ending. The last
    /// worker to arrive holds the meeting by calling `deliver`, which returns a reply for each
    /// mail.
    pub fn meet(
        &self,
        (seat, meeting, mail): (usize, u64, Mail),
        is_over: impl Fn() -> bool,
        deliver: impl Fn(Vec<(usize, Mail)>) -> Vec<Reply>,
    ) -> Result<Reply, Stop> {
        let (mut seats, is_leaving) = (lock(&self.seats), mail.ending.is_some());
        seats[seat] = Seat::Waiting(meeting, Box::new(mail));
        while !is_over()
            && let Some(next) = next_meeting(&seats)
        {
            let mails = collect(&mut seats, next);
            let staying: Vec<_> = mails.iter().map(|it| (it.0, it.1.ending.is_none())).collect();
            for ((seat, stays), reply) in staying.into_iter().zip(deliver(mails)) {
                seats[seat] = if stays { Seat::Released(reply) } else { Seat::Gone };
            }
            self.changed.notify_all();
        }
        if is_leaving {
            return Ok(None);
        }
        let must_wait =
            |seats: &mut Vec<Seat>| matches!(seats[seat], Seat::Waiting(..)) && !is_over();
        seats = self.changed.wait_while(seats, must_wait).unwrap_or_else(PoisonError::into_inner);
        match std::mem::take(&mut seats[seat]) {
            Seat::Released(reply) if !is_over() => Ok(reply),
            _ => Err(Stop::Halted),
        }
    }

    /// Wakes the waiting workers, after the search has ended outside a meeting.
    pub fn wake_all(&self) {
        let _seats = lock(&self.seats);
        self.changed.notify_all();
    }
}

/// The earliest meeting that anyone waits for. `None` while a worker is running, or once all are
/// gone.
fn next_meeting(seats: &[Seat]) -> Option<u64> {
    let meetings = seats.iter().filter(|it| !matches!(it, Seat::Gone)).map(|seat| match seat {
        Seat::Waiting(meeting, _) => Some(*meeting),
        _ => None,
    });
    meetings.min()?
}

fn collect(seats: &mut [Seat], meeting: u64) -> Vec<(usize, Mail)> {
    let take = |(index, seat): (usize, &mut Seat)| match seat {
        Seat::Waiting(own, mail) if *own == meeting => Some((index, std::mem::take(&mut **mail))),
        _ => None,
    };
    seats.iter_mut().enumerate().filter_map(take).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_step_skips_meetings_and_an_early_end_starts_a_whole_round() {
        let mut clock = Clock::new(100);
        assert_eq!([130, 205, 650, 660].map(|ticks| clock.end_round(ticks)), [1, 2, 6, 7]);
        assert!(!clock.is_round_over(759) && clock.is_round_over(760));
    }
}
