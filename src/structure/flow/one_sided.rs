//! Variables that are only bounded from one side, and take the cheapest value that is left.
//!
//! `late ≥ finish − due` and `late ≥ 0`, with a cost on `late`, mean `late = max(0, finish − due)`.
//! That is right if nothing else would rather have `late` higher. So we work out which way each node
//! is **pushed**, by the cost and by the constraints, backwards through the formulas. A variable that
//! the cost pushes down, and that only rows push up, **claims** those rows as its definition. Their
//! other terms then feel the cost in turn.
//!
//! The Boolean of a half reification is the same thing: its row is all that keeps it from being true.

use std::cell::Cell;
use std::collections::VecDeque;

use hashbrown::HashSet;

use super::draft::{Draft, Row, Source};
use super::formula::{Formula, Node, Outer, Sum};
use crate::graph::strong_components;
use crate::model::Operation;

/// The directions that a node is pushed in, as bits.
type Push = u8;
const DOWN: Push = 1;
const UP: Push = 2;
const BOTH: Push = DOWN | UP;

/// A variable without a bound of its own starts from here, which leaves room for the sums.
const FARTHEST: i64 = 1 << 40;

fn opposite(push: Push) -> Push {
    ((push & DOWN) << 1) | ((push & UP) >> 1)
}

/// The push on a term, given that on its sum.
fn along(weight: i64, push: Push) -> Push {
    if weight > 0 { push } else { opposite(push) }
}

struct Claim {
    variable: Node,
    /// The way that it goes until its rows stop it.
    push: Push,
    rows: Vec<usize>,
}

struct Claiming<'a> {
    draft: &'a Draft<'a>,
    /// By variable: the rows that have it, other than plain equations, and how each pushes it.
    rows_of: Vec<Vec<(usize, Push)>>,
    /// By node: the pushes from everything but those rows.
    pushes: Vec<Push>,
    /// By node: the pushes from the cost alone.
    from_cost: Vec<Push>,
    /// These two are by row. The second is the term that last kept a variable from claiming it, where
    /// the next search begins. Starting each from the front would be quadratic in a long knapsack.
    is_claimed: Vec<bool>,
    blockers: Vec<Cell<usize>>,
}

/// Defines the one-sided variables, and drops the rows that their definitions keep true.
pub fn define_by_bounds(draft: &mut Draft) {
    // The starts of tasks on a machine each bound the others, so none of them can be computed.
    let mut is_barred = in_disjunctions(draft);
    let mut claims = Claiming::new(draft).claim_all(&is_barred);
    let is_on_cycle = on_cycles(draft, &claims);
    if claims.iter().any(|claim| is_on_cycle[claim.variable.index()]) {
        is_barred.iter_mut().zip(is_on_cycle).for_each(|it| *it.0 |= it.1);
        claims = Claiming::new(draft).claim_all(&is_barred);
    }
    for claim in claims {
        define(&claim, draft);
    }
}

/// By node: whether conditional rows put it both before and after another variable, as with a big M.
fn in_disjunctions(draft: &Draft) -> Vec<bool> {
    let order = |row: &Row| {
        let (booleans, wide): (Vec<(i64, Node)>, Vec<_>) =
            row.sum.terms.iter().partition(|it| draft.range(it.1).width() == 1);
        let ([(1, earlier), (-1, later)] | [(-1, later), (1, earlier)]) = wide[..] else {
            return None;
        };
        (!booleans.is_empty() || row.guard.is_some()).then_some([earlier, later])
    };
    let orders = HashSet::<[Node; 2]>::from_iter(
        draft.rows.iter().filter(|it| !it.is_equation && it.sum.terms.len() <= 5).filter_map(order),
    );
    let mut is_in = vec![false; draft.formulas.len()];
    orders
        .iter()
        .filter(|[a, b]| orders.contains(&[*b, *a]))
        .for_each(|it| is_in[it[0].index()] = true);
    is_in
}

/// A row's operand at a position, with the way that the row pushes it. The guard comes after the terms.
fn push_of(row: &Row, position: usize) -> Option<(Node, Push)> {
    let push = if row.is_equation { BOTH } else { DOWN };
    let guard = row.guard.map(|it| (it.variable.into(), if it.negated { UP } else { DOWN }));
    row.sum.terms.get(position).map(|&(weight, node)| (node, along(weight, push))).or(guard)
}

fn pushes_of(row: &Row) -> impl Iterator<Item = (Node, Push)> {
    (0..=row.sum.terms.len()).filter_map(|it| push_of(row, it))
}

/// Adds a push to a node and to all that it is computed from. Calls `reach` with each free variable
/// that gets a new one.
fn spread(node: Node, push: Push, pushes: &mut [Push], draft: &Draft, mut reach: impl FnMut(Node)) {
    let mut open = vec![(node, push)];
    while let Some((node, push)) = open.pop() {
        let push = push & !pushes[node.index()];
        if push == 0 {
            continue;
        }
        pushes[node.index()] |= push;
        match draft.formula(node) {
            Formula::Decision if draft.is_free(node) => reach(node),
            Formula::Sum(Sum { terms, outer, .. }) => {
                let push = match outer {
                    Outer::Identity | Outer::Positive | Outer::Steps(_) => push,
                    Outer::By(Operation::Divide, 1..) => push,
                    Outer::IsAtMostZero => opposite(push),
                    _ => BOTH,
                };
                open.extend(terms.iter().map(|&(weight, node)| (node, along(weight, push))));
            }
            &Formula::Arithmetic(Operation::Times, [a, b]) => {
                let beside = |other: Node| if draft.range(other).low >= 0 { push } else { BOTH };
                open.extend([(a, beside(b)), (b, beside(a))]);
            }
            &Formula::Lookup { array, index, .. } => open.extend([(array, push), (index, BOTH)]),
            formula @ (Formula::Extremum { .. } | Formula::Array(_)) => {
                open.extend(formula.inputs().map(|it| (it, push)));
            }
            formula => open.extend(formula.inputs().map(|it| (it, BOTH))),
        }
    }
}

impl<'a> Claiming<'a> {
    fn new(draft: &'a Draft<'a>) -> Self {
        let mut rows_of = vec![Vec::new(); draft.variables.len()];
        let mut pushes = vec![0; draft.formulas.len()];
        let mut push = |node: Node, push: Push| spread(node, push, &mut pushes, draft, |_| ());
        for (number, row) in draft.rows.iter().enumerate() {
            for (node, way) in pushes_of(row) {
                match draft.is_free(node) && !row.is_plain_equation() {
                    true => rows_of[node.index()].push((number, way)),
                    false => push(node, way),
                }
            }
        }
        draft.penalties.iter().for_each(|&penalty| push(penalty, DOWN));
        for variable in draft.model.variables().filter(|&it| !draft.formula(it).is_decision()) {
            if Some(variable) == draft.model.goal.objective() {
                push(variable.into(), along(draft.model.goal.sign(), DOWN));
                continue;
            }
            // The domain of a defined variable is a constraint too, as in `load in 0..capacity`.
            let (allowed, possible) =
                (draft.range(variable), draft.formula(variable).range(&draft.ranges));
            let has_row = draft.variables[variable.index()].has_floor_row;
            push(variable.into(), if possible.high > allowed.high { DOWN } else { 0 });
            push(variable.into(), if possible.low < allowed.low && !has_row { UP } else { 0 });
        }
        let (from_cost, is_claimed) = (vec![0; pushes.len()], vec![false; draft.rows.len()]);
        let blockers = vec![Cell::new(0); draft.rows.len()];
        Self { draft, rows_of, pushes, from_cost, is_claimed, blockers }
    }

    /// The variables that `is_barred` has true for may claim only as guards.
    fn claim_all(mut self, is_barred: &[bool]) -> Vec<Claim> {
        let (draft, mut claims, mut reached) = (self.draft, Vec::new(), VecDeque::new());
        let mut has_claimed = vec![false; draft.variables.len()];
        let goal = draft.model.goal;
        let mut sources =
            Vec::from_iter(goal.objective().map(|it| (it.into(), along(goal.sign(), DOWN))));
        loop {
            for (node, push) in sources.drain(..) {
                spread(node, push, &mut self.from_cost, draft, |it| reached.push_back(it));
            }
            let Some(variable) = reached.pop_front() else { break };
            let push = self.from_cost[variable.index()];
            if !is_barred[variable.index()]
                && !has_claimed[variable.index()]
                && let Some(claim) =
                    self.claim(variable, push, |this, row| this.outranks_rivals(variable, row))
            {
                let operands = claim.rows.iter().flat_map(|&row| pushes_of(&draft.rows[row]));
                sources.extend(operands.filter(|it| it.0 != variable));
                has_claimed[variable.index()] = true;
                claims.push(claim);
            }
        }
        for guard in draft.rows.iter().filter_map(|row| row.guard) {
            let (variable, push) =
                (Node::from(guard.variable), if guard.negated { DOWN } else { UP });
            if draft.is_free(variable)
                && !std::mem::replace(&mut has_claimed[variable.index()], true)
            {
                claims.extend(
                    self.claim(variable, push, |_, row| draft.rows[row].guard == Some(guard)),
                );
            }
        }
        claims
    }

    /// Takes all rows that oppose the push, if nothing else does and it `may_take` each.
    fn claim(
        &mut self,
        variable: Node,
        push: Push,
        may_take: impl Fn(&Self, usize) -> bool,
    ) -> Option<Claim> {
        let opposing =
            self.rows_of[variable.index()].iter().filter(|it| it.1 & opposite(push) != 0);
        let rows = Vec::from_iter(opposing.map(|it| it.0));
        // A row that has it as its guard and as a term would define it by itself.
        let has_it_twice = |row: &Row| {
            row.guard.is_some_and(|it| Node::from(it.variable) == variable)
                && row.sum.terms.iter().any(|it| it.1 == variable)
        };
        let may_take = |row: usize| !has_it_twice(&self.draft.rows[row]) && may_take(self, row);
        let is_clear = self.is_unopposed(variable, push)
            && !rows.is_empty()
            && rows.iter().all(|&row| !self.is_claimed[row] && may_take(row));
        is_clear.then(|| {
            rows.iter().for_each(|&row| self.is_claimed[row] = true);
            Claim { variable, push, rows }
        })
    }

    /// Whether only rows can stop a free variable from following the push, to any value in its range.
    fn is_unopposed(&self, variable: Node, push: Push) -> bool {
        push != BOTH
            && self.draft.is_free(variable)
            && self.pushes[variable.index()] & opposite(push) == 0
            && self.draft.model.domains[variable.index()].ranges().len() == 1
    }

    /// In a row of a set cover any column could be the one that gives way, and singling one out would
    /// hide it from the search. A true slack is much wider than its rivals, or in no other row.
    fn outranks_rivals(&self, variable: Node, number: usize) -> bool {
        let (row, blocker) = (&self.draft.rows[number], &self.blockers[number]);
        let weight = |node: Node| {
            row.sum.terms.binary_search_by_key(&node, |it| it.1).map(|at| row.sum.terms[at].0)
        };
        let swing = |node: Node| {
            weight(node).map_or(1, i64::unsigned_abs).saturating_mul(self.draft.range(node).width())
        };
        let is_lone = |node: Node| self.rows_of[node.index()].len() == 1;
        let is_rival = |&(node, push): &(Node, Push)| {
            let from_cost = self.from_cost[node.index()];
            node != variable
                && from_cost & opposite(push) != 0
                && self.is_unopposed(node, from_cost)
        };
        let outranks = |rival: Node| {
            swing(variable) / 2 >= swing(rival) || (is_lone(variable) && !is_lone(rival))
        };
        let count = row.sum.terms.len() + usize::from(row.guard.is_some());
        let mut positions = (blocker.get()..count).chain(0..blocker.get());
        let blocks =
            |&at: &usize| push_of(row, at).is_some_and(|it| is_rival(&it) && !outranks(it.0));
        positions.find(blocks).inspect(|&at| blocker.set(at)).is_none()
    }
}

/// By node: whether it would lie on a cycle, if the claims became definitions.
fn on_cycles(draft: &Draft, claims: &[Claim]) -> Vec<bool> {
    let mut rows_of: Vec<&[usize]> = vec![&[]; draft.formulas.len()];
    claims.iter().for_each(|claim| rows_of[claim.variable.index()] = &claim.rows);
    let inputs = |node: usize| {
        let bounding =
            rows_of[node].iter().flat_map(|&row| pushes_of(&draft.rows[row])).map(|it| it.0);
        draft.formulas[node].inputs().chain(bounding).map(Node::index)
    };
    let (components, mut sizes) =
        (strong_components(rows_of.len(), inputs), vec![0; rows_of.len()]);
    components.iter().for_each(|&it| sizes[it] += 1);
    components.iter().map(|&it| sizes[it] > 1).collect()
}

/// The variable is its own bound, moved by the largest number of steps that a row needs.
fn define(&Claim { variable, push, ref rows }: &Claim, draft: &mut Draft) {
    let (range, sign) = (draft.range(variable), if push == DOWN { 1 } else { -1 });
    let bound = if push == DOWN { range.low.max(-FARTHEST) } else { range.high.min(FARTHEST) };
    let steps = |&number: &usize| {
        let mut row = draft.rows[number].clone();
        let Some(own) = row.sum.terms.iter().position(|term| term.1 == variable) else {
            draft.rows[number].is_implied = true;
            return draft.add(if row.is_equation {
                row.sum.then(Outer::IsNotZero)
            } else {
                row.sum.times(-1).plus(1).then(Outer::IsAtMostZero)
            });
        };
        // An equation bounds the variable from the other side too, and so keeps its penalty.
        draft.rows[number].is_implied |= !row.is_equation;
        let weight = row.sum.terms.remove(own).0;
        let at_bound = row.sum.plus(weight.wrapping_mul(bound)).times(-sign * weight.signum());
        let size = weight.saturating_abs();
        let steps = at_bound.then(if size == 1 { Outer::Positive } else { Outer::Steps(size) });
        let steps = draft.guarded(row.guard, steps);
        draft.add(steps)
    };
    let terms = Box::<[Node]>::from_iter(rows.iter().map(steps));
    let most = if let [only] = *terms {
        only
    } else {
        draft.add(Formula::Extremum { is_maximum: true, terms })
    };
    draft.define(variable, Sum::new([(sign, most)], bound).into(), Source::Bounds(sign));
}
