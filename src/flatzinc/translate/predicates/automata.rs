//! `regular_nfa` and `cost_mdd`, which are read as deterministic automata.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;

use super::globals::Read;
use super::{Arguments, Cause, Row};
use crate::flatzinc::translate::shapes::{check_rows, paired};
use crate::model::globals::{Automaton, Extensional};
use crate::model::{Condition, Constraint, IntSet, VarId};

/// The sets of states may be exponentially many. Beyond 16 for each state, a table for each step is
/// smaller than the automaton.
const MOST_SETS_PER_STATE: usize = 16;
/// A diagram's automaton has a cell for each node and value.
const MOST_CELLS: u64 = 1 << 26;

pub(super) const ROWS: &[Row] = &[
    Row::Several("lazuli_regular_nfa", 5, regular_nfa),
    Row::Constraint("lazuli_cost_diagram", 6, cost_diagram),
];

/// An automaton that may have several next states. They count from 1.
struct Choices {
    symbols: Box<[i64]>,
    /// For each state, the next states for each symbol.
    transitions: Vec<IntSet>,
    states: i64,
    start: i64,
    accepting: IntSet,
}

impl Choices {
    fn next(&self, state: i64, symbol: usize) -> impl Iterator<Item = i64> {
        self.transitions[(state - 1) as usize * self.symbols.len() + symbol].values()
    }

    /// The subset construction of Rabin and Scott. `None` if it grows too large.
    fn determinised(&self) -> Option<Automaton> {
        let mut sets = vec![BTreeSet::from([self.start])];
        let mut numbers = HashMap::<_, _>::from([(BTreeSet::new(), 0), (sets[0].clone(), 1)]);
        let (mut transitions, mut done) = (Vec::new(), 0);
        while done < sets.len() {
            for symbol in 0..self.symbols.len() {
                let next = sets[done].iter().flat_map(|&it| self.next(it, symbol)).collect();
                transitions.push(*numbers.entry(next).or_insert_with_key(|next| {
                    sets.push(next.clone());
                    sets.len() as i64
                }));
            }
            done += 1;
            (sets.len() <= MOST_SETS_PER_STATE * self.states as usize).then_some(())?;
        }
        let accepts = |set: &BTreeSet<i64>| set.iter().any(|&it| self.accepting.contains(it));
        let accepting = sets.iter().zip(1..).filter(|it| accepts(it.0)).map(|it| it.1).collect();
        Some(Automaton {
            symbols: self.symbols.clone(),
            transitions: transitions.into(),
            start: 1,
            accepting,
        })
    }

    /// A variable for the state after each step.
    fn as_tables(&self, variables: &[VarId], args: &mut Arguments) -> Vec<Constraint> {
        let cells =
            (1..=self.states).flat_map(|from| (0..self.symbols.len()).map(move |it| (from, it)));
        let rows = cells.flat_map(|(from, it)| {
            self.next(from, it).flat_map(move |to| [from, self.symbols[it], to])
        });
        let (rows, mut state) =
            (Arc::from_iter(rows), args.add_variable(IntSet::single(self.start)));
        let mut constraints = Vec::new();
        for &variable in variables {
            let before =
                std::mem::replace(&mut state, args.add_variable(IntSet::range(1, self.states)));
            constraints.push(Constraint::Holds(Condition::Table(
                [before, variable, state].into(),
                rows.clone(),
            )));
        }
        constraints.push(Constraint::Holds(Condition::In(state, self.accepting.clone())));
        constraints
    }
}

fn regular_nfa(args: &mut Arguments) -> Result<Vec<Constraint>, Cause> {
    let (variables, alphabet) = (args.variables(0)?, args.constant_set(1)?);
    let (transitions, start, accepting) =
        (args.constant_sets(2)?, args.int(3)?, args.constant_set(4)?);
    check_rows(transitions.len(), usize::try_from(alphabet.size()).unwrap_or(0))?;
    let states = (transitions.len() as u64 / alphabet.size()) as i64;
    let is_outside =
        |set: &IntSet| set.bounds().is_some_and(|(low, high)| low < 1 || high > states);
    if !(1..=states).contains(&start) || transitions.iter().any(is_outside) {
        return Err(format!("the automaton has only the states 1..{states}"));
    }
    let choices =
        Choices { symbols: alphabet.values().collect(), transitions, states, start, accepting };
    Ok(match choices.determinised() {
        Some(automaton) => vec![
            Extensional::Regular { variables: variables[..].into(), automaton, cost: None }.into(),
        ],
        None => choices.as_tables(&variables, args),
    })
}

/// The nodes are the states, and the final node 0 comes last. Of two parallel edges, the cheaper counts.
fn cost_diagram(args: &mut Arguments) -> Read {
    let (variables, total) = (args.variables(0)?, args.variable(5)?);
    let ends = paired(&args.ints(1)?, &args.ints(3)?)?;
    let edges = paired(&paired(&ends, &args.ints(4)?)?, &args.constant_sets(2)?)?;
    if ends.iter().any(|&(from, to)| from < 1 || to < 0) {
        return Err("edges leave the nodes from 1 on, and may end at 0".into());
    }
    let domains =
        IntSet::from_ranges(variables.iter().flat_map(|&it| args.domain(it).ranges()).copied());
    let used = IntSet::from_ranges(edges.iter().flat_map(|it| it.1.ranges()).copied())
        .intersection(&domains);
    // An automaton has at least one symbol.
    let alphabet = if used.is_empty() { IntSet::single(0) } else { used };
    let last = ends.iter().map(|it| it.0.max(it.1)).max().unwrap_or(1).saturating_add(1);
    let cells = alphabet.size().saturating_mul(last as u64);
    if cells > MOST_CELLS {
        return Err(format!("its nodes times its values are more than {MOST_CELLS}"));
    }
    let symbols: Box<[i64]> = alphabet.values().collect();
    let (mut transitions, mut costs) = (vec![0; cells as usize], vec![0; cells as usize]);
    for (((from, to), cost), label) in edges {
        let to = if to == 0 { last } else { to };
        for value in label.intersection(&alphabet).values() {
            let cell =
                (from - 1) as usize * symbols.len() + symbols.partition_point(|&it| it < value);
            match std::mem::replace(&mut transitions[cell], to) {
                0 => costs[cell] = cost,
                other if other == to => costs[cell] = cost.min(costs[cell]),
                _ => return Err(format!("two edges of node {from} share a value")),
            }
        }
    }
    let automaton = Automaton {
        symbols,
        transitions: transitions.into(),
        start: 1,
        accepting: IntSet::single(last),
    };
    Ok(Extensional::Regular {
        variables: variables[..].into(),
        automaton,
        cost: Some((costs.into(), total)),
    }
    .into())
}
