//! Models that tests write as FlatZinc, and the floats that their solutions print.

use super::harness::{Record, record};
use crate::flatzinc;
use crate::model::Model;
use crate::search::Options;
use crate::sharing::Status;

pub fn read(text: &str) -> Model {
    flatzinc::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}: {text}")).model
}

/// A line for each number from 1 to the `count`.
pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|number| line(number) + "\n").collect()
}

pub fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|it| it.to_string())).join(", ")
}

/// By solution: the printed variables, in the order of their declarations.
pub fn printed(model: &Model, run: &Record) -> Vec<Vec<f64>> {
    let mut outputs = model.outputs.clone();
    outputs.sort_unstable();
    let reals = |values| outputs.iter().map(|&it| model.real(it, values)).collect();
    run.solutions.iter().map(reals).collect()
}

pub fn solve(text: &str, options: &Options) -> (Status, Vec<Vec<f64>>, Record) {
    let model = read(text);
    let (status, run) = record(&model, options);
    (status, printed(&model, &run), run)
}
