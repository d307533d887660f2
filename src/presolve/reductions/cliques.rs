//! Merges rows that each let at most one of some literals be true.
//!
//! `a + b ≤ 1`, `b + c ≤ 1` and `a + c ≤ 1` let the LP give each a half. `a + b + c ≤ 1` doesn't, and is one
//! row in place of three.

use super::matrix::{Fate, Kind, Matrix, Row};
use crate::model::VarId;

/// It stops after this many steps for each literal of the cliques.
const STEPS_PER_LITERAL: usize = 100;

/// A literal is twice its variable's number, and one more if it is negated.
struct Clique {
    row: usize,
    literals: Vec<usize>,
}

fn literals(row: &Row, matrix: &Matrix) -> Option<Vec<usize>> {
    let is_literal = |it: &(f64, VarId)| it.0.abs() == 1.0 && matrix.is_boolean(it.1);
    let negations = row.terms.iter().filter(|it| it.0 < 0.0).count() as f64;
    let is_clique = row.kind != Kind::Float
        && row.fate == Fate::Kept
        && row.terms.len() > 1
        && row.bound == 1.0 - negations;
    (is_clique && row.terms.iter().all(is_literal))
        .then(|| row.terms.iter().map(|it| 2 * it.1.index() + usize::from(it.0 < 0.0)).collect())
}

/// Returns how many rows are gone.
pub fn merge(matrix: &mut Matrix) -> usize {
    let clique = |(row, it): (usize, &Row)| Some(Clique { row, literals: literals(it, matrix)? });
    let mut cliques = Vec::from_iter(matrix.rows.iter().enumerate().filter_map(clique));
    cliques.sort_by_key(|it| std::cmp::Reverse(it.literals.len()));
    let mut holders = vec![Vec::new(); 2 * matrix.columns.len()];
    for (number, clique) in cliques.iter().enumerate() {
        clique.literals.iter().for_each(|&it| holders[it].push(number));
    }
    let most_steps = STEPS_PER_LITERAL * cliques.iter().map(|it| it.literals.len()).sum::<usize>();
    let (mut steps, mut dropped, mut marks, mut mark) = (0, 0, vec![0; holders.len()], 0);
    let neighbours =
        |literal: usize| holders[literal].iter().flat_map(|&it| &cliques[it].literals).copied();
    for clique in &cliques {
        if matrix.rows[clique.row].fate != Fate::Kept || steps > most_steps {
            continue;
        }
        let mut members = clique.literals.clone();
        let is_extensible = !matrix.rows[clique.row].is_equation;
        let mut candidates = Vec::from_iter(neighbours(members[0]).filter(|_| is_extensible));
        candidates.sort_unstable();
        candidates.dedup();
        let mut checked = 0;
        while !candidates.is_empty() && steps <= most_steps {
            if checked == members.len() {
                members.extend(candidates.pop());
            }
            mark += 1;
            neighbours(members[checked]).for_each(|it| (marks[it], steps) = (mark, steps + 1));
            candidates.retain(|&it| marks[it] == mark && it / 2 != members[checked] / 2);
            checked += 1;
        }
        mark += 1;
        members.iter().for_each(|&it| marks[it] = mark);
        let before = dropped;
        for other in members.iter().flat_map(|&it| &holders[it]).map(|&it| &cliques[it]) {
            let row = &mut matrix.rows[other.row];
            steps += 1;
            if other.row != clique.row
                && row.fate == Fate::Kept
                && !row.is_equation
                && other.literals.iter().all(|&it| marks[it] == mark)
            {
                (row.fate, dropped) = (Fate::Dropped, dropped + 1);
            }
        }
        if dropped > before && members.len() > clique.literals.len() {
            members.sort_unstable();
            let row = &mut matrix.rows[clique.row];
            row.terms = members
                .iter()
                .map(|it| (if it % 2 == 0 { 1.0 } else { -1.0 }, VarId::new(it / 2)))
                .collect();
            (row.kind, row.bound) =
                (Kind::Integer, 1.0 - members.iter().filter(|&it| it % 2 == 1).count() as f64);
            matrix.note_change(clique.row);
        }
    }
    dropped
}
