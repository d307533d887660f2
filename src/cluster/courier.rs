//! Carrying packets between the relays of neighbouring ranks, until one of them leaves.
//!
//! Neighbours swap a frame at every step, even an empty one. So neither can flood the other, and
//! silence means that one is gone.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::wire::Wire;
use crate::sharing::Status;
use crate::sharing::ranks::Channel;
use crate::solve::Ending;

const STEP: Duration = Duration::from_millis(10);
const POLL: Duration = Duration::from_millis(1);
/// Long enough for the relay to take in a leaving rank's last solution.
const LAST_NEWS: Duration = Duration::from_millis(50);
const LONGEST_SILENCE: Duration = Duration::from_secs(30);

#[derive(Serialize, Deserialize)]
struct Frame {
    packets: Vec<Vec<u8>>,
    /// With this, it is the last.
    is_leaving: bool,
}

/// What a courier and its rank's main thread tell each other.
#[derive(Default)]
pub struct Signals {
    pub should_leave: AtomicBool,
    /// The rank that was last waited for.
    pub awaited: AtomicUsize,
}

pub fn silence_of(rank: usize) -> String {
    format!("rank {rank} doesn't answer; it may have been killed, or cut off from the network")
}

/// Returns once all neighbours know that this rank leaves. If one leaves first, it ends the run.
pub fn run(wire: &dyn Wire, mut channels: Vec<Channel>, signals: &Signals, end: &Sender<Ending>) {
    while !channels.is_empty() {
        let (is_leaving, started) = (signals.should_leave.load(Ordering::Relaxed), Instant::now());
        let frame_for = |channel: &Channel| {
            let frame = Frame { packets: channel.incoming.try_iter().collect(), is_leaving };
            (channel.neighbour, postcard::to_stdvec(&frame).expect("a frame knows its length"))
        };
        let mut idle = |rank| {
            signals.awaited.store(rank, Ordering::Relaxed);
            if started.elapsed() > LONGEST_SILENCE {
                end.send(Err(silence_of(rank))).ok();
            }
            thread::sleep(POLL);
        };
        let frames: Vec<_> = channels.iter().map(frame_for).collect();
        let mut answers = wire.swap(&frames, &mut idle).into_iter();
        channels.retain(|channel| {
            let frame = answers.next().and_then(|bytes| postcard::from_bytes::<Frame>(&bytes).ok());
            let stays = frame.as_ref().is_some_and(|frame| !frame.is_leaving);
            // The relay has gone once its search is over.
            frame
                .into_iter()
                .flat_map(|it| it.packets)
                .try_for_each(|it| channel.outgoing.send(it))
                .ok();
            if !stays && !is_leaving {
                log::warn!("stopping, since rank {} has stopped", channel.neighbour);
                thread::sleep(LAST_NEWS);
                end.send(Ok(Status::Incomplete)).ok();
            }
            stays && !is_leaving
        });
        thread::sleep(STEP.saturating_sub(started.elapsed()));
    }
}
