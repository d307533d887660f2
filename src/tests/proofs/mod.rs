//! Encodings against brute force, and proofs against the outside checker `veripb`.

mod checking;
mod encoding;

pub use checking::{check_proofs, wants_only_proofs};
pub use encoding::check_encoding;
