//! The encodings of large models.

mod float_lookups;
mod growth;
mod solutions;
