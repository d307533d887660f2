//! A table of allowed rows as clauses, on which unit propagation is domain consistent.
//!
//! Each row has a **selector**: a literal that is true if the columns equal that row.

use std::ops::Range;

use super::diagram::merged_rows;
use super::encoder::{Encoder, Posted, Sum};
use crate::engine::{Atom, Int, Lit, State, saturate};
use crate::relaxation::Choice;

/// An equation that asks for domain consistency becomes a table if all its variables but the widest
/// have at most 5,000 assignments together. A higher limit gives longer tables, and so more clauses.
const MOST_TABLE_TRIALS: u64 = 5_000;

/// The columns equal one of the rows. This takes selectors or a diagram, whichever needs fewer
/// literals.
pub fn required_table(encoder: &mut Encoder, columns: &[Int], rows: &[i64]) -> Posted {
    let possible = possible_rows(&encoder.engine.state, columns, rows);
    // Two columns need no selectors.
    if columns.len() > 2 && merged_rows(encoder, columns, &possible)? {
        return Ok(());
    }
    select_row(encoder, Lit::TRUE, columns, &possible)
}

/// The rows that the current domains allow, sorted and without repeats.
fn possible_rows<'a>(state: &State, columns: &[Int], rows: &'a [i64]) -> Vec<&'a [i64]> {
    let is_possible =
        |row: &&[i64]| columns.iter().zip(*row).all(|(&int, &value)| state.contains(int, value));
    let mut rows: Vec<&[i64]> = rows.chunks(columns.len()).filter(is_possible).collect();
    rows.sort_unstable();
    rows.dedup();
    rows
}

/// If the condition is true, the columns, of which there is at least one, equal one of the
/// rows, given end to end.
pub fn table(encoder: &mut Encoder, condition: Lit, columns: &[Int], rows: &[i64]) -> Posted {
    let possible = possible_rows(&encoder.engine.state, columns, rows);
    select_row(encoder, condition, columns, &possible)
}

/// A selector implies its row's values, and a value needs the selector of some row that has it.
fn select_row(encoder: &mut Encoder, condition: Lit, columns: &[Int], rows: &[&[i64]]) -> Posted {
    // `cells` has, by column, the literal of each row's value. A value that only one row has can
    // serve as that row's selector, which saves a literal.
    let (mut cells, mut value_counts) = (Vec::<Vec<Lit>>::new(), Vec::new());
    let mut selectors: Vec<Option<Lit>> = vec![None; rows.len()];
    for (column, &int) in columns.iter().enumerate() {
        let mut by_value: Vec<(i64, usize)> = rows.iter().map(|row| row[column]).zip(0..).collect();
        by_value.sort_unstable();
        encoder.within(condition, int, &by_value.iter().map(|cell| cell.0).collect())?;
        let mut lits = vec![Lit::FALSE; rows.len()];
        for group in by_value.chunk_by(|a, b| a.0 == b.0) {
            let lit = encoder.takes(int, group[0].0);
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
        let is_key = |column: usize| condition == Lit::TRUE && value_counts[column] == rows.len();
        if let Some(key) = (0..2).find(|&column| is_key(column)) {
            outline_choice(encoder, &cells[key], 1 - key..2 - key, columns, rows);
        }
        link_supports(encoder, condition, first, second)?;
        return link_supports(encoder, condition, second, first);
    }
    let selectors: Vec<Lit> =
        selectors.into_iter().map(|lit| lit.unwrap_or_else(|| encoder.engine.new_bool())).collect();
    for lits in &cells {
        selectors
            .iter()
            .zip(lits)
            .try_for_each(|(&selector, &lit)| encoder.implication(selector, lit))?;
        link_supports(encoder, condition, lits, &selectors)?;
    }
    if condition == Lit::TRUE {
        outline_choice(encoder, &selectors, 0..columns.len(), columns, rows);
    }
    Ok(())
}

/// Tells the relaxation that exactly one selector is true, and that its row has the values of the
/// `given` columns.
fn outline_choice(
    encoder: &mut Encoder,
    selectors: &[Lit],
    given: Range<usize>,
    columns: &[Int],
    rows: &[&[i64]],
) {
    encoder.outline.choice(given.len() * rows.len(), || {
        let outcome = |at: usize| (columns[at], rows.iter().map(|row| row[at]).collect());
        Choice { selectors: selectors.to_vec(), outcomes: given.map(outcome).collect() }
    });
}

/// If the condition is true, the columns equal none of the rows.
pub fn forbid_rows(encoder: &mut Encoder, condition: Lit, columns: &[Int], rows: &[i64]) -> Posted {
    rows.chunks(columns.len()).try_for_each(|row| {
        let differences = columns.iter().zip(row).map(|(int, &value)| int.differs_from(value));
        encoder.clause(differences.chain([Atom::from(!condition)]))
    })
}

/// `values` and `supports` are by row. If the condition is true, a true literal of `values` needs
/// the support of one of the rows that it is in.
fn link_supports(
    encoder: &mut Encoder,
    condition: Lit,
    values: &[Lit],
    supports: &[Lit],
) -> Posted {
    let mut pairs: Vec<(Lit, Lit)> = values.iter().copied().zip(supports.iter().copied()).collect();
    pairs.sort_unstable();
    pairs.chunk_by(|a, b| a.0 == b.0).try_for_each(|group| match (group, condition) {
        (&[(value, support)], Lit::TRUE) => encoder.implication(value, support),
        _ => encoder.clause(group.iter().map(|pair| pair.1).chain([!group[0].0, !condition])),
    })
}

/// `sum = bound`, as a table of its solutions if it has few enough, and otherwise on bounds.
pub fn equal_on_domains(encoder: &mut Encoder, mut sum: Sum) -> Posted {
    sum.terms.sort_by_key(|term| encoder.size(term.base.into()));
    let columns: Vec<Int> = sum.terms.iter().map(|term| term.base.into()).collect();
    let [tried @ .., solved] = &sum.terms[..] else { return encoder.equal(Lit::TRUE, sum) };
    let trials = tried.iter().map(|term| encoder.size(term.base.into()));
    if tried.len() < 2
        || !encoder.fits_clauses(trials.fold(1, u64::saturating_mul), MOST_TABLE_TRIALS)
    {
        sum.terms.sort_by_key(|term| term.base);
        return encoder.equal(Lit::TRUE, sum);
    }
    let mut partial: Vec<(Vec<i64>, i128)> = vec![(Vec::new(), sum.bound)];
    for term in tried {
        let values = encoder.values(term.base.into());
        let extend = |(row, rest): &(Vec<i64>, i128), value: i64| {
            let rest = rest - i128::from(term.coefficient) * i128::from(value);
            ([&row[..], &[value]].concat(), rest)
        };
        partial = partial.iter().flat_map(|p| values.iter().map(move |&v| extend(p, v))).collect();
    }
    let coefficient = i128::from(solved.coefficient);
    let rows: Vec<i64> = (partial.into_iter())
        .filter(|(_, rest)| rest % coefficient == 0)
        .flat_map(|(row, rest)| row.into_iter().chain([saturate(rest / coefficient)]))
        .collect();
    encoder.outline_equality(Lit::TRUE, &sum);
    table(encoder, Lit::TRUE, &columns, &rows)
}
