//! Tests of the solver as a whole, most of them on seeded random models against brute force.

mod annotations;
mod builtins;
mod damaged_input;
mod elimination;
mod floats;
mod globals;
mod harness;
mod integer_range;
mod large;
mod long_runs;
mod memory;
mod models;
mod mus;
mod objectives;
mod planted;
mod presolve;
mod ranks;
mod reason_costs;
mod relaxation;
mod sketch;
mod strategies;
mod structured;
mod symmetry;
mod threads;
mod whole_models;
mod wide_domains;
