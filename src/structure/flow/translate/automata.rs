//! Automata and diagrams, as a chain of states.
//!
//! Each state is looked up from the one before and the letter. A change thus runs along the chain
//! only until the states are the old ones again. A letter that can't be read costs a penalty of its
//! own, and the run goes on as if another letter stood there.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use super::{Translator, nodes};
use crate::model::VarId;
use crate::model::globals::{Automaton, DiagramEdge, Extensional};
use crate::structure::flow::formula::{Outer, Sum};
use crate::structure::flow::patterns::{Machine, Word};

/// A machine's tables, in the form that formulas read.
#[derive(Clone)]
pub(super) struct Runner {
    machine: Arc<Machine>,
    /// These two are laid out like the machine's transitions.
    next: Arc<[i64]>,
    is_rejected: Arc<[i64]>,
    /// By state: the fewest letters that lead to an accepting one, or 1 if none do.
    distances: Arc<[i64]>,
}

impl Translator<'_, '_> {
    pub(super) fn extensional(&mut self, constraint: &Extensional) {
        match constraint {
            Extensional::Regular { variables, automaton, cost } => {
                if !self.afford(automaton.transitions.len() / 4) {
                    return;
                }
                let machine = of_automaton(automaton);
                let costs = cost.as_ref().map(|(costs, _)| by_class(automaton, &machine, costs));
                let cells = self.run(variables, machine);
                if let (Some(costs), Some((_, total))) = (costs.map(Arc::<[i64]>::from), cost) {
                    let paid =
                        cells.into_iter().map(|it| it.then(Outer::Table(Arc::clone(&costs))));
                    let paid = Sum::total(paid.map(|it| self.draft.add(it)));
                    self.draft.equate(*total, paid);
                }
            }
            Extensional::Diagram { variables, edges } => {
                let breakpoints =
                    breakpoints(edges.iter().flat_map(|it| it.label.ranges()).copied());
                let ends = edges.iter().flat_map(|it| [it.from, it.to]).chain([0, 1]);
                let states = BTreeMap::from_iter(BTreeSet::from_iter(ends).into_iter().zip(0..));
                if self.afford(states.len() * breakpoints.len() / 2) {
                    self.run(variables, of_diagram(edges, &states, breakpoints));
                }
            }
        }
    }

    /// Requires that the machine accepts the letters. Returns each step's cell among the transitions.
    fn run(&mut self, letters: &[VarId], mut machine: Machine) -> Vec<Sum> {
        let distances = trim(&mut machine);
        let machine = Arc::new(machine);
        let new = || Runner::new(Arc::clone(&machine), distances);
        let Runner { machine, next, is_rejected, distances } =
            self.machines.entry(Arc::clone(&machine)).or_insert_with(new).clone();
        let (draft, mut cells) = (&mut *self.draft, Vec::new());
        let mut state = draft.constant(machine.start.into());
        for &letter in letters {
            draft.variables[letter.index()].is_counted = true;
            let rank = Outer::Rank(Arc::clone(&machine.breakpoints));
            let class = draft.add(Sum::of(letter, 0).then(rank));
            let cell = Sum::of(class, 0).with(machine.classes() as i64, state);
            draft.penalise(cell.clone().then(Outer::Table(Arc::clone(&is_rejected))));
            state = draft.add(cell.clone().then(Outer::Table(Arc::clone(&next))));
            cells.push(cell);
        }
        draft.penalise(Sum::of(state, 0).then(Outer::Table(distances)));
        draft.words.push(Word { letters: nodes(letters), machine });
        cells
    }
}

impl Runner {
    fn new(machine: Arc<Machine>, distances: Vec<Option<i64>>) -> Self {
        let rows = Vec::from_iter(machine.transitions.chunks(machine.classes()));
        let exits = Vec::from_iter(rows.iter().map(|row| row.iter().flatten().count()));
        let mut next = Vec::new();
        for (row, state) in rows.iter().zip(0..) {
            // The most permissive successor is the least likely to turn one fault into several.
            let substitute = row.iter().flatten().copied().max_by_key(|&it| exits[it as usize]);
            next.extend(row.iter().map(|it| i64::from(it.or(substitute).unwrap_or(state))));
        }
        Self {
            next: next.into(),
            is_rejected: machine.transitions.iter().map(|it| it.is_none().into()).collect(),
            distances: distances.into_iter().map(|it| it.unwrap_or(1)).collect(),
            machine,
        }
    }
}

/// Drops the transitions after which no word is accepted, so that a fault shows where it is made.
/// Returns each state's distance to an accepting one.
fn trim(machine: &mut Machine) -> Vec<Option<i64>> {
    let mut sources = vec![Vec::new(); machine.is_accepting.len()];
    for (cell, target) in machine.transitions.iter().enumerate() {
        target.iter().for_each(|&it| sources[it as usize].push(cell / machine.classes()));
    }
    let mut distances = vec![None; sources.len()];
    let accepting = (0..sources.len()).filter(|&it| machine.is_accepting[it]);
    let mut frontier = VecDeque::from_iter(accepting.map(|it| (it, 0)));
    while let Some((state, distance)) = frontier.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(distance);
            frontier.extend(sources[state].iter().map(|&it| (it, distance + 1)));
        }
    }
    for target in &mut machine.transitions {
        *target = target.filter(|&it| distances[it as usize].is_some());
    }
    distances
}

/// The values at which one of the ranges begins, or has just ended.
fn breakpoints(ranges: impl Iterator<Item = (i64, i64)>) -> Arc<[i64]> {
    let ends = ranges.flat_map(|(low, high)| [low, high.saturating_add(1)]);
    BTreeSet::from_iter(ends).into_iter().collect()
}

/// The automaton's state 0, which rejects, keeps its number and has no transitions.
fn of_automaton(automaton: &Automaton) -> Machine {
    let states = 0..=automaton.state_count() as i64;
    let mut machine = Machine {
        breakpoints: breakpoints(automaton.symbols.iter().map(|&it| (it, it))),
        transitions: Vec::new(),
        start: automaton.start as u32,
        is_accepting: states.map(|it| it > 0 && automaton.accepting.contains(it)).collect(),
    };
    let targets = by_class(automaton, &machine, &automaton.transitions);
    machine.transitions = targets.into_iter().map(|it| Some(it as u32)).collect();
    machine
}

/// Lays out a number for each of the automaton's transitions like the machine's. Other cells get 0.
fn by_class(automaton: &Automaton, machine: &Machine, numbers: &[i64]) -> Vec<i64> {
    let mut cells = vec![0; machine.is_accepting.len() * machine.classes()];
    for (row, state) in numbers.chunks(automaton.symbols.len()).zip(1..) {
        for (&number, &symbol) in row.iter().zip(&automaton.symbols) {
            cells[state * machine.classes() + machine.class(symbol)] = number;
        }
    }
    cells
}

/// `states` numbers the diagram's nodes.
fn of_diagram(
    edges: &[DiagramEdge],
    states: &BTreeMap<i64, u32>,
    breakpoints: Arc<[i64]>,
) -> Machine {
    let mut machine = Machine {
        transitions: vec![None; states.len() * (breakpoints.len() + 1)],
        breakpoints,
        start: states[&1],
        is_accepting: states.keys().map(|&node| node == 0).collect(),
    };
    for edge in edges {
        let row = states[&edge.from] as usize * machine.classes();
        for &(low, high) in edge.label.ranges() {
            let cells = row + machine.class(low)..=row + machine.class(high);
            machine.transitions[cells].fill(Some(states[&edge.to]));
        }
    }
    machine
}
