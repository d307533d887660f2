//! A model as pseudo-Boolean constraints, and a search's trace as a certificate.
//!
//! The `encoding` is the one part that a reader of the certificate has to trust. `posting` puts it on a
//! traced engine, and `elaboration` turns that engine's trace into a proof for the `certificate`.

mod certificate;
mod elaboration;
mod encoding;
mod posting;
mod untraced;

pub use certificate::Folder;
#[cfg(test)]
pub use elaboration::elaborate;
pub use elaboration::{Conclusion, ElaborationError, Evidence, Vocabulary};
pub use encoding::{Encoding, Refusal, opb, with_bounds};
pub use posting::{complete, post_traced};
pub use untraced::untraced;
