//! Tests of the solver as a whole, most of them on seeded random models against brute force.

mod annotations;
mod builtins;
mod globals;
mod harness;
mod long_runs;
mod presolve;
mod sketch;
mod strategies;
mod symmetry;
mod whole_models;
mod wide_domains;
