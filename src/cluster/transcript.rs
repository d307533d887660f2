//! Passing on what the first rank prints, in whole solutions only.

use std::io::{self, Write};

use crate::flatzinc::{SOLUTION_END, StatusLine};

/// The first rank prints every improvement, and may be killed in the middle of one.
#[derive(Default)]
pub struct Transcript {
    shows_each: bool,
    /// The best whole solution, if it isn't printed yet.
    held: String,
    /// The lines since then.
    tail: String,
    has_answer: bool,
    is_closed: bool,
}

impl Transcript {
    pub fn new(shows_each: bool) -> Self {
        Self { shows_each, ..Self::default() }
    }

    pub fn add(&mut self, line: &str) -> io::Result<()> {
        use StatusLine::*;
        let is_status =
            [Complete, Unsatisfiable, Unbounded, Unknown].iter().any(|it| it.text() == line);
        self.tail.push_str(line);
        if line == SOLUTION_END {
            self.held = std::mem::take(&mut self.tail);
        } else if is_status {
            self.held.push_str(&std::mem::take(&mut self.tail));
        } else {
            return Ok(());
        }
        self.has_answer = true;
        if self.shows_each || is_status { self.print() } else { Ok(()) }
    }

    fn print(&mut self) -> io::Result<()> {
        let text = std::mem::take(&mut self.held);
        if self.is_closed { Ok(()) } else { io::stdout().write_all(text.as_bytes()) }
    }

    /// Of the lines that end no solution, only the statistics are whole by themselves.
    pub fn close(&mut self, is_cut_short: bool) {
        if is_cut_short && !self.has_answer {
            self.held.push_str(StatusLine::Unknown.text());
        }
        self.held.extend(self.tail.split_inclusive('\n').filter(|line| line.starts_with('%')));
        self.print().ok();
        self.is_closed = true;
    }
}
