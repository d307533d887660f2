//! Reads the problem and searches, and hands what it finds to the report.

use std::io::Stdout;
use std::mem::ManuallyDrop;
use std::time::Instant;

use super::flags::Flags;
use super::input::{read_known_solution, read_problem, read_text};
use super::printer::{Printer, after_part};
use super::proof::{Certificate, PART_BEFORE_PROOF, prepare_folder};
use super::report::{Delivery, Report};
use crate::cluster::Rank;
use crate::explain::{MiniZinc, Searched, Wanted, explain, price};
use crate::flatzinc::Problem;
use crate::model::{Goal, Model, Objectives};
use crate::search::Options;
use crate::sharing::{Gap, Status, Unobserved};
use crate::solve::{self, Ending};

/// Under a time limit, a search that has a solution ends after this part of the time, to leave the rest for prices.
const PART_BEFORE_PRICING: f64 = 0.8;

pub fn solve(
    flags: &Flags,
    rank: Option<Rank>,
    deadline: Option<Instant>,
    report: &Report<Stdout>,
) -> Ending {
    let folder = flags.proof().map(|it| prepare_folder(it, report)).transpose()?;
    let own_text = || rank.as_ref().map_or_else(|| read_text(flags), |it| Ok(it.text.to_vec()));
    let text = flags.proof().map(|_| own_text()).transpose()?;
    // The process ends with the search, and freeing a large model would only delay that.
    let problem = ManuallyDrop::new(match &rank {
        Some(rank) => problem_of(rank, flags)?,
        None => read_problem(flags, text.as_deref())?,
    });
    let model = &problem.model;
    log::info!(
        "read {} variables and {} constraints",
        model.domains.len(),
        model.constraints.len()
    );
    for name in &problem.ignored_annotations {
        log::warn!("ignoring the annotation `{name}`");
    }
    if flags.skip_symmetric && flags.debug_solution().is_some() {
        return Err("--skip-symmetric may cut off the solution of --debug-solution".into());
    }
    let read_solution = |path| read_known_solution(path, &problem);
    let known_solution = flags.debug_solution().map(read_solution).transpose()?;

    let certificate = |(folder, text)| Certificate::new(folder, text, &problem, report);
    let certificate = folder.zip(text).map(certificate).transpose()?;

    let is_satisfaction = model.goal == Goal::Satisfy && model.objectives.is_none();
    let has_several = model.has_several_answers();
    let wanted = if is_satisfaction {
        flags.solution_limit()
    } else {
        flags.stated_limit().filter(|_| has_several)
    };
    let all_solutions = is_satisfaction && wanted != Some(1);
    if is_satisfaction && flags.optimal_solutions().is_some() {
        log::warn!("-a-o and -n-o need an objective; -a and -n list the solutions of this model");
    }
    let more_optima = if is_satisfaction || has_several { 0 } else { more_optima(flags, model) };
    let options =
        Options { all_solutions, more_optima, known_solution, deadline, ..options(flags, rank) };
    refuse_what_ranks_cannot_share(model, &options)?;
    warn_of_idle_options(&problem, &options);
    // A launcher may kill the first rank at any moment, so that holds nothing back.
    let shows_each = is_satisfaction
        || options.ticket.is_some()
        || (!has_several && wants_each_improvement(flags, model.goal));
    let delivery = if shows_each { Delivery::Now } else { Delivery::IfLast };
    let (problem, options) = (&*problem, &options);
    let printer = &mut Printer::new(problem, report, delivery, wanted, flags.round_limit);
    printer.kept = (flags.sensitivity || certificate.is_some()).then_some(None);
    printer.curfew = match &certificate {
        Some(_) => after_part(PART_BEFORE_PROOF, deadline),
        None => after_part(
            PART_BEFORE_PRICING,
            deadline.filter(|_| flags.sensitivity && model.has_float_objective()),
        ),
    };
    let is_directed = model.search.directs()
        && model.search.hooks.is_empty()
        && !options.free_search
        && options.threads <= 1
        && options.ticket.is_none();
    printer.directed_since = is_directed.then(Instant::now);
    let mut status = solve::solve(model, options, printer).map_err(|error| error.to_string())?;
    (printer.directed_since, printer.curfew) = (None, None);
    // What was found after the last round is no part of a run that repeats.
    report.reserve(None);
    if let Some(certificate) = certificate {
        status = certificate.write(status, options, printer, report)?;
    }
    report.conclude(status);
    if flags.sensitivity && printer.has_solution {
        // The search may have used up the rounds, and the prices are still wanted.
        printer.round_limit = 0;
    }
    let Printer { statistics, reports, has_solution, .. } = *printer;
    let searched = Searched { problem, options, statistics, reports };
    let explained = match printer.kept.take().flatten().filter(|_| flags.sensitivity) {
        Some(solution) if status != Status::Unbounded => {
            price(searched, &solution, report, printer)
        }
        _ if status == Status::Exhausted && !has_solution => {
            let wanted =
                Wanted { core_as_statistic: flags.statistics, conflict: flags.explain_unsat };
            explain(searched, wanted, report, printer)
        }
        _ => Ok(()),
    };
    explained.map_err(|it| it.to_string())?;
    Ok(status)
}

/// The part of a rank other than the first, which hears of all its results and errors.
pub fn assist(flags: &Flags, rank: Rank) {
    let Ok(problem) = problem_of(&rank, flags).map(ManuallyDrop::new) else { return };
    let options = options(flags, Some(rank));
    if refuse_what_ranks_cannot_share(&problem.model, &options).is_ok() {
        solve::solve(&problem.model, &options, &mut Unobserved).ok();
    }
}

fn problem_of(rank: &Rank, flags: &Flags) -> Result<Problem, String> {
    let mut problem = read_problem(flags, Some(&rank.text))?;
    // Ranks can't share a series of searches.
    if matches!(problem.model.objectives, Some(Objectives::Diverse(_))) {
        problem.model.objectives = None;
        problem.ignored_annotations.push("diversity_incremental".into());
    }
    Ok(problem)
}

fn options(flags: &Flags, rank: Option<Rank>) -> Options {
    Options {
        free_search: flags.free_search,
        threads: flags.threads(),
        deterministic: flags.deterministic,
        ticket: rank.and_then(|rank| rank.ticket),
        disabled: flags.disable_strategies.clone(),
        gap: flags.gap(),
        cut_levels: flags.cut_levels(),
        memory_limit: flags.memory_limit(),
        all_solutions: false,
        more_optima: 0,
        deadline: None,
        no_presolve: flags.no_presolve,
        lp: flags.lp,
        seed: flags.seed(),
        forward_cost: flags.forward_cost,
        sbds: flags.sbds,
        no_symmetry_detection: flags.no_symmetry_detection,
        skip_symmetric: flags.skip_symmetric,
        known_solution: None,
    }
}

fn refuse_what_ranks_cannot_share(model: &Model, options: &Options) -> Result<(), String> {
    let reason = match () {
        () if options.ticket.is_none() => return Ok(()),
        () if options.all_solutions || options.more_optima > 0 => {
            "list solutions, since they would repeat each other's"
        }
        () if options.deterministic => "be deterministic, since they don't wait for each other",
        () if model.objectives.is_some() => {
            "share a list of goals, which takes a series of searches"
        }
        () if !model.search.hooks.is_empty() => "share `on_restart`, which directs a single search",
        () => return Ok(()),
    };
    Err(format!("several ranks can't {reason}; use threads on one machine"))
}

fn more_optima(flags: &Flags, model: &Model) -> u64 {
    let asks_minizinc = || MiniZinc::parent()?.optimal_solutions();
    let more = flags.optimal_solutions().or_else(asks_minizinc).map_or(0, |it| it.wrapping_sub(1));
    if more > 0 && (!model.search.hooks.is_empty() || flags.debug_solution().is_some()) {
        log::warn!("only one optimal solution is printed with `on_restart` or --debug-solution");
        return 0;
    }
    more
}

fn wants_each_improvement(flags: &Flags, goal: Goal) -> bool {
    let asks_minizinc = || MiniZinc::parent().is_some_and(|it| it.wants_intermediate_solutions());
    flags.all_solutions || flags.intermediate || (goal == Goal::Satisfy && asks_minizinc())
}

fn warn_of_idle_options(Problem { model, .. }: &Problem, options: &Options) {
    let has_cut_levels = options.cut_levels.is_some();
    if matches!(model.objectives, Some(Objectives::Lexicographic(_) | Objectives::Pareto(_))) {
        if has_cut_levels || options.gap != Gap::default() || options.known_solution.is_some() {
            log::warn!("gaps, cut levels and --debug-solution don't apply to a list of goals");
        }
    } else if has_cut_levels && model.has_float_objective() {
        log::warn!("cut levels don't apply to a float objective");
    } else if has_cut_levels && (model.goal == Goal::Satisfy || !model.search.hooks.is_empty()) {
        log::warn!("cut levels apply only to a model with an objective and without `on_restart`");
    }
}
