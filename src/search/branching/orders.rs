//! Branching on the machines' precedence graphs (Grimes and Hebrard, *Solving Variants of the Job Shop
//! Scheduling Problem Through Conflict-Directed Search*).
//!
//! It orders the two tasks that have the least room, for how often they have been in trouble. Once all
//! that are present are in order, it decides whether another is.

use std::rc::Rc;

use crate::engine::{Atom, Engine, Lit, Snapshot};
use crate::propagators::PrecedenceGraph;

/// Each decision looks at every pair, so with more than 20,000 the search would hardly move.
const MOST_PAIRS: usize = 20_000;

pub struct OrderSearch {
    graphs: Vec<Rc<PrecedenceGraph>>,
    /// By machine and task: how many conflicts have followed a decision on it, plus one.
    weights: Vec<Vec<f64>>,
    /// The machine and the tasks of the last decision, and the engine's conflicts at that time.
    last: Option<(usize, [usize; 2], u64)>,
    /// The tasks of one machine that are present, each with the width of its window.
    present: Vec<(usize, f64)>,
}

impl OrderSearch {
    pub fn new(graphs: Vec<Rc<PrecedenceGraph>>) -> Self {
        let weights = graphs.iter().map(|it| vec![1.0; it.tasks.len()]).collect();
        Self { graphs, weights, last: None, present: Vec::new() }
    }

    pub fn applies(&self) -> bool {
        (1..=MOST_PAIRS).contains(&self.graphs.iter().map(|it| it.tasks.len().pow(2) / 2).sum())
    }

    /// `None` once every task is absent or in order.
    pub fn next_decision(&mut self, guide: Option<&Snapshot>, engine: &mut Engine) -> Option<Atom> {
        let (conflicts, state) = (engine.counters.conflicts, &mut engine.state);
        if let Some((machine, tasks, _)) = self.last.take().filter(|it| it.2 < conflicts) {
            tasks.into_iter().for_each(|it| self.weights[machine][it] += 1.0);
        }
        // Orders rank before presences.
        let (mut best, mut lowest) = (None, (true, f64::INFINITY));
        for (machine, (graph, weights)) in self.graphs.iter().zip(&self.weights).enumerate() {
            let mut offer = |rank: (bool, f64), tasks: [usize; 2], lit: Lit| {
                if rank < lowest {
                    (best, lowest) = (Some((machine, tasks, lit)), rank);
                }
            };
            self.present.clear();
            for (a, task) in
                graph.tasks.iter().enumerate().filter(|it| !state.is_false(it.1.present))
            {
                let width = state.upper(task.start).abs_diff(state.lower(task.start)) as f64 + 1.0;
                if !state.is_true(task.present) {
                    offer((true, width / weights[a]), [a, a], task.present);
                    continue;
                }
                for &(b, other) in
                    self.present.iter().filter(|it| state.is_open(graph.arc(a, it.0)))
                {
                    offer(
                        (false, (width + other) / (weights[a] + weights[b])),
                        [a, b],
                        graph.arc(a, b),
                    );
                }
                self.present.push((a, width));
            }
            state.spend(graph.tasks.len() + self.present.len().pow(2) / 8);
        }
        let (machine, tasks, lit) = best?;
        self.last = Some((machine, tasks, conflicts));
        let [a, b] = tasks.map(|it| self.graphs[machine].tasks[it].start);
        let (atom, is_earlier) = (Atom::from(lit), state.lower(a) <= state.lower(b));
        let is_wanted = guide
            .filter(|it| it.decides(atom, state))
            .map_or(is_earlier, |it| it.satisfies(atom, state));
        Some(atom.negated_if(!is_wanted))
    }
}
