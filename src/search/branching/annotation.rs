//! Following a model's search annotation.

use fastrand::Rng;

use super::floats::FloatSearch;
use super::value_choice::{decide_int, decide_set};
use super::variable_choice::{Candidate, History, Selector, SetCandidate};
use crate::engine::{Atom, Cell, Engine, Int, State};
use crate::model::{Branching, Model, SearchStep, ValueChoice, VariableChoice};

enum Step {
    Integers(Selector<Int>, ValueChoice),
    Sets(Selector<SetCandidate>, ValueChoice),
    Floats(FloatSearch),
    /// The values to try, and how many at the front need no decision any more.
    WarmStart(Vec<(Int, i64)>, Cell),
}

pub struct AnnotatedSearch {
    steps: Vec<Step>,
    /// How many steps have nothing left to decide.
    finished: Cell,
    history: History,
    rng: Rng,
}

impl AnnotatedSearch {
    pub fn new(model: &Model, ints: &[Int], engine: &mut Engine, seed: u64) -> Self {
        let history = History::new(model, ints, &engine.state);
        let lower_step = |step: &SearchStep| match step {
            SearchStep::Integers(branching) => {
                let candidates = branching.variables.iter().map(|it| ints[it.index()]).collect();
                let selector = Selector::new(candidates, branching.variable_choice, engine);
                Step::Integers(selector, branching.value_choice)
            }
            SearchStep::Sets(branching) => {
                let candidate = |&set| SetCandidate::new(model.set(set), ints);
                let candidates = branching.variables.iter().map(candidate).collect();
                let selector = Selector::new(candidates, branching.variable_choice, engine);
                Step::Sets(selector, branching.value_choice)
            }
            SearchStep::Floats(branching, precision) => {
                Step::Floats(FloatSearch::new(branching, *precision, model, ints, engine))
            }
            SearchStep::WarmStart(hints) => {
                let hints = hints.iter().map(|&(variable, value)| (ints[variable.index()], value));
                Step::WarmStart(hints.collect(), engine.new_cell(0))
            }
        };
        // The markers of `on_restart`'s `complete()` are tried as false last of all, so that one is
        // true only where the model forces it.
        let markers = SearchStep::Integers(Branching {
            variables: model.search.markers().collect(),
            variable_choice: VariableChoice::InputOrder,
            value_choice: ValueChoice::Min,
        });
        let steps = model.search.steps.iter().chain([&markers]).map(lower_step).collect();
        Self { steps, finished: engine.new_cell(0), history, rng: Rng::with_seed(seed) }
    }

    pub fn branched_ints(&self) -> impl Iterator<Item = Int> {
        let ints_of = |step: &Step| -> Vec<Int> {
            match step {
                Step::Integers(selector, _) => selector.candidates.clone(),
                Step::Sets(selector, _) => {
                    selector.candidates.iter().flat_map(Candidate::parts).collect()
                }
                Step::Floats(search) => search.reals.iter().map(|real| real.int).collect(),
                Step::WarmStart(hints, _) => hints.iter().map(|hint| hint.0).collect(),
            }
        };
        self.steps.iter().flat_map(ints_of)
    }

    /// `None` once the annotation's variables are fixed.
    pub fn next_decision(&mut self, state: &mut State) -> Option<Atom> {
        for index in state.get(self.finished) as usize..self.steps.len() {
            let decision = match &mut self.steps[index] {
                Step::Integers(selector, choice) => (selector.select(&self.history, state))
                    .map(|&int| decide_int(int, *choice, state, &mut self.rng)),
                Step::Sets(selector, choice) => (selector.select(&self.history, state))
                    .map(|set| decide_set(set, *choice, state, &mut self.rng)),
                Step::Floats(search) => search.next_decision(state, &mut self.rng),
                Step::WarmStart(hints, settled) => next_hint(hints, *settled, state),
            };
            if decision.is_some() {
                return decision;
            }
            state.set(self.finished, index as i64 + 1);
        }
        None
    }

    /// Call this right after it has chosen to split a float, with the range that the LP leaves that
    /// float. Returns true if that is within the precision, and the split is withdrawn.
    pub fn settle_float(&self, leeway: f64, state: &mut State) -> bool {
        let step = self.steps.get(state.get(self.finished) as usize);
        matches!(step, Some(Step::Floats(search)) if search.settle(leeway, state))
    }

    pub fn note_conflict(&mut self, engine: &Engine) {
        self.history.note_conflict(engine);
    }

    /// Warm starts are only for finding the first solution. After that, the incumbent is the better
    /// guide.
    pub fn drop_warm_starts(&mut self) {
        for step in &mut self.steps {
            if let Step::WarmStart(hints, _) = step {
                hints.clear();
            }
        }
    }
}

fn next_hint(hints: &[(Int, i64)], settled: Cell, state: &mut State) -> Option<Atom> {
    let is_open =
        |&(int, value): &(Int, i64)| state.fixed(int).is_none() && state.contains(int, value);
    let index = (state.get(settled) as usize..hints.len()).find(|&index| is_open(&hints[index]))?;
    state.set(settled, index as i64);
    Some(hints[index].0.equals(hints[index].1))
}
