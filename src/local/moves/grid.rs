//! Finds the matrix that the decisions form, such as the nurses and the days of a roster.
//!
//! FlatZinc has no matrices, but its constraints show them: some scopes run along the rows, some along
//! the columns, and a row meets a column in one decision. We take one scope for a row. A scope that
//! crosses it is then a column, one that crosses that a row, and so on. A scope that runs along a
//! known line extends it, and one that fits neither way is passed over.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::scopes::Scopes;
use crate::graph::strong_components;
use crate::structure::flow::Node;

/// The first scope may be no line at all, but a block of several. So scopes of up to 6 different
/// sizes are tried, and the grid with the most decisions wins.
const MOST_TRIES: usize = 6;

pub struct Grid {
    /// By decision: its row and its column. Both are numbered in the order of the model.
    places: Vec<Option<[usize; 2]>>,
    /// Row by row. A cell that the model fixes has no decision.
    cells: Vec<Option<Node>>,
    /// How many rows and columns it has.
    pub size: [usize; 2],
}

/// By decision and axis: the line that it is on, named by the scope that began it.
type Lines = Vec<[Option<u32>; 2]>;

impl Grid {
    pub fn find(scopes: &Scopes) -> Option<Self> {
        let is_line = |&it: &usize| 2 * scopes.all[it].len() <= scopes.of.len();
        let mut firsts = Vec::from_iter((0..scopes.all.len()).filter(is_line));
        firsts.dedup_by_key(|&mut it| scopes.all[it].len());
        let step = firsts.len().div_ceil(MOST_TRIES).max(1);
        let placed =
            |lines: &Lines| lines.iter().filter(|it| it[0].is_some() && it[1].is_some()).count();
        let lines = firsts
            .into_iter()
            .step_by(step)
            .map(|it| grow(it, scopes))
            .min_by_key(|it| usize::MAX - placed(it))?;

        let mut numbers = [HashMap::new(), HashMap::new()];
        let mut number = |axis: usize, line: u32| {
            let next = numbers[axis].len();
            *numbers[axis].entry(line).or_insert(next)
        };
        let places = Vec::from_iter(
            lines.iter().map(|it| it[0].zip(it[1]).map(|(a, b)| [number(0, a), number(1, b)])),
        );
        let size = numbers.map(|it| it.len());
        // A sparse grid is rather an accident of a few scopes that overlap.
        if size[0].min(size[1]) < 2 || size[0] * size[1] > 4 * placed(&lines) {
            return None;
        }
        let mut grid = Self { cells: vec![None; size[0] * size[1]], places, size };
        (0..2).for_each(|axis| grid.sort_lines(axis));
        for (decision, place) in (0..).map(Node).zip(&grid.places) {
            place.inspect(|[row, column]| grid.cells[row * size[1] + column] = Some(decision));
        }
        Some(grid)
    }

    /// A line whose first cell is fixed was met late, and has too high a number. Its other cells show
    /// where it belongs: each comes right after that of the line before.
    fn sort_lines(&mut self, axis: usize) {
        let mut across = vec![Vec::new(); self.size[1 - axis]];
        self.places.iter().flatten().for_each(|place| across[place[1 - axis]].push(place[axis]));
        let mut followers = vec![Vec::new(); self.size[axis]];
        across
            .iter()
            .flat_map(|it| it.windows(2))
            .for_each(|pair| followers[pair[0]].push(pair[1]));
        let ranks = strong_components(followers.len(), |it| followers[it].iter().copied());
        let mut order = Vec::from_iter(0..ranks.len());
        order.sort_by_key(|&line| std::cmp::Reverse(ranks[line]));
        let mut numbers = vec![0; order.len()];
        order.into_iter().enumerate().for_each(|(number, line)| numbers[line] = number);
        self.places.iter_mut().flatten().for_each(|place| place[axis] = numbers[place[axis]]);
    }

    pub fn place(&self, decision: Node) -> Option<[usize; 2]> {
        self.places[decision.index()]
    }

    /// The decision at a place, with one of its coordinates replaced.
    pub fn beside(&self, mut place: [usize; 2], axis: usize, coordinate: usize) -> Option<Node> {
        place[axis] = coordinate;
        self.cells[place[0] * self.size[1] + place[1]]
    }
}

/// The lines that follow from taking one scope for a row.
fn grow(first: usize, scopes: &Scopes) -> Lines {
    let mut lines: Lines = vec![[None; 2]; scopes.of.len()];
    let (mut is_seen, mut taken) = (vec![false; scopes.all.len()], HashSet::new());
    let mut open = VecDeque::from([first as u32]);
    is_seen[first] = true;
    while let Some(number) = open.pop_front() {
        let scope = &scopes.all[number as usize];
        // It fits an axis if it is on at most one line of that, and meets each line of the other once.
        let fit = |axis: usize| {
            let mut own = scope.iter().filter_map(|it| lines[it.index()][axis]);
            let line = own.next().unwrap_or(number);
            let mut met = HashSet::new();
            let meets_once = |it: &Node| {
                let (is_new, other) =
                    (lines[it.index()][axis].is_none(), lines[it.index()][1 - axis]);
                other.is_none_or(|other| {
                    met.insert(other) && !(is_new && taken.contains(&(axis, line, other)))
                })
            };
            (own.all(|it| it == line) && scope.iter().all(meets_once)).then_some((axis, line))
        };
        // If it shares just one decision with what is known, it crosses that decision's line.
        let known =
            |axis: usize| scope.iter().filter(|it| lines[it.index()][axis].is_some()).count();
        let axes = if known(0) > known(1) { [1, 0] } else { [0, 1] };
        let Some((axis, line)) =
            axes.into_iter().find_map(fit).filter(|_| 2 * scope.len() <= lines.len())
        else {
            continue;
        };
        for decision in scope {
            let place = &mut lines[decision.index()];
            if place[axis].replace(line).is_none() {
                taken.extend(
                    place[1 - axis]
                        .into_iter()
                        .flat_map(|it| [(axis, line, it), (1 - axis, it, line)]),
                );
                let others = scopes.of[decision.index()].iter().copied();
                open.extend(
                    others.filter(|&it| !std::mem::replace(&mut is_seen[it as usize], true)),
                );
            }
        }
    }
    lines
}
