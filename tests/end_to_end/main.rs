//! The built executable, run as its users run it: directly, and through the MiniZinc on the `PATH`.

mod case;
#[cfg(feature = "mpi")]
mod cluster;
mod explanations;
mod float_ties;
mod floats;
mod globals;
mod library;
mod lp;
mod minizinc;
mod objectives;
mod over_constrained;
mod planning;
mod proofs;
mod protocol;
mod register;
mod released;
mod run;
mod search;
mod second_opinion;
mod sensitivity;
mod signatures;
mod stopping;
mod symmetry;
mod threads;
