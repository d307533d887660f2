//! Known solutions, in the form that the engine audits its inferences against.

use crate::engine::Snapshot;
use crate::model::Pair;
use crate::presolve::Presolved;
use crate::search::{Brancher, Job, LpMode, Options, Runs, Worker};
use crate::sharing::{Link, Seating, SolveError, Stop, Unobserved};
use crate::symmetry::Group;

/// Extends a known solution to all that lowering adds, on an engine of its own.
pub(super) fn witness(job: Job, values: &[Pair]) -> Result<Snapshot, SolveError> {
    let job = Job {
        options: &Options { lp: LpMode::Off, ..Options::default() },
        group: &Group::default(),
        start: None,
        ..job
    };
    let complete = |values: &[Pair]| {
        let observer = &mut Unobserved;
        let shared = job.share(Seating::ALONE, observer);
        let outcome = Worker::new(job, Link::new(&shared, 0)).and_then(|mut worker| {
            for &(variable, value) in values {
                let atom = worker.int(variable).equals(value);
                worker.engine_at_root().require(atom)?;
            }
            let mut runs = Runs::luby(Brancher::Activity, job.tuning.restart_scale);
            while shared.incumbent().is_none() {
                runs.attempt(&mut worker)?;
            }
            Ok(())
        });
        match outcome {
            Err(Stop::Failed(error)) => Err(error),
            _ => shared.incumbent().ok_or(SolveError::NotASolution),
        }
    };
    let Presolved { postsolve, .. } = job.presolved;
    let kept = Vec::from_iter(values.iter().copied().filter(|it| postsolve.keeps(it.0)));
    let mut solution = complete(&kept)?;
    // The engine leaves halved Booleans a choice that the model, and so its symmetries, don't. And a
    // snapshot only has a float's value if that was fixed.
    if kept.len() < job.model.domains.len() {
        let mut all = solution.values.clone();
        postsolve.redo(&mut all);
        let values = job.model.variables().map(|it| (it, all[job.presolved.representative(it)]));
        match complete(&values.collect::<Vec<_>>()) {
            // Near a tie, the Booleans that were found may hold only within the tolerance.
            Err(SolveError::NotASolution) if job.model.has_floats() => {}
            again => solution = again?,
        }
    }
    Ok(solution.snapshot.as_deref().expect("an engine has found it").clone())
}
