//! The wire that the `mpi` crate gives.

use std::thread;
use std::time::Duration;

use mpi::environment::{Universe, library_version};
use mpi::traits::{
    Communicator, CommunicatorCollectives, Destination, MatchedReceiveVec, Root, Source,
};
use mpi::{Threading, request};

use super::wire::Wire;

/// MPI counts bytes in 31 bits.
const LARGEST_MESSAGE: usize = 1 << 30;
/// For all ranks to finish their last swap. A rank that takes longer may make MPICH hang.
const SETTLING: Duration = Duration::from_millis(100);

pub struct Mpi(Universe);

impl Mpi {
    pub fn new() -> Result<Self, String> {
        match mpi::initialize_with_threading(Threading::Funneled) {
            Some((universe, level)) if level >= Threading::Funneled => Ok(Self(universe)),
            _ => Err("this MPI library doesn't allow threads".into()),
        }
    }
}

/// Over UCX's TCP, MPICH 4.0 finalises by having each connection that was used confirmed, and then
/// stops answering. A rank whose peer is through first waits for ever. After a swap between all
/// pairs, and a pause in which nobody answers, none is through before it has heard from the rest.
impl Drop for Mpi {
    fn drop(&mut self) {
        if library_version().is_ok_and(|name| name.starts_with("MPICH")) {
            let others = (0..self.0.world().size() as usize).filter(|&rank| rank != self.rank());
            let frames: Vec<_> = others.map(|rank| (rank, vec![0])).collect();
            self.swap(&frames, &mut |_| thread::sleep(Duration::from_millis(1)));
            thread::sleep(SETTLING);
        }
    }
}

impl Wire for Mpi {
    fn rank(&self) -> usize {
        self.0.world().rank() as usize
    }

    fn gather(&self, own: u64) -> Vec<u64> {
        let world = self.0.world();
        let mut all = vec![0; world.size() as usize];
        world.all_gather_into(&own, &mut all[..]);
        all
    }

    fn broadcast(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        bytes.resize(self.gather(bytes.len() as u64)[0] as usize, 0);
        let world = self.0.world();
        bytes
            .chunks_mut(LARGEST_MESSAGE)
            .for_each(|it| world.process_at_rank(0).broadcast_into(it));
        bytes
    }

    /// MPI's own waiting would keep a core busy, so this polls.
    fn swap(&self, frames: &[(usize, Vec<u8>)], idle: &mut dyn FnMut(usize)) -> Vec<Vec<u8>> {
        let world = self.0.world();
        let process = |rank: usize| world.process_at_rank(rank as i32);
        request::scope(|scope| {
            let sends: Vec<_> = (frames.iter())
                .map(|(rank, frame)| (*rank, process(*rank).immediate_send(scope, &frame[..])))
                .collect();
            let mut receive = |rank: usize| loop {
                match process(rank).immediate_matched_probe() {
                    Some(message) => break message.matched_receive_vec::<u8>().0,
                    None => idle(rank),
                }
            };
            let received = frames.iter().map(|frame| receive(frame.0)).collect();
            for (rank, mut send) in sends {
                while let Err(pending) = send.test() {
                    send = pending;
                    idle(rank);
                }
            }
            received
        })
    }
}
