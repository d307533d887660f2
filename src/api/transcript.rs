//! Keeps an explanation as text, for a caller that has no output.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::explain::{Audience, MiniZinc};

/// The latest text of each name.
#[derive(Default)]
pub struct Transcript(RefCell<BTreeMap<&'static str, String>>);

impl Transcript {
    pub fn explanation(self) -> Option<String> {
        self.0.into_inner().remove("explanation")
    }
}

impl Audience for Transcript {
    fn draft(&self, _: String) {}

    fn state_reason(&self, name: &'static str, text: String) {
        self.0.borrow_mut().insert(name, text);
    }

    fn minizinc(&self) -> Option<MiniZinc> {
        None
    }

    fn release(&self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Only compiling a model leaves anything to clean up.
    fn drop_on_closing(&self, _: Box<dyn Send>) {}
}
