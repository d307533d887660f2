//! The encodings of large models.

mod growth;
mod solutions;
