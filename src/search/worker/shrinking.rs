//! When a worker asks for a new start with a smaller model.

use super::Worker;
use crate::sharing::{Stop, Technique};

impl Worker<'_> {
    /// Ends the search, if the LP leads it and has lost enough of its columns.
    pub fn shrink_if_due(&mut self) -> Result<(), Stop> {
        let job = self.job();
        let relaxation = self
            .lp()
            .relaxation()
            .filter(|_| job.may_shrink && self.lp().rate_if_leading().is_some());
        let Some((relaxation, incumbent)) = relaxation.zip(self.incumbent()) else { return Ok(()) };
        let (part, count) = job.tuning.shrinking;
        let least = count.max((part * relaxation.integers() as f64) as usize);
        if relaxation.integers() - relaxation.open_columns().len() < least {
            return Ok(());
        }
        let (root, model) = (self.engine().state.at_root(), job.model);
        let is_open = |&it: &_| {
            model.domain(it).fixed().is_none()
                && !model.is_float(it)
                && job.presolved.postsolve.keeps(it)
        };
        let has_settled = |&it: &_| {
            [root.lower(self.int(it)), root.upper(self.int(it))] == [incumbent.values[it]; 2]
        };
        let fixed = Vec::from_iter(
            model
                .variables()
                .filter(is_open)
                .filter(has_settled)
                .map(|it| (it, incumbent.values[it])),
        );
        // The LP may also have lost columns that aren't the model's own, and the next would have them again.
        let is_news = |it: &&(_, i64)| {
            job.presolved.model.domain(job.presolved.representative(it.0)).fixed().is_none()
        };
        if 2 * fixed.iter().filter(is_news).count() < least {
            return Ok(());
        }
        self.note_if(true, Technique::Shrinking);
        Err(Stop::Shrunk(fixed))
    }
}
