//! `--proof`, which writes a certificate after the search, and `--encode`, which helps to check one.

use std::borrow::Cow;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::flags::Flags;
use super::input::{read_problem, read_text};
use super::printer::{Printer, after_part};
use super::report::Report;
use crate::explain::Audience;
use crate::flatzinc::Problem;
use crate::model::Model;
use crate::proof::{Conclusion, ElaborationError, Encoding, Folder, Refusal, opb, with_bounds};
use crate::search::{Options, Tuning};
use crate::sharing::{SolveError, Status};
use crate::solve::{Claim, Ending, gather_evidence};

/// Under a time limit, a search that has a solution ends after half of it, to leave the rest for the proof.
pub const PART_BEFORE_PROOF: f64 = 0.5;
/// The traced search gets a sixth of what is left then, since writing its proof can take five times as long.
const PART_FOR_TRACING: f64 = 1.0 / 6.0;

/// A certificate that is yet to be written.
pub struct Certificate<'a> {
    folder: Folder,
    flatzinc: Vec<u8>,
    problem: &'a Problem,
    bounded: Cow<'a, Model>,
    /// Whether the user has heard how it went.
    is_settled: Arc<AtomicBool>,
}

/// Warns when it is dropped, unless the certificate is settled.
struct Reminder(Arc<AtomicBool>);

impl Drop for Reminder {
    fn drop(&mut self) {
        if !self.0.load(Ordering::Relaxed) {
            log::warn!("the run has ended before its proof could be written");
        }
    }
}

/// This comes before all else, so that no failure leaves an earlier run's proof in the folder.
pub fn prepare_folder(path: &Path, report: &Report<Stdout>) -> Result<Folder, String> {
    let (folder, drafts) = Folder::prepare(path).map_err(|it| cannot_write(path, it))?;
    report.drop_on_closing(Box::new(drafts));
    Ok(folder)
}

impl<'a> Certificate<'a> {
    /// Fails before the search, if the model or the folder rules a certificate out.
    pub fn new(
        folder: Folder,
        flatzinc: Vec<u8>,
        problem: &'a Problem,
        report: &Report<Stdout>,
    ) -> Result<Self, String> {
        let bounded = with_bounds(&problem.model).map_err(|it| refuse(it, problem))?;
        folder.check_room_for(&flatzinc).map_err(|it| cannot_write(folder.path(), it))?;
        let is_settled = Arc::default();
        report.drop_on_closing(Box::new(Reminder(Arc::clone(&is_settled))));
        Ok(Self { folder, flatzinc, problem, bounded, is_settled })
    }

    /// Proves the verdict, or else the best solution and its bound. Returns the verdict, which the
    /// traced search may have come to after all. Any other error than a false verdict leaves that standing.
    pub fn write(
        self,
        status: Status,
        options: &Options,
        printer: &mut Printer,
        report: &Report<Stdout>,
    ) -> Ending {
        let (solution, statistics) = (printer.kept.clone().flatten(), printer.statistics);
        let deadline = after_part(PART_FOR_TRACING, options.deadline);
        let claim = Claim { solution, is_final: status == Status::Exhausted, statistics, deadline };
        printer.round_limit = 0;
        // Otherwise the solution stays held back, since the traced search may still improve on it.
        if claim.is_final {
            report.conclude(status);
        }
        let outcome = self.prove(claim, options, printer);
        self.is_settled.store(!matches!(outcome, Ok(None)), Ordering::Relaxed);
        let conclusion = match outcome {
            Ok(None) => return Ok(status),
            Ok(Some(conclusion)) => conclusion,
            Err(Failure::FalseVerdict) => return Err(SolveError::FalseVerdict.to_string()),
            Err(Failure::Other(message)) => return report.close(Ok(status)).and(Err(message)),
        };
        let text = conclusion.describe(self.bounded.goal.sign());
        log::info!("proof: {} shows that {text}", self.folder.path().display());
        let is_closed = match conclusion {
            Conclusion::Unsatisfiable => true,
            Conclusion::Satisfiable => return Ok(status),
            Conclusion::Bounds { least, best } => best == Some(least),
        };
        if !is_closed && status == Status::Exhausted {
            log::warn!("there was time to prove only that {text}");
        }
        // With these options, the closing line says more than that the optimum is known.
        let asks_for_more = options.more_optima > 0 || options.cut_levels.is_some();
        Ok(if is_closed && !asks_for_more { Status::Exhausted } else { status })
    }

    fn prove(
        &self,
        claim: Claim,
        options: &Options,
        printer: &mut Printer,
    ) -> Result<Option<Conclusion>, Failure> {
        let encoding =
            Encoding::new(&self.bounded).map_err(|it| Failure::Other(refuse(it, self.problem)))?;
        log::info!("proof: the encoding has {} constraints", encoding.rows.len());
        let evidence = gather_evidence(
            (&self.bounded, &encoding),
            claim,
            (options, Tuning::default()),
            printer,
        );
        let evidence = evidence.map_err(|error| match error {
            SolveError::FalseVerdict => Failure::FalseVerdict,
            _ => Failure::Other(format!("no proof: {error}")),
        })?;
        let written =
            evidence.map(|it| self.folder.write(&self.flatzinc, it, self.bounded.goal.sign()));
        written.transpose().map_err(|error| match error {
            ElaborationError::Io(error) => Failure::Other(cannot_write(self.folder.path(), error)),
            ElaborationError::Unjustified(_) => Failure::Other(format!("no proof: {error}")),
        })
    }
}

enum Failure {
    FalseVerdict,
    Other(String),
}

fn refuse(refusal: Refusal, problem: &Problem) -> String {
    format!("no proof is possible: {}", describe(refusal, problem))
}

fn cannot_write(path: &Path, error: io::Error) -> String {
    format!("cannot write a proof to {}: {error}", path.display())
}

pub fn encode(flags: &Flags) -> Result<(), String> {
    let problem = read_problem(flags, Some(&read_text(flags)?))?;
    let encoding = with_bounds(&problem.model).and_then(|model| Encoding::new(&model));
    let encoding = encoding.map_err(|it| format!("cannot encode: {}", describe(it, &problem)))?;
    let mut sink = BufWriter::new(io::stdout().lock());
    let written = opb::write(&encoding, &mut sink).and_then(|()| sink.flush());
    written.map_err(|error| format!("cannot write the output: {error}"))
}

fn describe(refusal: Refusal, Problem { model, output, names, .. }: &Problem) -> String {
    refusal.describe(|variable| {
        let name = output.name(variable, model).or_else(|| names.get(&variable).cloned());
        name.unwrap_or_else(|| format!("variable number {}", variable.index() + 1))
    })
}
