//! Running as several processes under MPI, which starts them and carries their bytes.
//!
//! A process may `launch` the ranks and keep a `transcript` of their output, or be a `member` of
//! them. The first rank gets the model in a `handover`, and gives the others their `briefing`. Then a
//! `courier` keeps each in touch with its neighbours.

mod briefing;
mod courier;
mod handover;
mod launch;
mod member;
#[cfg(feature = "mpi")]
mod mpi;
mod transcript;
mod wire;

pub use briefing::Source;
pub use launch::{Launcher, read_for_launch};
pub use member::{Member, Rank, is_rank};
