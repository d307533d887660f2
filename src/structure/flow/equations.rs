//! Which variable each linear equation defines.
//!
//! `total = a + b + c` could define any of the four. If it defined `a`, then most moves of the others
//! would push `a` out of its domain. So it defines a variable that is wide enough to follow them,
//! and among those the one that looks most like a result.
//!
//! A variable can have only one definition, and totals are often parts of other totals. So equations
//! are peeled off from the objective downwards: one is next if its best variable is in no other
//! equation that is still waiting.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::draft::{Draft, Row, Source};
use super::formula::{Node, Sum};

/// Only an equation's 8 best variables are considered. More would hardly ever be reached.
const MOST_CANDIDATES: usize = 8;

struct Peeling<'a, 'd> {
    draft: &'d mut Draft<'a>,
    /// These two are by equation. One that has been dealt with has no candidates left.
    equations: Vec<Sum>,
    candidates: Vec<Vec<Node>>,
    /// By node: how many formulas and rows have it, and how many waiting equations.
    uses: Vec<u32>,
    waiting: Vec<u32>,
}

/// Turns equations into definitions. Those that can't be stay as rows.
pub fn define_by_equations(draft: &mut Draft) {
    let mut uses = vec![0; draft.formulas.len()];
    let in_rows = draft.rows.iter().flat_map(|row| &row.sum.terms).map(|term| term.1);
    draft
        .formulas
        .iter()
        .flat_map(|it| it.inputs())
        .chain(in_rows)
        .for_each(|it| uses[it.index()] += 1);
    let equations = draft.rows.extract_if(.., |row| row.is_plain_equation());
    let equations = Vec::from_iter(equations.map(|row| row.sum));
    let mut in_equations = vec![0; uses.len()];
    equations.iter().flat_map(|it| &it.terms).for_each(|term| in_equations[term.1.index()] += 1);
    let candidates =
        Vec::from_iter(equations.iter().map(|it| candidates(it, &uses, &in_equations, draft)));
    let (mut waiting, mut offers) = (vec![0; uses.len()], vec![Vec::new(); draft.variables.len()]);
    for (equation, sum) in equations.iter().enumerate().filter(|it| !candidates[it.0].is_empty()) {
        sum.terms.iter().for_each(|term| waiting[term.1.index()] += 1);
        candidates[equation].iter().for_each(|it| offers[it.index()].push(equation));
    }
    let mut is_used = vec![false; equations.len()];
    let mut peeling = Peeling { draft, equations, candidates, uses, waiting };
    // Where all is contested, an equation with one candidate has more right to it than one with many.
    let entry = |peeling: &Peeling, equation: usize| {
        let safety = peeling.choose(equation)?.0;
        let choices = if safety == 0 { peeling.candidates[equation].len() } else { 0 };
        Some(((safety, Reverse(choices)), Reverse(equation)))
    };
    let mut queue = BinaryHeap::from_iter((0..is_used.len()).filter_map(|it| entry(&peeling, it)));
    while let Some((_, Reverse(equation))) = queue.pop() {
        let Some((_, variable)) = peeling.choose(equation) else { continue };
        is_used[equation] = true;
        for freed in peeling.define(variable, equation) {
            queue.extend(offers[freed.index()].iter().filter_map(|&it| entry(&peeling, it)));
        }
    }
    for (sum, _) in peeling.equations.into_iter().zip(is_used).filter(|it| !it.1) {
        draft.rows.push(Row { is_equation: true, ..Row::at_most_zero(sum) });
    }
}

/// The variables that an equation could well define, the best first. The two lists say by node how
/// many formulas and rows have it, and how many equations.
fn candidates(equation: &Sum, uses: &[u32], in_equations: &[u32], draft: &Draft) -> Vec<Node> {
    let terms = &equation.terms;
    let swing = |&(weight, node): &(i64, Node)| {
        weight.unsigned_abs().saturating_mul(draft.range(node).width())
    };
    let widest = terms.iter().map(swing).max().unwrap_or(0);
    let positives = terms.iter().filter(|term| term.0 > 0).count();
    let free = terms.iter().filter(|term| draft.is_free(term.1)).count();
    let rank = |term @ &(weight, node): &(i64, Node)| {
        let known = *draft.variables.get(node.index())?;
        let is_objective = draft.model.goal.objective().map(Node::from) == Some(node);
        let stands_alone = if weight > 0 { positives == 1 } else { positives + 1 == terms.len() };
        // In a sum of Booleans, or a row of a magic square, each term is as much a decision as the next.
        let is_one_of_many = !stands_alone && (swing(term) == 1 || known.is_counted);
        // A duration of 15 or 25 is narrower than the terms of its choice, but nothing else can follow them.
        let is_sole_result = free == 1 && stands_alone;
        let is_wide =
            terms.len() == 2 || is_sole_result || (swing(term) >= widest / 2 && !is_one_of_many);
        let is_slack = uses[node.index()] == 1;
        let may_be_defined =
            weight.unsigned_abs() == 1 && draft.is_free(node) && !known.is_successor;
        // A result is mostly in its own equation, and in one that adds it up with others.
        let is_in_few = in_equations[node.index()] <= 2;
        let looks = (!known.is_searched, is_in_few, swing(term), stands_alone, !known.is_output);
        (may_be_defined && (is_objective || is_wide || is_slack))
            .then_some(((is_objective, is_wide, looks), node))
    };
    let mut ranked = Vec::from_iter(terms.iter().filter_map(rank));
    ranked.sort_unstable();
    ranked.into_iter().rev().take(MOST_CANDIDATES).map(|it| it.1).collect()
}

impl Peeling<'_, '_> {
    /// How safe the equation's choice is at present, from 0 to 2, and the variable.
    fn choose(&self, equation: usize) -> Option<(u8, Node)> {
        let mut free =
            self.candidates[equation].iter().copied().filter(|&it| self.draft.is_free(it));
        let is_uncontested = |node: &Node| self.waiting[node.index()] == 1;
        let best = free.next()?;
        let is_objective = self.draft.model.goal.objective().map(Node::from) == Some(best);
        if is_objective || is_uncontested(&best) {
            return Some((2, best));
        }
        Some(free.find(is_uncontested).map_or((0, best), |it| (1, it)))
    }

    /// Returns the free variables that only one waiting equation has from now on.
    fn define(&mut self, variable: Node, equation: usize) -> Vec<Node> {
        self.candidates[equation].clear();
        let mut value = std::mem::take(&mut self.equations[equation]);
        let own = value.terms.iter().position(|term| term.1 == variable).expect("it is a term");
        let weight = value.terms.remove(own).0;
        let value = value.times(-weight);
        let mut freed = Vec::new();
        for &(_, node) in &value.terms {
            self.waiting[node.index()] -= 1;
            freed.extend(
                (self.waiting[node.index()] == 1 && self.draft.is_free(node)).then_some(node),
            );
        }
        // `cover + under − over = demand` has a pair of slacks. Once `over` is defined, its lower
        // bound is a row that says how large `under` has to be.
        let is_slack = |node: Node| self.draft.is_free(node) && self.uses[node.index()] <= 2;
        let is_objective = self.draft.model.goal.objective().map(Node::from) == Some(variable);
        if self.draft.range(variable).low == 0
            && value.inner_range(&self.draft.ranges).low < 0
            && !is_objective
            && is_slack(variable)
            && value.terms.iter().any(|it| it.0 == 1 && is_slack(it.1))
        {
            let row = Row::at_most_zero(value.clone().times(-1));
            self.draft.add_row(Row { is_implied: true, ..row });
            self.draft.variables[variable.index()].has_floor_row = true;
        }
        self.draft.define(variable, value.into(), Source::Equation);
        freed
    }
}
