//! Clique cuts (Atamtürk, Nemhauser and Savelsbergh, *Conflict Graphs in Solving Integer
//! Programming Problems*).
//!
//! Two literals are in conflict if some row forbids both to be true. Of literals that are all in
//! conflict with each other, at most one is true.

use std::collections::BTreeSet;

use super::aggregation::Side;
use super::inequality::Inequality;
use super::knapsack::{Knapsack, Literal};
use super::recipe::Method;
use super::{EPSILON, Found, LEAST_VIOLATION, Point};
use crate::graph::Bits;
use crate::relaxation::row::Row;

/// A subset of the at most 512 literals that cliques are searched among.
type Set = Bits<8>;

/// The search for the heaviest clique around one literal stops after this many branches. A higher
/// limit misses fewer violated cliques, but the search is exponential.
const MOST_BRANCHES: usize = 50;
/// The search stops once it has found this many cliques, so that one round can't flood the pool.
const MOST_CUTS: usize = 100;

/// Which pairs of literals are in conflict. A row with `n` literals can forbid `n²` pairs, so they
/// are stored as ranges of the row, in space that is linear in its length.
pub struct ConflictGraph {
    /// Each row's literals, sorted by falling weight, one row after another. Within a row, the
    /// literals that are in conflict with a given one are then a prefix.
    literals: Vec<Literal>,
    /// By literal: the ranges of `literals` that it is in conflict with. A range may include the
    /// literal itself, which doesn't count.
    conflicts: Vec<Vec<(usize, usize)>>,
}

impl ConflictGraph {
    pub fn new(rows: &[&Row], bounds: &[(i64, i64)]) -> Self {
        let mut graph =
            Self { literals: Vec::new(), conflicts: vec![Vec::new(); 2 * bounds.len()] };
        let origin = vec![0.0; bounds.len()];
        let sides = rows.iter().flat_map(|row| Side::both(row, &origin));
        for Knapsack { mut items, capacity } in
            sides.filter_map(|it| Knapsack::new(&it.inequality(), bounds))
        {
            items.sort_by_key(|item| -item.1);
            let start = graph.literals.len();
            for (place, &(literal, weight)) in items.iter().enumerate() {
                let rivals = items.partition_point(|other| weight + other.1 > capacity);
                if rivals <= usize::from(place == 0) {
                    break;
                }
                graph.literals.push(literal);
                graph.conflicts[literal.index()].push((start, start + rivals));
            }
        }
        graph
    }

    /// The literals that are in conflict with this one. One that is so in several rows is repeated.
    fn neighbours(
        &self,
        literal: Literal,
        found: &mut Found,
    ) -> impl Iterator<Item = Literal> + use<'_> {
        let ranges = &self.conflicts[literal.index()];
        found.spend(ranges.iter().map(|range| range.1 - range.0).sum());
        let all = ranges.iter().flat_map(|&(start, end)| &self.literals[start..end]);
        all.copied().filter(move |&other| other != literal)
    }

    /// The point's bounds must be those that the graph was made with, or lie within them.
    pub fn separate(&self, point: &Point, found: &mut Found) {
        let support = self.support(point, found);
        let mut places = vec![None; self.conflicts.len()];
        support.iter().enumerate().for_each(|(place, it)| places[it.0.index()] = Some(place));
        let mut adjacent = vec![Set::EMPTY; support.len()];
        let deadline = found.deadline();
        for (place, &(literal, _)) in support.iter().enumerate() {
            if found.ticks < deadline {
                for other in self.neighbours(literal, found).filter_map(|it| places[it.index()]) {
                    adjacent[place].insert(other);
                    adjacent[other].insert(place);
                }
            }
        }

        let values: Vec<f64> = support.iter().map(|it| it.1).collect();
        let mut cliques = BTreeSet::new();
        let deadline = found.deadline();
        for start in 0..support.len() {
            let mut search = Search {
                adjacent: &adjacent,
                values: &values,
                clique: vec![start],
                best: (1.0 + LEAST_VIOLATION, Vec::new()),
                branches: 0,
            };
            search.grow(values[start], adjacent[start], found);
            let mut clique: Vec<Literal> = search.best.1.iter().map(|&it| support[it].0).collect();
            clique.sort_unstable();
            if !clique.is_empty() && cliques.insert(clique.clone()) {
                self.extend(&mut clique, point, deadline, found);
                let terms = clique.iter().map(|literal| (1, literal.operand(point.bounds)));
                found.offer_by(|| Method::Clique, Inequality::new(terms, 1), point);
            }
            if cliques.len() >= MOST_CUTS || found.ticks >= deadline {
                break;
            }
        }
    }

    /// The literals that have a conflict and a positive LP value, the greatest values first.
    fn support(&self, point: &Point, found: &mut Found) -> Vec<(Literal, f64)> {
        found.spend(self.conflicts.len());
        let columns = (0..self.conflicts.len() as u32 / 2).filter(|&it| point.width(it) == 1);
        let literals =
            columns.flat_map(|column| [false, true].map(|is_upper| Literal { column, is_upper }));
        let mut support: Vec<_> = literals
            .filter(|literal| !self.conflicts[literal.index()].is_empty())
            .map(|literal| (literal, point.fraction(literal.operand(point.bounds))))
            .filter(|it| it.1 > EPSILON)
            .collect();
        // Literals at 1 come last. There are many, and they are only in a violated clique if a pair
        // of its literals is violated already.
        let rank = |value: f64| if value > 1.0 - EPSILON { 0.0 } else { value };
        support.sort_by(|a, b| rank(b.1).total_cmp(&rank(a.1)));
        support.truncate(Set::CAPACITY);
        support
    }

    /// Adds literals until the clique is maximal. That doesn't make the cut more violated now, but
    /// it keeps the next LP solution from moving its weight to a literal that the cut leaves out.
    fn extend(&self, clique: &mut Vec<Literal>, point: &Point, deadline: u64, found: &mut Found) {
        let mut candidates: Vec<Literal> = self.neighbours(clique[0], found).collect();
        candidates.sort_unstable();
        candidates.dedup();
        // Skip the columns that have been fixed since the graph was built. A literal is read from
        // its column's bounds, so theirs would now mean something else.
        candidates.retain(|literal| point.width(literal.column) == 1);
        let mut checked = 1;
        while !candidates.is_empty() && found.ticks < deadline {
            if checked == clique.len() {
                clique.extend(candidates.pop());
            }
            let mut is_adjacent = vec![false; candidates.len()];
            for other in self.neighbours(clique[checked], found) {
                if let Ok(place) = candidates.binary_search(&other) {
                    is_adjacent[place] = true;
                }
            }
            let mut is_adjacent = is_adjacent.into_iter();
            candidates.retain(|_| is_adjacent.next() == Some(true));
            checked += 1;
        }
    }
}

/// A branch-and-bound search for the clique with the greatest total LP value. It tries the greatest
/// values first, so its first descent is the greedy clique.
struct Search<'a> {
    adjacent: &'a [Set],
    values: &'a [f64],
    clique: Vec<usize>,
    /// The weight to beat, and the clique that has it, if any.
    best: (f64, Vec<usize>),
    branches: usize,
}

impl Search<'_> {
    fn grow(&mut self, weight: f64, mut candidates: Set, found: &mut Found) {
        if candidates.is_empty() && weight > self.best.0 {
            self.best = (weight, self.clique.clone());
        }
        found.spend(1 + candidates.len());
        let mut reach = weight + candidates.iter().map(|it| self.values[it]).sum::<f64>();
        for next in candidates.iter() {
            if reach <= self.best.0 || self.branches > MOST_BRANCHES {
                return;
            }
            self.clique.push(next);
            self.grow(weight + self.values[next], candidates & self.adjacent[next], found);
            self.clique.pop();
            self.branches += 1;
            candidates.remove(next);
            reach -= self.values[next];
        }
    }
}
