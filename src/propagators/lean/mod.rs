//! The **lean** propagators, for constraints too large to prune all their variables after each change.
//!
//! Each checks a variable when that changes, and prunes one only when search is about to decide it
//! (see [`Engine::prompt`](crate::engine::Engine::prompt)). So a branch takes a few events for each
//! variable, and no literals but those of its nogoods. `scheduling` has two more of this kind.

mod chains;
mod comparisons;
mod counts;
mod distinct;
mod inbox;
mod inverse;
mod lookups;
mod members;
mod memberships;
mod paths;
mod precedence;
mod soft_tally;
mod tally;

pub use chains::Chains;
pub use comparisons::{SetRelation, SetTest, SetTests};
pub use counts::{Counts, Key, Member, ONLY_SCOPE};
pub use distinct::Distinct;
pub(super) use inbox::Inbox;
pub use inverse::Inverse;
pub use lookups::{Lookup, Lookups};
pub use members::Members;
pub use memberships::{Membership, Memberships};
pub use paths::{Layer, Paths, Step};
pub use precedence::ValuePrecedence;
pub use soft_tally::SoftTally;
pub use tally::Tally;
