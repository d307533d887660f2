//! The table of strategies. A new strategy needs its own file and one row here.
//!
//! The flags, the log, the workers' roles, the sharing of time and the tests all read this table.

use std::rc::Rc;

use super::bisection::Bisection;
use super::cores::Cores;
use super::family::Family::{self, *};
use super::neighbourhoods::{self as lns, Ground, Induced, plateau};
use super::subsolver::Started;
use super::{complete, greedy, local, pricing, relaxed, rounding, tree, workloads};
use crate::local::{General, Routing, Scheduling};
use crate::search::worker::{STEPS, Worker};
use crate::sharing::{StrategyId, Technique, Techniques};

/// A strategy that works out one bound and is then done is urgent for about 2 s. At its usual weight, it would
/// need a minute.
const TICKS_TO_FINISH: u64 = 200_000_000;

/// The LP's first dives often find far better solutions than anything else does, so they are urgent too.
const TICKS_OF_FIRST_DIVES: u64 = 3_000_000;

/// The columns are the fields of [`Strategy`]. When two strategies are equally due for a turn, as
/// at the start, the earlier row goes first.
const TABLE: &[Strategy] = &[
    row("annotation", Annotation, [2.5, 1.5], |it, _| complete::annotation(it)),
    row("greedy", Escapes, [16.0, 16.0], |it, _| greedy::start(it)),
    row("stable", Activity, [3.5, 2.0], |it, _| Some(complete::stable(it))),
    // Not a strategy with turns: it changes the others' runs. It has a row so that a user can turn
    // it off.
    row(STEPS, Activity, [0.0, 0.0], |_, _| None),
    Strategy {
        urgent_ticks: TICKS_TO_FINISH,
        ..row("lp-pricing", Bounds, [1.0, 1.0], |it, _| pricing::start(it))
    },
    Strategy {
        urgent_ticks: TICKS_TO_FINISH,
        ..row("workloads", Bounds, [1.0, 1.0], |it, _| workloads::start(it))
    },
    row("orders", Bounds, [0.15, 0.15], |it, _| complete::orders(it)),
    row("cores", Bounds, [1.5, 0.5], |it, _| Cores::start(it)),
    row("bisection", Bounds, [0.3, 0.2], |it, _| Bisection::start(it)),
    row("diverse", Escapes, [1.0, 0.7], |it, _| complete::diverse(it)),
    row("lns-random", Neighbourhoods, [0.5, 0.3], lns::random),
    row("lns-graph", Neighbourhoods, [0.5, 0.3], lns::by_constraints),
    row("lns-value", Neighbourhoods, [0.5, 0.3], lns::by_values),
    row("lns-objective", Neighbourhoods, [0.5, 0.3], lns::by_cost_terms),
    row("lns-schedule", Neighbourhoods, [0.5, 0.3], lns::of_schedule),
    row("lns-routes", Neighbourhoods, [0.5, 0.3], lns::of_routes),
    row("lns-plateau", Escapes, [1.5, 0.5], plateau::start),
    Strategy {
        urgent_ticks: TICKS_OF_FIRST_DIVES,
        ..row("lp-rounding", Lp, [0.2, 6.0], |it, _| rounding::start(it))
    },
    Strategy {
        urgent_ticks: TICKS_OF_FIRST_DIVES,
        ..row("lp-diving", Lp, [0.3, 2.0], |_, _| relaxed::diving())
    },
    row("lp-tree", Lp, [0.3, 60.0], |it, _| tree::start(it)),
    row("lp-branching", Lp, [0.3, 1.0], |it, _| relaxed::branching(it)),
    row("lp-guided", Lp, [0.3, 1.0], |it, _| relaxed::guided(it)),
    row("lns-rens", Lp, [0.2, 0.2], |it, _| Induced::rens(it)),
    row("lns-rins", Lp, [0.2, 1.5], |it, _| Induced::rins(it)),
    row("routes", Local, [1.0, 1.0], |it, _| local::start::<Routing>(it)),
    row("schedules", Local, [1.0, 1.0], |it, _| local::start::<Scheduling>(it)),
    row("local", Local, [0.1, 0.1], |it, _| local::start::<General>(it)),
    #[cfg(test)]
    row("scripted", Escapes, [0.3, 0.3], |it, _| {
        super::proposing::start(it.job().tuning.script?.proposer(), it)
    }),
];

/// Sets a strategy up for one worker, at the root.
type Start = for<'a> fn(&mut Worker<'a>, &Rc<Ground<'a>>) -> Started<'a>;

/// One way to search.
pub struct Strategy {
    /// What the flags and the log call it.
    pub name: &'static str,
    pub family: Family,
    /// Its claim on the worker's time while it makes no progress: first in general, then while the
    /// LP is strong. Ticks are shared in proportion to the weights, and the strategies that can end
    /// in a proof have the highest. Those of local searches only compete with each other.
    pub(super) weights: [f64; 2],
    pub(super) start: Start,
    /// For its first so many ticks, it has a far higher weight.
    pub(super) urgent_ticks: u64,
}

const fn row(name: &'static str, family: Family, weights: [f64; 2], start: Start) -> Strategy {
    Strategy { name, family, weights, start, urgent_ticks: 0 }
}

impl Strategy {
    pub fn all() -> impl Iterator<Item = (StrategyId, &'static Self)> {
        (0..).map(StrategyId).zip(TABLE)
    }

    /// Panics if no row has that name.
    pub fn id(name: &str) -> StrategyId {
        Self::all().find(|it| it.1.name == name).expect("the table has this strategy").0
    }

    pub fn name_of(id: StrategyId) -> Option<&'static str> {
        TABLE.get(usize::from(id.0)).map(|it| it.name)
    }
}

/// The names of some techniques, strategies included, as a list for the log.
pub fn describe(techniques: Techniques) -> String {
    let strategies = Strategy::all().map(|(id, it)| (it.name, Technique::Strategy(id)));
    let all = Technique::NAMED.iter().copied().chain(strategies);
    let names: Vec<_> = all.filter(|it| techniques.contains(it.1)).map(|it| it.0).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}
