//! The values of all nodes, kept up to date as decisions change.
//!
//! A changed node tells its readers by how much, and they wait in a queue. The queue gives them out in
//! the network's order, so each is computed once, after all its inputs. Most moves are rejected, so
//! every write is logged, and taking a move back is only a matter of restoring the log.

use super::queue::Queue;
use super::{Edge, NONE, Network, Shortcut, Watch};
use crate::structure::flow::{Formula, Node, clamped, operate};

/// In the cell of a maximum or a measure: it has to be computed from all its operands.
const STALE: i64 = i64::MIN;
/// A penalty counts for at most this much, so that no sum of them overflows.
const HIGHEST_PENALTY: i64 = 1 << 40;

/// A point in a move to come back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    log: usize,
    changes: usize,
    touched: usize,
    weighted: f64,
    violation: i64,
}

pub struct State<'a> {
    pub network: &'a Network,
    /// Each node has two, side by side. The second is its value. The first is what that is computed
    /// from: an inner sum, a running count, maximum or total, or a lookup's position. After those come
    /// each extremum's ties, a copy of each measure's operands, and the lists of the lookups that point
    /// to each entry.
    cells: Vec<i64>,
    log: Vec<(u32, i64)>,
    queue: Queue,
    /// The decisions that this move has changed, with their old values.
    changes: Vec<(Node, i64)>,
    /// The penalties that it has changed, with how much they rose.
    touched: Vec<(u32, i64)>,
    /// By penalty.
    pub weights: Vec<f64>,
    /// What the move has added to the weighted sum of the penalties.
    weighted: f64,
    /// Their plain sum.
    violation: i64,
    /// The penalties that were positive before the move, and each one's place in that list.
    violated: Vec<u32>,
    places: Vec<u32>,
    /// A measure that the move is known to leave as it is.
    unchanged: u32,
    /// About one for each link followed or operand read.
    pub work: u64,
}

fn degree(value: i64) -> i64 {
    value.clamp(0, HIGHEST_PENALTY)
}

impl<'a> State<'a> {
    pub fn new(network: &'a Network, decisions: &[i64]) -> Self {
        let mut state = Self {
            network,
            cells: vec![0; network.cells],
            log: Vec::new(),
            queue: Queue::new(network.formulas.len()),
            changes: Vec::new(),
            touched: Vec::new(),
            weights: vec![1.0; network.penalties.len()],
            weighted: 0.0,
            violation: 0,
            violated: Vec::new(),
            places: vec![NONE; network.penalties.len()],
            unchanged: NONE,
            work: 0,
        };
        state.load(decisions);
        state
    }

    /// Starts afresh from these values of the decisions. The weights stay.
    pub fn load(&mut self, decisions: &[i64]) {
        let network = self.network;
        self.cells.fill(0);
        for (node, formula) in (0..).map(Node).zip(&network.formulas) {
            let (cell, extra) = (2 * node.index(), network.wirings[node.index()].cells as usize);
            match formula {
                Formula::Decision => self.cells[cell] = decisions[node.index()],
                Formula::Sum(sum) => self.cells[cell] = sum.inner(|it| self.value(it)),
                Formula::Extremum { .. } | Formula::Lookup { .. } => self.cells[cell] = STALE,
                Formula::Measure(_, operands) => {
                    self.cells[cell] = STALE;
                    (extra..)
                        .zip(operands)
                        .for_each(|(copy, &it)| self.cells[copy] = self.value(it));
                }
                Formula::Arithmetic(..)
                | Formula::Array(_)
                | Formula::Tally(_)
                | Formula::Count { .. } => {}
            }
            let value = self.compute(node.0);
            self.cells[cell + 1] = value;
            for watch in self.watches(node.0) {
                if let Watch::Tally { counts, weight } = *watch
                    && let Some(count) = network.counts[counts as usize].get(value)
                {
                    self.cells[2 * count as usize] += weight;
                }
            }
        }
        self.violation = network.penalties.iter().map(|&it| degree(self.value(it))).sum();
        self.touched = (0..network.penalties.len() as u32).map(|it| (it, 0)).collect();
        self.work += network.size() as u64;
        self.commit();
    }

    /// The value of a node that isn't folded. Only a term of a sum can be.
    #[inline]
    pub fn value(&self, node: Node) -> i64 {
        self.cells[2 * node.index() + 1]
    }

    /// The value of any node.
    #[inline]
    pub fn term(&self, node: Node) -> i64 {
        match self.network.wirings[node.index()].is_folded {
            true => self.network.formula(node).evaluate(&[], |it| self.value(it)),
            false => self.value(node),
        }
    }

    /// A lookup's position, or the inner sum of a node that isn't folded.
    pub fn inner(&self, node: Node) -> i64 {
        self.cells[2 * node.index()]
    }

    /// The values of a measure's `count` operands.
    pub fn operands(&self, measure: Node, count: usize) -> &[i64] {
        &self.cells[self.network.wirings[measure.index()].cells as usize..][..count]
    }

    pub fn decisions(&self) -> impl Iterator<Item = i64> {
        (0..self.network.domains.len() as u32).map(|it| self.value(Node(it)))
    }

    pub fn cost(&self) -> i64 {
        self.network.cost.map_or(0, |it| self.value(it))
    }

    /// How many terms of a maximum or a minimum are at its value.
    pub fn ties(&self, extremum: Node) -> usize {
        self.cells[self.network.wirings[extremum.index()].cells as usize] as usize
    }

    /// The sum of the penalties.
    pub fn violation(&self) -> i64 {
        self.violation
    }

    /// What the move has added to the weighted sum of the penalties.
    pub fn weighted_change(&self) -> f64 {
        self.weighted
    }

    /// The numbers of the penalties that were positive before the move.
    pub fn violated(&self) -> &[u32] {
        &self.violated
    }

    /// The decisions that the move has changed, with their old values.
    pub fn changes(&self) -> &[(Node, i64)] {
        &self.changes
    }

    /// The penalties that the move has raised at some point, and that are positive.
    pub fn broken(&self) -> impl Iterator<Item = Node> + Clone {
        let raised = self.touched.iter().filter(|it| it.1 > 0);
        raised.map(|it| self.network.penalties[it.0 as usize]).filter(|&it| self.value(it) > 0)
    }

    /// Changes a decision. The other nodes follow at the next [`propagate`](Self::propagate).
    #[inline]
    pub fn assign(&mut self, decision: Node, value: i64) {
        let old = self.value(decision);
        if value != old {
            self.changes.push((decision, old));
            self.change(decision.0, old, value);
        }
    }

    /// Promises that the changes up to the next propagation leave a measure as it is.
    pub fn keep(&mut self, measure: Node) {
        self.unchanged = measure.0;
    }

    pub fn propagate(&mut self) {
        while let Some(node) = self.queue.take() {
            let (old, new) = (self.value(Node(node)), self.compute(node));
            self.work += 1;
            if new != old {
                self.change(node, old, new);
            }
        }
        self.unchanged = NONE;
    }

    /// Call it after propagating.
    pub fn mark(&self) -> Mark {
        let Self { weighted, violation, .. } = *self;
        Mark {
            log: self.log.len(),
            changes: self.changes.len(),
            touched: self.touched.len(),
            weighted,
            violation,
        }
    }

    /// Call it after propagating.
    pub fn undo(&mut self, mark: Mark) {
        for &(cell, old) in self.log[mark.log..].iter().rev() {
            self.cells[cell as usize] = old;
        }
        self.log.truncate(mark.log);
        self.changes.truncate(mark.changes);
        self.touched.truncate(mark.touched);
        (self.weighted, self.violation) = (mark.weighted, mark.violation);
    }

    /// Keeps the move, and begins the next. Call it after propagating.
    pub fn commit(&mut self) {
        while let Some((penalty, _)) = self.touched.pop() {
            let (place, node) =
                (self.places[penalty as usize], self.network.penalties[penalty as usize]);
            if place == NONE && self.value(node) > 0 {
                self.places[penalty as usize] = self.violated.len() as u32;
                self.violated.push(penalty);
            } else if place != NONE && self.value(node) <= 0 {
                self.places[self.violated[self.violated.len() - 1] as usize] = place;
                self.places[self.violated.swap_remove(place as usize) as usize] = NONE;
            }
        }
        self.log.clear();
        self.changes.clear();
        self.weighted = 0.0;
    }

    #[inline(always)]
    fn set(&mut self, cell: usize, value: i64) {
        self.log.push((cell as u32, std::mem::replace(&mut self.cells[cell], value)));
    }

    #[inline(always)]
    fn add_to(&mut self, reader: u32, amount: i64) {
        let cell = 2 * reader as usize;
        self.set(cell, self.cells[cell].wrapping_add(amount));
        self.queue.add(reader);
    }

    fn watches(&self, node: u32) -> &'a [Watch] {
        let wirings = &self.network.wirings[node as usize..];
        &self.network.watches[wirings[0].watches as usize..wirings[1].watches as usize]
    }

    /// Gives a node its new value, and tells its readers.
    #[inline(always)]
    fn change(&mut self, node: u32, old: i64, new: i64) {
        let network = self.network;
        let [wiring, next] = &network.wirings[node as usize..node as usize + 2] else {
            unreachable!()
        };
        self.set(2 * node as usize + 1, new);
        if wiring.penalty != NONE {
            let rise = degree(new) - degree(old);
            self.violation += rise;
            self.weighted += rise as f64 * self.weights[wiring.penalty as usize];
            self.touched.push((wiring.penalty, rise));
        }
        let (edges, step) =
            (&network.edges[wiring.edges as usize..next.edges as usize], new.wrapping_sub(old));
        self.work += edges.len() as u64;
        for &Edge { reader, weight } in edges {
            self.add_to(reader, weight.wrapping_mul(step));
        }
        if wiring.shortcuts != next.shortcuts {
            self.take_shortcuts(
                &network.shortcuts[wiring.shortcuts as usize..next.shortcuts as usize],
                old,
                new,
            );
        }
        if wiring.watches != next.watches {
            self.tell_watchers(node, old, new);
        }
    }

    /// If both inputs of a folded node change, each adds its difference in turn.
    fn take_shortcuts(&mut self, shortcuts: &[Shortcut], old: i64, new: i64) {
        self.work += 1 + shortcuts.len() as u64 / 3;
        let (mut reader, mut total) = (NONE, 0_i64);
        for Shortcut { table, own_weight, other_weight, constant, other, edge } in shortcuts {
            let rest = self
                .value(*other)
                .wrapping_mul((*other_weight).into())
                .wrapping_add((*constant).into());
            let entry = |value: i64| {
                table[clamped(
                    value.wrapping_mul((*own_weight).into()).wrapping_add(rest),
                    table.len(),
                )]
            };
            if total != 0 && edge.reader != reader {
                self.add_to(reader, std::mem::take(&mut total));
            }
            reader = edge.reader;
            total =
                total.wrapping_add(edge.weight.wrapping_mul(entry(new).wrapping_sub(entry(old))));
        }
        if total != 0 {
            self.add_to(reader, total);
        }
    }

    fn tell_watchers(&mut self, node: u32, old: i64, new: i64) {
        for watch in self.watches(node) {
            self.work += 2;
            match *watch {
                Watch::Tally { counts, weight } => {
                    let counts = &self.network.counts[counts as usize];
                    counts.get(old).into_iter().for_each(|count| self.add_to(count, -weight));
                    counts.get(new).into_iter().for_each(|count| self.add_to(count, weight));
                }
                Watch::Maximum(reader) => self.tell_extremum(reader, old, new, |a, b| a > b),
                Watch::Minimum(reader) => self.tell_extremum(reader, old, new, |a, b| a < b),
                Watch::Entry(head) => {
                    let mut link = self.cells[head as usize] as usize;
                    while link != 0 {
                        self.queue.add(link as u32);
                        link = self.cells[self.network.wirings[link].cells as usize] as usize;
                    }
                }
                Watch::Operand { measure, position } => {
                    self.tell_measure(measure, position as usize, new)
                }
            }
        }
    }

    /// Only if the last term at the extreme retreats do all terms have to be read.
    fn tell_extremum(&mut self, reader: u32, old: i64, new: i64, beats: impl Fn(i64, i64) -> bool) {
        let (extreme, cell) = (self.inner(Node(reader)), 2 * reader as usize);
        let ties = self.network.wirings[reader as usize].cells as usize;
        if extreme == STALE {
            return;
        }
        if beats(new, extreme) {
            self.set(cell, new);
            self.set(ties, 1);
            self.queue.add(reader);
        } else if new == extreme || old == extreme {
            self.set(ties, self.cells[ties] + if new == extreme { 1 } else { -1 });
            if self.cells[ties] == 0 {
                self.set(cell, STALE);
                self.queue.add(reader);
            }
        }
    }

    fn tell_measure(&mut self, reader: u32, position: usize, new: i64) {
        let (network, node) = (self.network, Node(reader));
        let copy = network.wirings[node.index()].cells as usize + position;
        let Formula::Measure(measure, operands) = network.formula(node) else {
            unreachable!("it watches")
        };
        if reader == self.unchanged {
            return self.set(copy, new);
        }
        let part = |state: &mut Self| {
            let operands = state.operands(node, operands.len());
            let (part, work) = (measure.part(operands, position)?, measure.work(operands));
            state.work += work as u64;
            Some(part)
        };
        let total = self.inner(node);
        let before = if total == STALE { None } else { part(self) };
        self.set(copy, new);
        let change = before.and_then(|before| Some(part(self)?.wrapping_sub(before)));
        self.set(2 * node.index(), change.map_or(STALE, |it| total.wrapping_add(it)));
        self.queue.add(reader);
    }

    #[inline(always)]
    fn compute(&mut self, node: u32) -> i64 {
        match &self.network.wirings[node as usize].outer {
            Some(outer) => outer.apply(self.inner(Node(node))),
            None => self.compute_other(Node(node)),
        }
    }

    fn compute_other(&mut self, node: Node) -> i64 {
        let (network, inner) = (self.network, self.inner(node));
        let fresh = match network.formula(node) {
            &Formula::Arithmetic(operation, [left, right]) => {
                return operate(operation, self.value(left), self.value(right));
            }
            &Formula::Lookup { array, index, first } => {
                let entries = network.formula(array).entries();
                let position = clamped(self.value(index).saturating_sub(first), entries.len());
                if position as i64 != inner {
                    self.point(node, array, position);
                }
                return self.value(entries[position]);
            }
            formula @ Formula::Extremum { terms, .. } if inner == STALE => {
                self.work += terms.len() as u64 / 2;
                let extreme = formula.evaluate(&network.formulas, |it| self.value(it));
                let ties = terms.iter().filter(|&&it| self.value(it) == extreme).count();
                self.set(network.wirings[node.index()].cells as usize, ties as i64);
                extreme
            }
            Formula::Measure(measure, operands) if inner == STALE => {
                let operands = self.operands(node, operands.len());
                let (total, work) = (measure.total(operands), measure.work(operands));
                self.work += work as u64;
                total
            }
            _ => return inner,
        };
        self.set(2 * node.index(), fresh);
        fresh
    }

    /// Moves a lookup to the list of another entry. Its two cells hold the next lookup in the list,
    /// and the cell that points to itself. No lookup is node 0, so that ends a list.
    fn point(&mut self, lookup: Node, array: Node, position: usize) {
        let network = self.network;
        let cells = |node: i64| network.wirings[node as usize].cells as usize;
        let (own, head) = (cells(lookup.0.into()), cells(array.0.into()) + position);
        let link = |state: &mut Self, from: usize, to: i64| {
            state.set(from, to);
            if to != 0 {
                state.set(cells(to) + 1, from as i64);
            }
        };
        if self.inner(lookup) != STALE {
            link(self, self.cells[own + 1] as usize, self.cells[own]);
        }
        link(self, own, self.cells[head]);
        link(self, head, lookup.0.into());
        self.set(2 * lookup.index(), position as i64);
    }
}
