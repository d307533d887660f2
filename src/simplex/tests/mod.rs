//! The simplex is judged by its own certificates, on a copy of the problem that the tests keep.

mod checked;
mod crash;
mod factors;
mod generate;
mod known;
mod random;

const INF: f64 = f64::INFINITY;
