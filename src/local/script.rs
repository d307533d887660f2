//! For tests: a proposer that proposes whatever a function tells it to.

use std::fmt;

use super::{Proposer, Step};
use crate::model::Assignment;

type Propose = dyn Fn(Option<&Assignment>) -> Option<Assignment> + Sync;

/// Is called once a step, with the latest solution that the proposer was told to follow.
#[derive(Clone, Copy)]
pub struct Script(&'static Propose);

impl Script {
    pub fn new(
        propose: impl Fn(Option<&Assignment>) -> Option<Assignment> + Sync + 'static,
    ) -> Self {
        Self(Box::leak(Box::new(propose)))
    }

    pub fn proposer(self) -> impl Proposer {
        Scripted { script: self, followed: None }
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Script")
    }
}

struct Scripted {
    script: Script,
    followed: Option<Assignment>,
}

impl Proposer for Scripted {
    fn follow(&mut self, incumbent: &Assignment) {
        self.followed = Some(incumbent.clone());
    }

    fn step(&mut self, ticks: u64) -> Step {
        Step { ticks, moves: 0, proposal: self.script.0(self.followed.as_ref()) }
    }
}
