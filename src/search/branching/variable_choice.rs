//! MiniZinc's variable choices. Ties go to the earliest variable.

use std::cmp::Reverse;

use fastrand::Rng;
use hashbrown::HashMap;

use crate::engine::{Base, Cell, Engine, Int, State};
use crate::model::{Model, SearchStep, SetVariable, VariableChoice};

/// The latest observation makes up 25% of a variable's impact. Raising this forgets faster.
const IMPACT_SMOOTHING: f64 = 0.25;

/// Something to branch on. For a set, the "values" are the elements that are still undecided.
pub(super) trait Candidate {
    fn is_open(&self, state: &State) -> bool;
    fn size(&self, state: &State) -> u64;
    fn bounds(&self, state: &State) -> (i64, i64);
    /// The gap between the two smallest values.
    fn regret(&self, state: &State) -> u64;
    /// The integers that it is made of.
    fn parts(&self) -> impl Iterator<Item = Int>;
}

impl Candidate for Int {
    fn is_open(&self, state: &State) -> bool {
        state.fixed(*self).is_none()
    }

    fn size(&self, state: &State) -> u64 {
        state.likely_size(*self)
    }

    fn bounds(&self, state: &State) -> (i64, i64) {
        state.bounds(*self)
    }

    fn regret(&self, state: &State) -> u64 {
        state.values(*self).nth(1).map_or(0, |second| second.abs_diff(state.lower(*self)))
    }

    fn parts(&self) -> impl Iterator<Item = Int> {
        std::iter::once(*self)
    }
}

pub(super) struct SetCandidate {
    members: Vec<(i64, Int)>,
}

impl SetCandidate {
    pub fn new(set: &SetVariable, ints: &[Int]) -> Self {
        Self {
            members: set.members.iter().map(|&(element, it)| (element, ints[it.index()])).collect(),
        }
    }

    pub fn undecided(&self, state: &State) -> impl DoubleEndedIterator<Item = (i64, Int)> {
        self.members.iter().copied().filter(move |(_, member)| member.is_open(state))
    }
}

impl Candidate for SetCandidate {
    fn is_open(&self, state: &State) -> bool {
        self.undecided(state).next().is_some()
    }

    fn size(&self, state: &State) -> u64 {
        self.undecided(state).count() as u64
    }

    fn bounds(&self, state: &State) -> (i64, i64) {
        let element = |member: Option<(i64, Int)>| member.map_or(0, |(element, _)| element);
        (element(self.undecided(state).next()), element(self.undecided(state).next_back()))
    }

    fn regret(&self, state: &State) -> u64 {
        self.undecided(state).nth(1).map_or(0, |second| second.0.abs_diff(self.bounds(state).0))
    }

    fn parts(&self) -> impl Iterator<Item = Int> {
        self.members.iter().map(|member| member.1)
    }
}

#[derive(Clone, Copy, Default)]
struct Degree {
    constraints: u64,
    failures: u64,
}

/// How many constraints and failures each variable is in. It stays empty unless the annotation has
/// a choice that reads it.
#[derive(Default)]
pub(super) struct History {
    degrees: HashMap<Base, Degree>,
}

impl History {
    pub fn new(model: &Model, ints: &[Int], state: &State) -> Self {
        use VariableChoice::{DomWDeg, MostConstrained, Occurrence};
        let asks = |step: &SearchStep| {
            let choice = match step {
                SearchStep::Integers(branching) => branching.variable_choice,
                SearchStep::Sets(branching) => branching.variable_choice,
                SearchStep::Floats(..) | SearchStep::WarmStart(_) => return false,
            };
            matches!(choice, Occurrence | MostConstrained | DomWDeg)
        };
        let mut degrees: HashMap<Base, Degree> = HashMap::new();
        if model.search.steps.iter().any(asks) {
            for constraint in &model.constraints {
                let operands = model.operands(constraint).into_iter().map(|it| ints[it.index()]);
                let open = operands.filter(|int| int.is_open(state));
                let mut bases: Vec<Base> = open.map(|int| int.base.unsigned()).collect();
                bases.sort_unstable();
                bases.dedup();
                bases
                    .into_iter()
                    .for_each(|base| degrees.entry(base).or_default().constraints += 1);
            }
        }
        Self { degrees }
    }

    pub fn note_conflict(&mut self, engine: &Engine) {
        if self.degrees.is_empty() {
            return;
        }
        for &atom in engine.culprits() {
            let base = Base::from(engine.state.resolve(atom));
            self.degrees.entry(base.unsigned()).or_default().failures += 1;
        }
    }

    fn degree(&self, candidate: &impl Candidate) -> Degree {
        let degrees = candidate.parts().filter_map(|int| self.degrees.get(&int.base.unsigned()));
        degrees.fold(Degree::default(), |all, part| Degree {
            constraints: all.constraints.max(part.constraints),
            failures: all.failures + part.failures,
        })
    }
}

/// The latest decision of an impact-based step, until its effect has been measured.
struct Trial {
    candidate: usize,
    level: usize,
    /// The logarithm of the product of the domains' sizes before it.
    space: f64,
}

/// Picks the next variable from a list, by one variable choice.
pub(super) struct Selector<C> {
    pub candidates: Vec<C>,
    pub choice: VariableChoice,
    /// How many candidates at the front are known to be fixed.
    fixed: Cell,
    /// By candidate: the share of the search space that deciding it tends to remove (Refalo,
    /// *Impact-Based Search Strategies for Constraint Programming*). Untried ones come first.
    impacts: Vec<f64>,
    trial: Option<Trial>,
    /// The latest choice, with the engine's epoch at the time. If prompting the lean propagators
    /// narrows that candidate, we stay with it. Choosing again could prompt every candidate in turn
    /// for a single decision.
    latest: Option<(usize, u64)>,
}

impl<C: Candidate> Selector<C> {
    pub fn new(candidates: Vec<C>, choice: VariableChoice, engine: &mut Engine) -> Self {
        let impacts =
            vec![1.0; if choice == VariableChoice::Impact { candidates.len() } else { 0 }];
        Self { candidates, choice, fixed: engine.new_cell(0), impacts, trial: None, latest: None }
    }

    /// Shuffles the candidates, so that ties are broken in a new order. Call it at the root.
    pub fn shuffle(&mut self, rng: &mut Rng, state: &mut State) {
        rng.shuffle(&mut self.candidates);
        state.set(self.fixed, 0);
        self.latest = None;
    }

    /// `None` if all are fixed.
    pub fn select(&mut self, history: &History, state: &mut State) -> Option<&C> {
        if let Some((index, epoch)) = self.latest
            && epoch == state.epoch()
            && self.candidates[index].is_open(state)
        {
            return Some(&self.candidates[index]);
        }
        let mut unknown = state.get(self.fixed) as usize..self.candidates.len();
        let first = unknown.find(|&index| self.candidates[index].is_open(state))?;
        state.set(self.fixed, first as i64);
        if self.choice != VariableChoice::InputOrder {
            state.spend(self.candidates.len() - first);
        }
        let state = &*state;
        let index = match self.choice {
            VariableChoice::InputOrder => first,
            VariableChoice::FirstFail => self.least(state, |_, it| it.size(state)),
            VariableChoice::AntiFirstFail => self.least(state, |_, it| Reverse(it.size(state))),
            VariableChoice::Smallest => self.least(state, |_, it| it.bounds(state).0),
            VariableChoice::Largest => self.least(state, |_, it| Reverse(it.bounds(state).1)),
            VariableChoice::MaxRegret => self.least(state, |_, it| Reverse(it.regret(state))),
            VariableChoice::Occurrence => {
                self.least(state, |_, it| Reverse(history.degree(it).constraints))
            }
            VariableChoice::MostConstrained => {
                self.least(state, |_, it| (it.size(state), Reverse(history.degree(it).constraints)))
            }
            VariableChoice::DomWDeg => self.least(state, |_, it| {
                let Degree { constraints, failures } = history.degree(it);
                it.size(state) as f64 / (constraints + failures) as f64
            }),
            VariableChoice::Impact => self.highest_impact(state),
        };
        self.latest = Some((index, state.epoch()));
        Some(&self.candidates[index])
    }

    fn least<K: PartialOrd>(&self, state: &State, key: impl Fn(usize, &C) -> K) -> usize {
        let first = state.get(self.fixed) as usize;
        let mut best = (first, key(first, &self.candidates[first]));
        for (index, candidate) in self.candidates.iter().enumerate().skip(first + 1) {
            if candidate.is_open(state) {
                let key = key(index, candidate);
                if key < best.1 {
                    best = (index, key);
                }
            }
        }
        best.0
    }

    fn highest_impact(&mut self, state: &State) -> usize {
        let parts = self.candidates.iter().flat_map(Candidate::parts);
        let space: f64 = parts.map(|int| (state.size(int) as f64).ln()).sum();
        if let Some(trial) = self.trial.take() {
            let survived = state.level() > trial.level;
            let impact = if survived { 1.0 - (space - trial.space).exp() } else { 1.0 };
            let average = &mut self.impacts[trial.candidate];
            *average += IMPACT_SMOOTHING * (impact - *average);
        }
        let candidate = self.least(state, |index, _| Reverse(self.impacts[index]));
        self.trial = Some(Trial { candidate, level: state.level(), space });
        candidate
    }
}
