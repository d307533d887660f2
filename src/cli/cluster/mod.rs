//! Running as several processes under MPI, which starts them and carries their bytes.
//!
//! A process may `launch` the ranks and pass on their output, or be a `rank`. The first rank gets
//! the model in a `handover`, and gives the others their `briefing`. Then a `courier` keeps each in
//! touch with its neighbours.

mod briefing;
mod courier;
mod handover;
mod launch;
#[cfg(feature = "mpi")]
mod mpi;
mod rank;
mod wire;

pub use launch::launch;
pub use rank::{is_rank, join};

use wire::Wire;

const WITHOUT_MPI: &str = "this build has no MPI; install Lazuli with `--features mpi`";

fn connect() -> Result<Box<dyn Wire>, String> {
    #[cfg(feature = "mpi")]
    return Ok(Box::new(mpi::Mpi::new()?));
    #[cfg(not(feature = "mpi"))]
    Err(WITHOUT_MPI.into())
}
