//! The reader's tests. Solutions come from brute force, so they don't depend on the search.

mod annotations;
mod builtins;
mod errors;
mod formats;
mod sets;

use std::collections::BTreeSet;

use super::{Problem, read};
use crate::model::Assignment;

fn problem(source: &str) -> Problem {
    read(source.as_bytes()).unwrap_or_else(|error| panic!("{error} in {source}"))
}

fn assignments(problem: &Problem) -> Vec<Assignment> {
    let mut all = vec![Vec::new()];
    for domain in &problem.model.domains {
        let extend = |start: &Vec<i64>| -> Vec<_> {
            domain.values().map(|value| [start, &[value][..]].concat()).collect()
        };
        all = all.iter().flat_map(extend).collect();
    }
    all.into_iter().map(Assignment).collect()
}

fn printed(problem: &Problem, values: &Assignment) -> String {
    let mut text = String::new();
    problem.output.write(&problem.model, values, &mut text);
    text.trim_end().replace('\n', " ")
}

/// Each solution as it is printed, on one line, in alphabetical order.
fn solutions(problem: &Problem) -> Vec<String> {
    let valid = assignments(problem).into_iter().filter(|each| problem.model.check(each).is_ok());
    let distinct: BTreeSet<_> = valid.map(|values| printed(problem, &values)).collect();
    distinct.into_iter().collect()
}

fn solutions_of(items: &str) -> Vec<String> {
    solutions(&problem(&format!("{items}\nsolve satisfy;")))
}
