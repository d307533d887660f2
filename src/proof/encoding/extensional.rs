//! Constraints that list what they allow: lookups, tables, automata and diagrams.

use std::collections::{BTreeMap, BTreeSet};

use super::blocks::{Pattern, Table};
use super::encoder::{Encoder, vars};
use super::sum::{Lit, Sum, Var};
use crate::model::IntSet;
use crate::model::globals::{Conditional, DiagramEdge, Extensional};

/// One way on from a state: the range of symbols that it reads, the next state, and its cost.
type Transition = ((i64, i64), i64, i64);

impl Encoder<'_> {
    pub fn element(&mut self, index: Var, first: i64, array: &[Var], result: Var) {
        let entries = self.places(index, first, array.len()).into_iter().zip(array.iter().copied());
        let entries = Vec::from_iter(entries.filter(|it| it.0 != Lit::FALSE));
        let first = self.rows.len();
        let Some(values) = Option::<Vec<i64>>::from_iter(entries.iter().map(|it| self.fixed(it.1)))
        else {
            entries.iter().for_each(|&(it, entry)| self.both_ways(it, Sum::from(entry) - result));
            return self.note(first, Pattern::Element { entries, result });
        };
        let (selectors, cells) =
            (entries.iter().map(|it| it.0).collect(), values.iter().map(|&it| (it, it)).collect());
        let table = Table { guard: Lit::TRUE, columns: vec![result], selectors, cells };
        self.select(&table);
        self.note(first, Pattern::Table(table));

        let first = self.rows.len();
        let parts = entries.iter().zip(values).map(|(it, value)| Sum::from(it.0) * value.into());
        self.both_ways(Lit::TRUE, Sum::of(parts) - result);
        self.note(first, Pattern::Redundant);
    }

    /// Under the guard, the columns lie within the cells of one row. Each cell is a range.
    pub fn table(&mut self, guard: Lit, columns: &[Var], cells: Vec<(i64, i64)>) {
        let meets = |(&var, cell): (&Var, &(i64, i64))| {
            cell.0 <= self.bounds(var).1 && self.bounds(var).0 <= cell.1
        };
        let rows = cells.chunks(columns.len()).filter(|row| columns.iter().zip(*row).all(meets));
        let (cells, first) = (Vec::from_iter(rows.flatten().copied()), self.rows.len());
        let selectors = (0..cells.len() / columns.len()).map(|_| self.flag()).collect();
        let table = Table { guard, columns: columns.into(), selectors, cells };
        self.select(&table);
        self.clause(guard, table.selectors.iter().copied());
        self.note(first, Pattern::Table(table));
    }

    fn select(&mut self, Table { columns, selectors, cells, .. }: &Table) {
        for (&selector, row) in selectors.iter().zip(cells.chunks(columns.len())) {
            for (&var, &(low, high)) in columns.iter().zip(row) {
                match low == high {
                    true => self.clause(selector, [self.takes(var, low)]),
                    false => self.confine(selector, var, &IntSet::range(low, high)),
                }
            }
        }
    }

    pub fn extensional(&mut self, constraint: &Extensional) {
        match constraint {
            Extensional::Regular { variables, automaton, cost } => {
                let price = |cell: usize| cost.as_ref().map_or(0, |it| it.0[cell]);
                let leaving = |state| {
                    let steps = (state > 0).then(|| automaton.leaving(state)).into_iter().flatten();
                    steps
                        .map(|(symbol, next, cell)| ((symbol, symbol), next, price(cell)))
                        .collect()
                };
                let (last, paid) = self.walk(&vars(variables), automaton.start, leaving);
                self.confine(Lit::TRUE, last, &automaton.accepting);
                self.at_most(Lit::TRUE, 1, last);
                cost.iter().for_each(|it| self.equal(Lit::TRUE, paid.clone(), it.1));
            }
            Extensional::Diagram { variables, edges } => {
                let mut leaving = BTreeMap::<i64, Vec<Transition>>::new();
                for DiagramEdge { from, label, to } in edges {
                    leaving
                        .entry(*from)
                        .or_default()
                        .extend(label.ranges().iter().map(|&it| (it, *to, 0)));
                }
                let (last, _) = self
                    .walk(&vars(variables), 1, |it| leaving.get(&it).cloned().unwrap_or_default());
                self.clause(Lit::TRUE, [self.takes(last, 0)]);
            }
        }
    }

    /// A table for each step, from a state and a symbol to the next state and the step's cost. Returns
    /// the last state and the total cost.
    fn walk(
        &mut self,
        word: &[Var],
        start: i64,
        leaving: impl Fn(i64) -> Vec<Transition>,
    ) -> (Var, Sum) {
        let (mut state, mut states, mut paid) =
            (self.int(start, start), BTreeSet::from([start]), Sum::default());
        for &symbol in word {
            let steps =
                states.iter().flat_map(|&from| leaving(from).into_iter().map(move |it| (from, it)));
            let steps = Vec::from_iter(steps);
            if !self.has_room(steps.len() as u64, word.len()) {
                break;
            }
            states = steps.iter().map(|(_, step)| step.1).collect();
            let costs = steps.iter().map(|(_, step)| step.2).collect();
            let [next, cost] = [&states, &costs].map(|it: &BTreeSet<i64>| {
                self.int(*it.first().unwrap_or(&0), *it.last().unwrap_or(&0))
            });
            let row = |&(from, (symbols, to, cost)): &(i64, Transition)| {
                [(from, from), symbols, (to, to), (cost, cost)]
            };
            self.table(
                Lit::TRUE,
                &[state, symbol, next, cost],
                steps.iter().flat_map(row).collect(),
            );
            (state, paid) = (next, paid + cost);
        }
        (state, paid)
    }

    pub fn conditional(&mut self, constraint: &Conditional) {
        match constraint {
            // An active Boolean needs a rule whose sources became active before it did.
            Conditional::Activity { active, rules } => {
                let ranks = Vec::from_iter(active.iter().map(|_| self.int(1, active.len() as i64)));
                let mut causes = vec![Vec::new(); active.len()];
                for rule in rules {
                    let sources = rule.sources.iter().map(|&it| self.lit(active[it]));
                    let fires = self.all(Vec::from_iter(sources.chain([self.lit(rule.condition)])));
                    self.clause(fires, [self.lit(active[rule.target])]);
                    let is_cause = self.flag();
                    self.clause(is_cause, [fires]);
                    for &source in &rule.sources {
                        self.at_most(is_cause, Sum::from(ranks[source]) + 1, ranks[rule.target]);
                    }
                    causes[rule.target].push(is_cause);
                }
                active
                    .iter()
                    .zip(causes)
                    .for_each(|(&it, causes)| self.clause(self.lit(it), causes));
            }
            &Conditional::LevelTable { row, column, width, ref levels, level } => {
                let entries = levels.iter().enumerate();
                let cells = entries
                    .flat_map(|(at, &it)| [(at / width) as i64, (at % width) as i64, it.into()]);
                self.table(
                    Lit::TRUE,
                    &vars(&[row, column, level]),
                    cells.map(|it| (it, it)).collect(),
                );
            }
        }
    }
}
