//! Verdicts that hold for all integers, from searches that give each variable a finite range.
//!
//! The engine can't tell whether a proof has used the end of a range, so the model has to show
//! that it makes no difference: by the bounds that it implies, or because its solutions are within
//! [`Reach`]. Failing that, a `weakening` of the model may be refuted, or else the search goes on
//! over all 64 bits. An objective has no optimum if it passes its reach, or has a `ray`,
//! for which a `lookout` watches during the search.

mod lookout;
mod question;
mod ray;
mod splice;
mod weakening;

use std::borrow::Cow;

use super::stages::{Contract, Prepared};
use super::{shrinking, team};
use crate::engine::Int;
use crate::model::{Assignment, Goal, IntSet, Model, Pair};
use crate::presolve::floats::Origin;
use crate::reach::{Reach, Survey};
use crate::search::{Job, Options, Tuning};
use crate::sharing::{Conclusion, Muted, Observer, SolveError, Statistics, Status};
use lookout::Lookout;
use question::{Answer, ask};
use splice::Splice;

/// A cost without a lower bound that gets this low has reached the end of the integers.
const LAST_STRETCH: i64 = -Int::LIMIT + (Int::LIMIT >> 10);

/// A product of three such values still lies within the range.
const MODEST_VALUE: i64 = 1 << 20;

const UNDECIDED_FLOATS: &str =
    "for some values of the floats, rounding errors or overflow hide whether there is a solution";

pub struct Verdict {
    pub status: Status,
    /// The best solution. A search that lists all solutions has none.
    pub incumbent: Option<Assignment>,
    /// Why nothing is proved, if that is for want of larger integers or finer floats.
    pub doubt: Option<String>,
}

impl Verdict {
    /// The status, with a warning to the user if it falls short of a proof for want of numbers.
    pub fn announce(self) -> Status {
        if let Some(doubt) = self.doubt {
            log::warn!("nothing is proved: {doubt}");
        }
        self.status
    }
}

pub(super) fn search(
    model: &Model,
    origin: Option<Origin>,
    options: &Options,
    tuning: Tuning,
    known: &[Vec<Pair>],
    observer: &mut dyn Observer,
) -> Result<Verdict, SolveError> {
    let Some(prepared) =
        Prepared::new(model, Contract::of(model, options), options, tuning, observer)
    else {
        let _ = observer.progress(&Statistics::default());
        let refuted = Verdict { status: Status::Exhausted, incumbent: None, doubt: None };
        return if known.is_empty() { Ok(refuted) } else { Err(SolveError::NotASolution) };
    };
    let job = Job { origin, ..prepared.job(options) };
    if job.reach.is_closed() {
        let Conclusion { status, incumbent, is_undecided, .. } =
            shrinking::search(prepared, (model, origin), (options, tuning), known, observer)?;
        return Ok(Verdict {
            status,
            incumbent,
            doubt: is_undecided.then(|| UNDECIDED_FLOATS.into()),
        });
    }
    let (reach, mut splice) = (job.reach, Splice::new(observer, model));
    let lists = options.all_solutions && model.goal == Goal::Satisfy;
    splice.listed = lists.then(Default::default);
    let mut lookout = Lookout::new(&mut splice, model, options, tuning, reach);
    let Conclusion { status, incumbent, is_proved, is_undecided, .. } =
        team::search(job, known, &mut lookout)?;
    if lookout.has_found_ray {
        return Ok(Verdict { status: Status::Unbounded, incumbent, doubt: None });
    }
    if !is_proved && !is_undecided {
        return Ok(Verdict { status, incumbent, doubt: None });
    }
    let searched = prepared.into_model();
    let mut sequel =
        Sequel { model, origin, searched, options, tuning, reach, lists, incumbent, splice };
    if is_proved {
        return sequel.settle();
    }
    // Integers without bounds may have taken the floats beyond their digits.
    let ray = sequel.find_ray()?;
    let doubt = ray.is_none().then(|| UNDECIDED_FLOATS.into());
    Ok(Verdict { status: ray.unwrap_or(status), incumbent: sequel.incumbent, doubt })
}

/// What follows a search that has exhausted its range.
struct Sequel<'a> {
    model: &'a Model,
    origin: Option<Origin<'a>>,
    /// As presolve left it.
    searched: Model,
    options: &'a Options,
    tuning: Tuning,
    /// Of the first search.
    reach: Reach,
    /// Whether all solutions are wanted.
    lists: bool,
    incumbent: Option<Assignment>,
    splice: Splice<'a>,
}

impl Sequel<'_> {
    fn settle(mut self) -> Result<Verdict, SolveError> {
        let mut status = self.status_within(self.tuning.lowering.implicit_bound);
        if status.is_none() && self.splice.has_solution {
            status = self.confine_inputs()?;
        }
        let (may_be_refuted, cost) = (!(self.lists && self.splice.has_solution), self.cost());
        if status.is_none() && may_be_refuted {
            status = self.refute_weakened()?;
        }
        // Floats lose their digits long before the end of the integers.
        if status.is_none() && self.model.has_float_objective() {
            status = self.find_ray()?;
        }
        if status.is_none() && (!self.lists || self.splice.listed.is_some()) {
            status = self.search_further()?;
        }
        if status.is_none() && self.cost() != cost {
            status = self.refute_weakened()?;
        }
        if status.is_none() && (self.is_at_the_end() || self.model.has_float_objective()) {
            status = self.find_ray()?;
        }
        if status == Some(Status::Exhausted) {
            let objective_bound = self.objective();
            let _ = self
                .splice
                .observer
                .progress(&Statistics { objective_bound, ..self.splice.latest });
        }
        let doubt = status.is_none().then(|| self.doubt());
        Ok(Verdict {
            status: status.unwrap_or(Status::Incomplete),
            incumbent: self.incumbent,
            doubt,
        })
    }

    fn objective(&self) -> Option<i64> {
        Some(self.incumbent.as_ref()?[self.model.goal.objective()?])
    }

    fn cost(&self) -> Option<i64> {
        self.objective().map(|objective| self.model.goal.sign() * objective)
    }

    fn is_at_the_end(&self) -> bool {
        !self.reach.is_bounded_below() && self.cost().is_some_and(|cost| cost < LAST_STRETCH)
    }

    /// The model, with only the solutions that beat the incumbent.
    fn improving<'m>(&self, model: &'m Model) -> Cow<'m, Model> {
        let mut rest = Cow::Borrowed(model);
        if let Some((objective, value)) = model.goal.objective().zip(self.objective()) {
            rest.to_mut().restrict(objective, &model.values_beating(model.goal, value));
        }
        rest
    }

    /// What is proved once nothing is left within the range, if anything.
    fn status_within(&self, implicit_bound: i64) -> Option<Status> {
        if self.cost().is_some_and(|cost| self.reach.is_below_any_optimum(cost)) {
            return Some(Status::Unbounded);
        }
        if self.has_listed_every_combination() {
            return Some(Status::Exhausted);
        }
        let listed = if self.lists { self.splice.largest_listed } else { 0 };
        let reach = Reach::of(&self.improving(&self.searched), implicit_bound);
        reach.covers(listed).then_some(Status::Exhausted)
    }

    fn has_listed_every_combination(&self) -> bool {
        let sizes = self.searched.outputs.iter().map(|&it| self.searched.domain(it).size());
        let combinations = sizes.fold(1, u64::saturating_mul);
        self.lists && self.splice.listed.as_ref().is_some_and(|it| it.len() as u64 == combinations)
    }

    /// Searches all 64 bits for the solutions that are still wanted.
    fn search_further(&mut self) -> Result<Option<Status>, SolveError> {
        // A model has no way to ask for a value beyond the last.
        if self.cost() == Some(-Int::LIMIT) {
            return Ok(None);
        }
        log::info!("searching on, over all 64 bits of the variables without bounds");
        let mut rest = self.improving(self.model).into_owned();
        if !self.options.skip_symmetric {
            // A declared symmetry that can't be confirmed would be warned of again.
            rest.symmetries.clear();
        }
        let (options, mut tuning) = (self.options, self.tuning);
        tuning.lowering.implicit_bound = Int::LIMIT;
        self.splice.spent = Some(self.splice.latest);
        let Some(prepared) =
            Prepared::new(&rest, Contract::of(&rest, options), options, tuning, &self.splice)
        else {
            return Ok(Some(Status::Exhausted));
        };
        let job = Job { origin: self.origin, ..prepared.job(options) };
        let conclusion = match team::search(job, &[], &mut self.splice) {
            Err(SolveError::TooLarge(_)) => return Ok(None),
            outcome => outcome?,
        };
        self.incumbent = conclusion.incumbent.or(self.incumbent.take());
        Ok(if conclusion.is_proved {
            self.status_within(Int::LIMIT)
        } else {
            Some(conclusion.status).filter(|_| !conclusion.is_undecided)
        })
    }

    /// Intervals miss the bounds that a disjunction or several sums give, which a search can find.
    fn confine_inputs(&mut self) -> Result<Option<Status>, SolveError> {
        let inputs = weakening::wide_inputs(&self.searched);
        let modest = &IntSet::range(-MODEST_VALUE, MODEST_VALUE);
        let Some(escape) = weakening::escape(&self.searched, &inputs, modest) else {
            return Ok(None);
        };
        Ok(match self.decide(&escape)? {
            Answer::Refuted => {
                inputs.into_iter().for_each(|input| self.searched.restrict(input, modest));
                self.status_within(self.tuning.lowering.implicit_bound)
            }
            Answer::Stopped => Some(Status::Incomplete),
            Answer::Satisfied(_) | Answer::TooLarge => None,
        })
    }

    fn refute_weakened(&mut self) -> Result<Option<Status>, SolveError> {
        let Some(weakened) = weakening::weaken(&self.improving(&self.searched)) else {
            return Ok(None);
        };
        Ok(match self.decide(&weakened)? {
            Answer::Refuted => Some(Status::Exhausted),
            Answer::Stopped => Some(Status::Incomplete),
            Answer::Satisfied(_) | Answer::TooLarge => None,
        })
    }

    /// An objective that has come to the end of the integers may still have an optimum beyond it.
    fn find_ray(&mut self) -> Result<Option<Status>, SolveError> {
        let Some(incumbent) = &self.incumbent else { return Ok(None) };
        let steps = ray::directions(self.model, incumbent);
        Ok(match self.decide(&steps)? {
            Answer::Satisfied(step) => {
                ray::is_clear(self.model, &steps, &step).then_some(Status::Unbounded)
            }
            Answer::Stopped => Some(Status::Incomplete),
            Answer::Refuted | Answer::TooLarge => None,
        })
    }

    /// Searches a satisfaction problem over all 64 bits, without reporting its solutions.
    fn decide(&mut self, question: &Model) -> Result<Answer, SolveError> {
        let observer = &mut Muted::new(self.splice.observer, self.splice.latest);
        ask(question, self.options, self.tuning, observer)
    }

    fn doubt(&self) -> String {
        let suspects = Survey::of(&self.improving(&self.searched), Int::LIMIT).suspects;
        let name = suspects.iter().rev().find_map(|&it| self.splice.name(it));
        let example = name.map(|name| format!(", such as `{name}`,")).unwrap_or_default();
        let wanted = match self.splice.has_solution {
            false => "a solution",
            true if self.lists => "another solution",
            true => "a better solution",
        };
        format!(
            "there may be {wanted} in which a variable without bounds{example} is too large for \
             the 64-bit integers"
        )
    }
}
