//! Branching by one of MiniZinc's variable choices and one of its value choices, drawn anew for
//! each run. Before the first solution nothing says which suits the model, so we try many.

use fastrand::Rng;

use super::free::is_endless;
use super::value_choice::decide_int;
use super::variable_choice::{History, Selector};
use crate::engine::{Atom, Engine, Int, State};
use crate::model::{ValueChoice, VariableChoice};

const VARIABLE_CHOICES: [VariableChoice; 3] =
    [VariableChoice::InputOrder, VariableChoice::FirstFail, VariableChoice::Smallest];
const VALUE_CHOICES: [ValueChoice; 4] =
    [ValueChoice::Min, ValueChoice::Max, ValueChoice::Split, ValueChoice::SplitRandom];

pub struct DiverseSearch {
    /// One for each variable choice. The current run uses the first.
    selectors: [Selector<Int>; VARIABLE_CHOICES.len()],
    value_choice: ValueChoice,
    /// True in every other run. Such a run halves the wide integers first, if `splitting` has
    /// begun.
    pub starts_wide: bool,
    rng: Rng,
}

impl DiverseSearch {
    pub fn new(ints: &[Int], engine: &mut Engine, rng: Rng) -> Self {
        // Endless integers are left to activity-based search, which tries them near zero and not at
        // a bound such as 2^62.
        let ints: Vec<Int> =
            ints.iter().copied().filter(|&it| !is_endless(it, &engine.state)).collect();
        let selectors = VARIABLE_CHOICES.map(|choice| Selector::new(ints.clone(), choice, engine));
        Self { selectors, value_choice: ValueChoice::Min, starts_wide: false, rng }
    }

    /// Draws the choices for the next run, and a new order for ties. Call it at the root.
    pub fn draw(&mut self, state: &mut State) {
        self.starts_wide = !self.starts_wide;
        self.rng.shuffle(&mut self.selectors);
        self.selectors[0].shuffle(&mut self.rng, state);
        self.value_choice = VALUE_CHOICES[self.rng.usize(..VALUE_CHOICES.len())];
        // A lean `all_different` only marks taken values as shunned, and little is learnt from
        // trying one. So every other run uses `first_fail` and a random value, which read those
        // marks.
        if state.has_shunning() && self.starts_wide {
            self.selectors.sort_by_key(|it| it.choice != VariableChoice::FirstFail);
            self.value_choice = ValueChoice::Random;
        }
    }

    pub fn next_decision(&mut self, state: &mut State) -> Option<Atom> {
        let &int = self.selectors[0].select(&History::default(), state)?;
        Some(decide_int(int, self.value_choice, state, &mut self.rng))
    }
}
