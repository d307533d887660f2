//! An assignment that moves, and the best solution that it has passed.

use fastrand::Rng;

use super::arms::{Arms, Kind};
use super::moves::{Layout, Mover};
use super::network::{Network, State};
use crate::structure::flow::{Formula, Node, Outer};

/// Drawing a move and deciding on it takes as long as following 12 links.
const WORK_PER_MOVE: u64 = 12;

pub struct Climber<'a> {
    pub state: State<'a>,
    pub mover: Mover<'a>,
    arms: Arms,
    /// By penalty: the weight at which one wrong term counts as 1. A row in minutes then doesn't drown
    /// out one in shifts.
    pub units: Vec<f64>,
    /// How many moves it has evaluated.
    pub moves: u64,
    /// By decision: the number of the move that last changed it.
    changed_at: Vec<u64>,
    /// The decisions of the best solution, and its cost once there is one.
    pub best: Vec<i64>,
    pub best_cost: Option<i64>,
    /// The decisions that may differ from the best solution's. Copying all at each step of a descent
    /// would take longer than the steps.
    strayed: Vec<Node>,
    has_strayed: Vec<bool>,
}

/// What a move's seed is chosen for.
#[derive(Clone, Copy)]
pub enum Aim {
    Anywhere,
    /// To bring a node down to a value.
    Lower(Node, i64),
}

/// What a move would add.
pub struct Trial {
    pub to_cost: f64,
    pub to_violation: i64,
    /// To the cost and the weighted penalties together.
    pub to_score: f64,
}

fn unit(penalty: Node, network: &Network) -> f64 {
    match network.formula(penalty) {
        Formula::Sum(sum)
            if matches!(sum.outer, Outer::Positive | Outer::Outside(_))
                && !sum.terms.is_empty() =>
        {
            sum.terms.len() as f64
                / sum.terms.iter().map(|term| term.0.unsigned_abs() as f64).sum::<f64>()
        }
        _ => 1.0,
    }
}

impl<'a> Climber<'a> {
    /// The network must have a decision. It draws a first value for each that has none in `given`,
    /// which may be empty.
    pub fn new(network: &'a Network, layout: &'a Layout, given: &[Option<i64>], rng: Rng) -> Self {
        let (mut mover, count) = (Mover::new(network, layout, rng), network.domains.len());
        let mut best = mover.first_values();
        best.iter_mut().zip(given).for_each(|(value, given)| *value = given.unwrap_or(*value));
        let mut state = State::new(network, &best);
        let units = Vec::from_iter(network.penalties.iter().map(|&it| unit(it, network)));
        state.weights.clone_from(&units);
        let mut climber = Self {
            arms: Arms::new(&mover.operators(), !units.is_empty()),
            state,
            mover,
            units,
            moves: 0,
            changed_at: vec![0; count],
            best,
            best_cost: None,
            strayed: Vec::new(),
            has_strayed: vec![false; count],
        };
        climber.note_if_best();
        climber
    }

    /// Takes a solution from elsewhere for the best. The state stays where it is.
    pub fn adopt(&mut self, decisions: Vec<i64>, cost: i64) {
        (self.best, self.best_cost) = (decisions, Some(cost));
        self.note_all_strayed();
    }

    pub fn jump_to(&mut self, decisions: &[i64]) {
        self.state.load(decisions);
        self.note_all_strayed();
        self.note_if_best();
    }

    /// A random penalty among those that are positive.
    pub fn violated(&mut self) -> Option<(usize, Aim)> {
        let penalty = *self.mover.rng.choice(self.state.violated())? as usize;
        Some((penalty, Aim::Lower(self.state.network.penalties[penalty], 0)))
    }

    /// Tries a move, and keeps it if the score rises by at most the threshold. `None` if the draw
    /// came to no move.
    pub fn try_move(&mut self, aim: Aim, threshold: f64) -> Option<Trial> {
        let Self { state, mover, arms, .. } = self;
        let (mark, started, score) = (state.mark(), state.work, mover.score(state));
        let (cost, violation, arm) =
            (mover.cost(state), state.violation(), arms.draw(&mut mover.rng));
        let Kind { operator, is_chain } = arms.kind(arm);
        state.work += WORK_PER_MOVE;
        let seed = match aim {
            Aim::Anywhere => mover.random_seed(state),
            Aim::Lower(node, goal) => mover.seed_for(node, goal, state),
        };
        if seed.and_then(|seed| mover.make(operator, seed, state)).is_none() {
            arms.note(arm, state.work - started, 0.0);
            return None;
        }
        if is_chain {
            mover.repair(operator, score + threshold, state);
        }
        let (to_cost, to_violation) = (mover.cost(state) - cost, state.violation() - violation);
        let (trial, work) = (
            Trial { to_cost, to_violation, to_score: mover.score(state) - score },
            state.work - started,
        );
        self.moves += 1;
        let mut reward = 0;
        if trial.to_score <= threshold {
            reward = self.keep_move();
        } else {
            self.state.undo(mark);
        }
        self.arms.note(arm, work, reward as f64);
        Some(trial)
    }

    /// Returns for how many moves the stillest of the changed decisions had stood still.
    fn keep_move(&mut self) -> u64 {
        let mut longest = 0;
        for &(decision, _) in self.state.changes() {
            longest = longest.max(
                self.moves - std::mem::replace(&mut self.changed_at[decision.index()], self.moves),
            );
            if !std::mem::replace(&mut self.has_strayed[decision.index()], true) {
                self.strayed.push(decision);
            }
        }
        self.state.commit();
        self.note_if_best();
        longest
    }

    fn note_if_best(&mut self) {
        if self.state.violation() == 0 && self.best_cost.is_none_or(|best| self.state.cost() < best)
        {
            self.best_cost = Some(self.state.cost());
            for decision in self.strayed.drain(..) {
                self.best[decision.index()] = self.state.value(decision);
                self.has_strayed[decision.index()] = false;
            }
        }
    }

    fn note_all_strayed(&mut self) {
        self.strayed = (0..self.best.len() as u32).map(Node).collect();
        self.has_strayed.fill(true);
    }
}
