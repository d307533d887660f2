//! `greedy`: a first dive that gives each decision the value which adds least to the cost.
//!
//! Free search knows nothing of a model before its first conflicts, and takes the lowest values. On a
//! tour that is ten times the optimum. This dive builds the nearest neighbour's tour instead, and the
//! engine's propagation keeps it within the constraints.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};

use super::subsolver::{Started, Subsolver};
use crate::engine::{Atom, Int, State};
use crate::model::{VarId, position};
use crate::search::worker::{Outcome, Run, Worker};
use crate::sharing::Stop;
use crate::structure::flow::{Decision, Flow, Meaning, Prices, Tour};

/// A decision with more values is left to free search. It is probably a time or an amount, and all
/// its values would have to be priced.
const MOST_VALUES: u64 = 5_000;
/// A dive ends after this many conflicts. It then mostly undoes one greedy choice after another, and
/// activities do better.
const MOST_CONFLICTS: u64 = 50;
/// It also ends after this many of the shortest turns, which is about two seconds.
const MOST_TURNS: u64 = 500;

struct Greedy<'a> {
    /// There is one dive, which takes this.
    dive: Option<Dive<'a>>,
}

struct Dive<'a> {
    flow: &'a Flow,
    prices: Prices<'a>,
    /// The engine's integer for each variable of the presolved model.
    ints: Vec<Int>,
    /// By decision: whether it has nothing to be chosen by, or is among the `made`.
    is_done: Vec<bool>,
    made: Vec<Made>,
    /// The last decision that was priced, and its value. Choosing none of many Booleans takes one atom
    /// for each, and isn't priced again in between.
    chosen: Option<(usize, i64)>,
    /// By decision: its tour, if it is a successor. By tour and place: that place's decision, if any.
    tours: Vec<Option<usize>>,
    successors: Vec<Vec<Option<usize>>>,
    /// By decision: the lists of different nodes that it is in. A large `all_different` or `circuit`
    /// doesn't remove the values that are taken, so the dive keeps them here, by list.
    lists: Vec<Vec<usize>>,
    taken: HashSet<(usize, i64)>,
}

/// A decision that was found fixed, and has been priced in.
struct Made {
    decision: usize,
    value: i64,
    /// The engine's level at the time, and the prices' mark before it.
    level: usize,
    mark: usize,
    /// All decisions before this one were done.
    first_open: usize,
}

pub(super) fn start<'a>(worker: &mut Worker<'a>) -> Started<'a> {
    let flow = &worker.job().landscape?.flow;
    let prices = Prices::new(flow)?;
    let is_skipped = |it: &Decision| {
        matches!(it.meaning, Meaning::Float(..) | Meaning::Leeway)
            || it.domain.size() > MOST_VALUES
            || !prices.matters(it.node)
    };
    let is_done = Vec::from_iter(flow.decisions.iter().map(is_skipped));
    let numbers = HashMap::<_, _>::from_iter(flow.decisions.iter().map(|it| it.node).zip(0..));
    let decisions =
        |tour: &Tour| Vec::from_iter(tour.successors.iter().map(|it| numbers.get(it).copied()));
    let (successors, mut tours) =
        (Vec::from_iter(flow.tours.iter().map(decisions)), vec![None; is_done.len()]);
    for (tour, decisions) in successors.iter().enumerate() {
        decisions.iter().flatten().for_each(|&it: &usize| tours[it] = Some(tour));
    }
    let (mut lists, mut taken) = (vec![Vec::new(); is_done.len()], HashSet::new());
    for (list, node) in
        flow.distinct.iter().enumerate().flat_map(|(at, it)| it.iter().map(move |it| (at, it)))
    {
        numbers.get(node).into_iter().for_each(|&it| lists[it].push(list));
        taken.extend(flow.formula(*node).constant().map(|value| (list, value)));
    }
    let ints = is_done.contains(&false).then(|| worker.context().ints.to_vec())?;
    let dive = Dive {
        flow,
        prices,
        ints,
        is_done,
        made: Vec::new(),
        chosen: None,
        tours,
        successors,
        lists,
        taken,
    };
    Some(Box::new(Greedy { dive: Some(dive) }))
}

impl Subsolver for Greedy<'_> {
    fn is_ready(&self, _: &Worker) -> bool {
        self.dive.is_some()
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        let Some(dive) = self.dive.take().map(RefCell::new) else { return Ok(()) };
        let deadline = worker.ticks() + MOST_TURNS * worker.job().tuning.ticks_per_turn;
        let choose = |state: &mut State| dive.borrow_mut().choose(state);
        let run = Run { deadline, chooser: Some(&choose), ..Run::plain(&[], MOST_CONFLICTS) };
        let outcome = worker.attempt(run)?;
        worker.note_effect_if(outcome == Outcome::Solved);
        Ok(())
    }
}

impl Dive<'_> {
    /// `None` once all its decisions are made.
    fn choose(&mut self, state: &mut State) -> Option<Atom> {
        while let Some(undone) = self.made.pop_if(|it| it.level > state.level()) {
            self.is_done[undone.decision] = false;
            self.chosen = None;
            self.prices.undo(undone.mark);
            self.lists[undone.decision]
                .iter()
                .for_each(|&it| _ = self.taken.remove(&(it, undone.value)));
        }
        loop {
            let first_open = self.made.last().map_or(0, |it| it.first_open);
            let first_open = (first_open..self.is_done.len()).find(|&it| !self.is_done[it])?;
            let number = self.next_on_tour().unwrap_or(first_open);
            let (decision, cheapest) = (&self.flow.decisions[number], self.cheapest(number, state));
            let value = cheapest.or(decision.domain.nearest(0))?;
            let mut atoms =
                decision.pairs(value).flat_map(|(it, value)| state.fixing(self.int(it), value));
            if let Some(open) = atoms.find(|&atom| cheapest.is_some() && !state.holds(atom)) {
                return Some(open);
            }
            let (level, mark) = (state.level(), self.prices.mark());
            self.prices.decide(decision.node, value);
            self.is_done[number] = true;
            self.taken.extend(self.lists[number].iter().map(|&it| (it, value)));
            self.made.push(Made { decision: number, value, level, mark, first_open });
        }
    }

    /// Of the values that the engine still allows a decision.
    fn cheapest(&mut self, number: usize, state: &mut State) -> Option<i64> {
        let decision = &self.flow.decisions[number];
        let is_allowed = |&value: &i64| {
            decision.pairs(value).all(|(it, value)| state.contains(self.int(it), value))
        };
        if let Some((_, value)) = self.chosen.filter(|it| it.0 == number && is_allowed(&it.1)) {
            state.spend(decision.pairs(value).count());
            return Some(value);
        }
        let rank = |value: i64| {
            let is_taken = self.lists[number].iter().any(|&it| self.taken.contains(&(it, value)));
            ((is_taken, self.closes_tour(number, value)), value)
        };
        let ranked = Vec::from_iter(decision.domain.values().filter(is_allowed).map(rank));
        let best = ranked.iter().map(|it| it.0).min();
        let values = ranked.into_iter().filter(|it| Some(it.0) == best).map(|it| it.1);
        let priced = values.map(|value| (self.prices.price(decision.node, value), value));
        let cheapest = priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1);
        state.spend(decision.domain.size() as usize + std::mem::take(&mut self.prices.work) / 2);
        self.chosen = cheapest.map(|it| (number, it));
        cheapest
    }

    /// The successor of the place that the last decision has led to. Going on from there leaves only
    /// one gap to close at the end, where the model's order would leave many.
    fn next_on_tour(&self) -> Option<usize> {
        let last = self.made.last()?;
        self.leads_to(last.decision, last.value).filter(|&it| !self.is_done[it])
    }

    /// Whether a successor's value leads back to a part of the tour that is made. That comes last.
    fn closes_tour(&self, decision: usize, value: i64) -> bool {
        self.leads_to(decision, value).is_some_and(|it| self.is_done[it])
    }

    /// The first decision on the way from a successor's value, past the successors that are constants.
    fn leads_to(&self, decision: usize, mut value: i64) -> Option<usize> {
        let number = self.tours[decision]?;
        let tour = &self.flow.tours[number];
        for _ in &tour.successors {
            let place = position(value, tour.first, tour.successors.len())?;
            if let Some(decision) = self.successors[number][place] {
                return Some(decision);
            }
            value = self.flow.formula(tour.successors[place]).constant()?;
        }
        None
    }

    fn int(&self, variable: VarId) -> Int {
        self.ints[variable.index()]
    }
}
