//! Where an explanation goes.

use std::ops::ControlFlow;

use super::MiniZinc;

/// The run may be stopped at any moment, so an explanation is handed over as a series of drafts.
/// Each replaces the last, and the audience prints the latest when the run ends.
pub trait Audience {
    /// The `text` precedes the verdict, unless another draft takes its place.
    fn draft(&self, text: String);

    /// Gives a reason as a statistic, in place of any earlier one of that name.
    fn state_reason(&self, name: &'static str, text: String);

    /// The MiniZinc that has compiled the problem, if it can be asked to do so again.
    fn minizinc(&self) -> Option<MiniZinc>;

    /// Prints what has been held back. Breaks if the run is over.
    fn release(&self) -> ControlFlow<()>;

    /// Drops the `guard` when the run ends, since the explaining thread is never unwound.
    fn drop_on_closing(&self, guard: Box<dyn Send>);
}
