//! Encodings against brute force.

mod encoding;

pub use encoding::check_encoding;
