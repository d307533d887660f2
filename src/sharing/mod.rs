//! What the workers of a search tell each other and their observer.
//!
//! There is one `Shared` for a search, and each worker has a `Link` to it. A **seat** is an index
//! into what is shared: the workers of this process have the first seats, and each neighbouring
//! rank has one too. Nothing here knows a worker or a strategy by more than its number.

mod ending;
mod fingerprint;
mod inboxes;
mod link;
mod lock;
mod memory;
mod news;
mod observer;
pub mod ranks;
mod results;
mod rounds;
mod shared;
mod statistics;
mod subtrees;
mod techniques;

pub use ending::{SolveError, Status, Stop};
pub use fingerprint::fingerprint;
pub use inboxes::Nogood;
pub use link::Link;
pub use lock::lock;
pub use memory::{Gauge, memory_in_use};
pub use observer::{Muted, Observer, Unobserved};
pub use results::{Conclusion, Settings, Solution, Start};
pub use shared::{Seating, Shared};
pub use statistics::{Gap, Statistics};
pub use techniques::{StrategyId, Technique, Techniques};
