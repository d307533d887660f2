//! Standard output, shared by the solver and the thread that may stop it at any moment.
//!
//! Each solution is written whole under a lock, and nothing is written after the closing lines.

use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use super::statistics::Progress;
use crate::explain::{Audience, MiniZinc};
use crate::flatzinc::{SOLUTION_END, StatusLine};
use crate::sharing::{Statistics, Status, lock};
use crate::solve::Ending;

/// When a solution is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Delivery {
    Now,
    /// At the end, unless a better one takes its place.
    IfLast,
}

pub struct Report<W> {
    /// Outside the lock, so that a solver that prints without pause can't keep the closer waiting.
    is_closing: AtomicBool,
    shows_statistics: bool,
    state: Mutex<State<W>>,
}

struct State<W> {
    sink: W,
    /// Not yet written: between calls, the best solution if it is held back, or why there is none.
    pending: String,
    /// A better solution and its objective, which only a run that is stopped from outside prints.
    reserve: Option<(String, Option<i64>)>,
    /// How the search has ended, if the run goes on to explain that.
    verdict: Option<Status>,
    progress: Progress,
    write_error: Option<io::Error>,
    is_closed: bool,
    /// What has to be cleaned up, although the solver's thread is never unwound.
    guards: Vec<Box<dyn Send>>,
}

impl<W: Write> Report<W> {
    pub fn new(sink: W, shows_statistics: bool, started: Instant) -> Self {
        let progress = Progress::new(started);
        let state = State {
            sink,
            pending: String::new(),
            reserve: None,
            verdict: None,
            progress,
            write_error: None,
            is_closed: false,
            guards: Vec::new(),
        };
        Self { is_closing: AtomicBool::new(false), shows_statistics, state: Mutex::new(state) }
    }

    pub fn expect_objective(&self, is_float: bool) {
        self.lock().progress.is_float = is_float;
    }

    pub fn solution(
        &self,
        text: &str,
        objective: Option<i64>,
        statistics: &Statistics,
        delivery: Delivery,
    ) -> ControlFlow<()> {
        let state = &mut *self.lock();
        state.progress.search = *statistics;
        state.progress.solutions += 1;
        state.progress.objective = objective;
        state.reserve = None;
        state.pending.clear();
        state.pending.push_str(text);
        if self.shows_statistics && objective.is_some() && delivery == Delivery::Now {
            state.progress.write_brief(&mut state.pending);
        }
        state.pending.push_str(SOLUTION_END);
        if delivery == Delivery::Now {
            state.flush();
        }
        self.instruction(state)
    }

    pub fn reserve(&self, solution: Option<(String, Option<i64>)>) {
        self.lock().reserve = solution;
    }

    /// Prints the solution that was held back. The verdict stands, however the run ends from now on.
    pub fn conclude(&self, verdict: Status) {
        let state = &mut *self.lock();
        state.flush();
        state.verdict = Some(verdict);
    }

    /// The first call marks the start of the search.
    pub fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        let state = &mut *self.lock();
        state.progress.search_started.get_or_insert_with(Instant::now);
        state.progress.search = *statistics;
        self.instruction(state)
    }

    /// Prints the solution that was held back, however the run ended, and then the closing lines.
    pub fn close(&self, ending: Ending) -> Result<(), String> {
        self.is_closing.store(true, Ordering::Relaxed);
        let state = &mut *self.lock();
        if let Some((text, objective)) = state.reserve.take() {
            (state.pending, state.progress.objective) = (text + SOLUTION_END, objective);
            state.progress.solutions += 1;
        }
        if let Ok(status) = ending {
            let status = state.verdict.unwrap_or(status);
            let line = status_line(status, state.progress.solutions > 0);
            state.pending.extend(line.map(StatusLine::text));
            if self.shows_statistics {
                state.progress.write_full(&mut state.pending);
            }
        }
        state.flush();
        state.is_closed = true;
        state.guards.clear();
        ending?;
        match &state.write_error {
            // A reader that has seen enough, as `head` has, is no failure.
            Some(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(format!("cannot write the output: {error}"))
            }
            _ => Ok(()),
        }
    }

    fn instruction(&self, state: &State<W>) -> ControlFlow<()> {
        let is_over = self.is_closing.load(Ordering::Relaxed) || state.write_error.is_some();
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// A panic in the solver must not cost the solution that it had found.
    fn lock(&self) -> MutexGuard<'_, State<W>> {
        lock(&self.state)
    }
}

impl<W: Write> Audience for Report<W> {
    fn draft(&self, text: String) {
        self.lock().pending = text;
    }

    fn minizinc(&self) -> Option<MiniZinc> {
        MiniZinc::parent()
    }

    fn state_reason(&self, name: &'static str, text: String) {
        self.lock().progress.reasons.insert(name, text);
    }

    fn release(&self) -> ControlFlow<()> {
        let state = &mut *self.lock();
        state.flush();
        self.instruction(state)
    }

    fn drop_on_closing(&self, guard: Box<dyn Send>) {
        let state = &mut *self.lock();
        state.guards.extend((!state.is_closed).then_some(guard));
    }
}

impl<W: Write> State<W> {
    fn flush(&mut self) {
        if !self.is_closed && self.write_error.is_none() {
            let written = self.sink.write_all(self.pending.as_bytes());
            self.write_error = written.and_then(|()| self.sink.flush()).err();
        }
        self.pending.clear();
    }
}

fn status_line(status: Status, has_solution: bool) -> Option<StatusLine> {
    match (status, has_solution) {
        (Status::Exhausted, true) => Some(StatusLine::Complete),
        (Status::Exhausted, false) => Some(StatusLine::Unsatisfiable),
        (Status::Unbounded, _) => Some(StatusLine::Unbounded),
        (Status::Incomplete, true) => None,
        (Status::Incomplete, false) => Some(StatusLine::Unknown),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is printed if two solutions are held back and a third comes too late.
    fn printed(ending: Ending) -> String {
        let mut sink = Vec::new();
        let report = Report::new(&mut sink, false, Instant::now());
        let offer = |text, delivery| report.solution(text, None, &Statistics::default(), delivery);
        assert!(offer("x = 1;\n", Delivery::IfLast).is_continue());
        assert!(offer("x = 2;\n", Delivery::IfLast).is_continue());
        assert_eq!(report.close(ending.clone()), ending.map(drop));
        assert!(offer("x = 3;\n", Delivery::Now).is_break());
        String::from_utf8(sink).unwrap()
    }

    #[test]
    fn a_refutation_survives_the_time_limit() {
        let mut sink = Vec::new();
        let report = Report::new(&mut sink, false, Instant::now());
        report.conclude(Status::Exhausted);
        report.draft("% at first\n".into());
        report.draft("% so far\n".into());
        report.close(Ok(Status::Incomplete)).unwrap();
        assert_eq!(sink, b"% so far\n=====UNSATISFIABLE=====\n");
    }

    #[test]
    fn a_solution_that_waits_for_its_round_survives_the_time_limit() {
        let mut sink = Vec::new();
        let report = Report::new(&mut sink, false, Instant::now());
        let _ = report.solution("x = 1;\n", None, &Statistics::default(), Delivery::IfLast);
        report.reserve(Some(("x = 2;\n".into(), None)));
        report.close(Ok(Status::Incomplete)).unwrap();
        assert_eq!(sink, b"x = 2;\n----------\n");
    }

    #[test]
    fn the_best_solution_survives_every_ending() {
        let best = "x = 2;\n----------\n";
        assert_eq!(printed(Ok(Status::Incomplete)), best);
        assert_eq!(printed(Err("internal error".into())), best);
        assert_eq!(printed(Ok(Status::Exhausted)), format!("{best}==========\n"));
        assert_eq!(printed(Ok(Status::Unbounded)), format!("{best}=====UNBOUNDED=====\n"));
    }
}
