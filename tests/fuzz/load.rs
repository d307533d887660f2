//! Reads any bytes, and takes what is accepted through presolve, lowering and probing.

#![no_main]

use std::ops::ControlFlow;

use lazuli::{Options, Problem};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::default();
    options.cancel.cancel();
    let solve = |problem: Problem| problem.solve(&options, |_| ControlFlow::Break(()));
    if let Err(error) = Problem::read(bytes).and_then(solve) {
        assert!(!error.to_string().starts_with("internal error"), "{error}");
    }
});
