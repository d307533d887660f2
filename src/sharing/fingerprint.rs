//! A hash that workers and ranks can compare.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// A hash with a fixed key, so it is the same in every thread and process of one build.
pub fn fingerprint(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}
