//! All that the ranks ask of MPI.

/// It stays on the thread that made it. Dropping it waits for all other ranks to drop theirs.
pub trait Wire {
    fn rank(&self) -> usize;

    /// Each rank's number, by rank.
    fn gather(&self, own: u64) -> Vec<u64>;

    /// The first rank's bytes.
    fn broadcast(&self, own: Vec<u8>) -> Vec<u8>;

    /// Sends each of some ranks a frame, and waits for one from each of them. Meanwhile it keeps
    /// calling `idle` with a rank that it is waiting for.
    fn swap(&self, frames: &[(usize, Vec<u8>)], idle: &mut dyn FnMut(usize)) -> Vec<Vec<u8>>;
}

pub const WITHOUT_MPI: &str = "this build has no MPI; install Lazuli with `--features mpi`";
