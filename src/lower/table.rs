//! A table of allowed rows as clauses, to domain consistency.

use std::ops::Range;
use std::sync::Arc;

use super::{Lowering, Posted};
use crate::engine::{Atom, Int, Lit};
use crate::model::IntSet;
use crate::relaxation::Choice;

impl Lowering<'_> {
    /// The same as [`Lowering::table`], for rows that the model has, and so may share.
    pub(super) fn listed_table(
        &mut self,
        condition: Lit,
        columns: &[Int],
        rows: &Arc<[i64]>,
    ) -> Posted {
        let arity = columns.len();
        if let Some(implicates) = self.implicates_of(arity, rows) {
            return self.post_implicates(condition, columns, &implicates);
        }
        if condition != Lit::TRUE {
            return self.table(condition, columns, rows);
        }
        if self.long_table(columns, rows)? { Ok(()) } else { self.required_table(columns, rows) }
    }

    /// The columns equal one of the rows, by the clauses that need fewer literals.
    pub(super) fn required_table(&mut self, columns: &[Int], rows: &[i64]) -> Posted {
        let possible = self.possible_rows(columns, rows);
        // Two columns need no selectors.
        if columns.len() > 2 && self.merged_rows(columns, &possible)? {
            return Ok(());
        }
        self.select_row(Lit::TRUE, columns, &possible)
    }

    /// Ascending, and each once.
    fn possible_rows<'a>(&self, columns: &[Int], rows: &'a [i64]) -> Vec<&'a [i64]> {
        let state = &self.engine.state;
        let is_possible = |row: &&[i64]| {
            columns.iter().zip(*row).all(|(&int, &value)| state.contains(int, value))
        };
        let mut rows: Vec<&[i64]> = rows.chunks(columns.len()).filter(is_possible).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    /// If the condition is true, the columns, of which there is at least one, equal one of the
    /// rows, given end to end.
    pub(super) fn table(&mut self, condition: Lit, columns: &[Int], rows: &[i64]) -> Posted {
        self.select_row(condition, columns, &self.possible_rows(columns, rows))
    }

    /// Each row has a selector, which implies the row's values; each value needs a selector.
    fn select_row(&mut self, condition: Lit, columns: &[Int], rows: &[&[i64]]) -> Posted {
        // By column: the literal of each row's value. And by row: a literal that only it has.
        let (mut cells, mut value_counts) = (Vec::<Vec<Lit>>::new(), Vec::new());
        let mut selectors: Vec<Option<Lit>> = vec![None; rows.len()];
        for (column, &int) in columns.iter().enumerate() {
            let mut by_value: Vec<(i64, usize)> =
                rows.iter().map(|row| row[column]).zip(0..).collect();
            by_value.sort_unstable();
            self.within(condition, int, &by_value.iter().map(|cell| cell.0).collect())?;
            let mut lits = vec![Lit::FALSE; rows.len()];
            for group in by_value.chunk_by(|a, b| a.0 == b.0) {
                let lit = self.engine.literal(int.equals(group[0].0));
                group.iter().for_each(|&(_, row)| lits[row] = lit);
                if let ([(_, row)], Lit::TRUE) = (group, condition) {
                    selectors[*row].get_or_insert(lit);
                }
            }
            cells.push(lits);
            value_counts.push(by_value.chunk_by(|a, b| a.0 == b.0).count());
        }

        // With two columns, a value's supports are the other column's values.
        if let [first, second] = &cells[..] {
            // Where no two rows share a value of one column, the other is a function of it.
            let is_key =
                |column: usize| condition == Lit::TRUE && value_counts[column] == rows.len();
            if let Some(key) = (0..2).find(|&column| is_key(column)) {
                self.outline_choice(&cells[key], 1 - key..2 - key, columns, rows);
            }
            self.link_supports(condition, first, second)?;
            return self.link_supports(condition, second, first);
        }
        let selectors: Vec<Lit> = selectors
            .into_iter()
            .map(|lit| lit.unwrap_or_else(|| self.engine.new_bool()))
            .collect();
        for lits in &cells {
            selectors
                .iter()
                .zip(lits)
                .try_for_each(|(&selector, &lit)| self.implication(selector, lit))?;
            self.link_supports(condition, lits, &selectors)?;
        }
        if condition == Lit::TRUE {
            self.outline_choice(&selectors, 0..columns.len(), columns, rows);
        }
        Ok(())
    }

    /// Notes that the one true selector's row gives some of the columns their values.
    fn outline_choice(
        &mut self,
        selectors: &[Lit],
        given: Range<usize>,
        columns: &[Int],
        rows: &[&[i64]],
    ) {
        self.outline.choice(given.len() * rows.len(), || {
            let outcome = |at: usize| (columns[at], rows.iter().map(|row| row[at]).collect());
            Choice { selectors: selectors.to_vec(), outcomes: given.map(outcome).collect() }
        });
    }

    /// If the condition is true, the columns equal none of the rows.
    pub(super) fn forbid_rows(&mut self, condition: Lit, columns: &[Int], rows: &[i64]) -> Posted {
        rows.chunks(columns.len()).try_for_each(|row| {
            let differences = columns.iter().zip(row).map(|(int, &value)| int.differs_from(value));
            self.clause(differences.chain([Atom::from(!condition)]))
        })
    }

    /// `int` takes a value that is paired with a true literal.
    pub(super) fn require_support(&mut self, int: Int, mut supports: Vec<(i64, Lit)>) -> Posted {
        supports.sort_unstable();
        self.within(Lit::TRUE, int, &supports.iter().map(|it| it.0).collect::<IntSet>())?;
        supports.chunk_by(|a, b| a.0 == b.0).try_for_each(|group| {
            let lits = group.iter().map(|it| Atom::from(it.1));
            self.clause(lits.chain([int.differs_from(group[0].0)]))
        })
    }

    /// If the condition is true, each true literal of `values` has a true one beside it.
    fn link_supports(&mut self, condition: Lit, values: &[Lit], supports: &[Lit]) -> Posted {
        let mut pairs: Vec<(Lit, Lit)> =
            values.iter().copied().zip(supports.iter().copied()).collect();
        pairs.sort_unstable();
        pairs.chunk_by(|a, b| a.0 == b.0).try_for_each(|group| match (group, condition) {
            (&[(value, support)], Lit::TRUE) => self.implication(value, support),
            _ => self.clause(group.iter().map(|pair| pair.1).chain([!group[0].0, !condition])),
        })
    }
}
