//! The encodings of large models.

mod float_lookups;
mod growth;
mod running_totals;
mod solutions;
