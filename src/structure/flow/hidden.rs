//! Definitions that are spread over two inequalities, or over the ways of a disjunction.

use hashbrown::HashMap;

use super::draft::{Draft, Row, Source};
use super::formula::{Formula, Node, Outer, Sum};
use crate::model::Operation;

/// Longer rows and disjunctions are hardly ever of these forms.
const MOST_TERMS: usize = 4;

/// `3 · day ≤ slot ≤ 3 · day + 2` defines the day. The rows stay, for a quotient that is out of range.
pub fn define_quotients(draft: &mut Draft) {
    let is_plain = |row: &&Row| {
        !row.is_equation && row.guard.is_none() && (2..=MOST_TERMS).contains(&row.sum.terms.len())
    };
    let scaled = draft
        .rows
        .iter()
        .filter(is_plain)
        .filter(|row| row.sum.terms.iter().any(|it| it.0.unsigned_abs() > 1));
    let constants = HashMap::<&[(i64, Node)], i64>::from_iter(
        scaled.clone().map(|it| (&it.sum.terms[..], it.sum.constant)),
    );
    let quotient = |row: &Row| {
        let width = constants
            .get(&row.sum.clone().times(-1).terms[..])?
            .checked_add(row.sum.constant)?
            .checked_neg()?;
        let own = row
            .sum
            .terms
            .iter()
            .position(|it| it.0 > 1 && it.0 - 1 == width && draft.is_free(it.1))?;
        let mut rest = row.sum.clone();
        let (divisor, variable) = rest.terms.remove(own);
        // Division rounds towards zero, so it counts from the variable's least value.
        let least = draft.range(variable).low;
        Some((
            variable,
            least,
            rest.plus(divisor.checked_mul(least)?)
                .times(-1)
                .then(Outer::By(Operation::Divide, divisor)),
        ))
    };
    let quotients = Vec::from_iter(scaled.filter_map(quotient));
    drop(constants);
    for (variable, least, steps) in quotients {
        if draft.is_free(variable) {
            let steps = draft.add(steps);
            draft.define(variable, Sum::of(steps, least).into(), Source::Equation);
        }
    }
}

/// `a + slack ≥ 4 ∨ b + slack ≥ 4` becomes the row `max(a, b) + slack ≥ 4`, which can define the slack.
pub fn expose_slacks(draft: &mut Draft) {
    let mut uses = vec![0; draft.formulas.len()];
    draft.formulas.iter().flat_map(Formula::inputs).for_each(|it| uses[it.index()] += 1);
    for number in 0..draft.rows.len() {
        let Some(ways) = ways(&draft.rows[number], draft) else { continue };
        // Apart from these ways, only the cost may read it.
        let is_slack = |term: &&(i64, Node)| {
            draft.is_free(term.1)
                && uses[term.1.index()] <= ways.len() + 1
                && ways.iter().all(|it| it.terms.contains(term))
        };
        let Some(&slack) = ways[0].terms.iter().find(is_slack) else { continue };
        let rest = |way: Sum| {
            draft.add(Sum::new(way.terms.into_iter().filter(|&it| it != slack), way.constant))
        };
        let terms = ways.into_iter().map(rest).collect();
        let least = draft.add(Formula::Extremum { is_maximum: false, terms });
        draft.rows[number].sum = Sum::new([slack, (1, least)], 0);
    }
}

/// If the row is a disjunction of inequalities: their sums, one of which has to be at most 0.
fn ways(row: &Row, draft: &Draft) -> Option<Vec<Sum>> {
    let way = |&(weight, test): &(i64, Node)| match draft.formula(test) {
        Formula::Sum(sum @ Sum { outer: Outer::IsAtMostZero, .. })
            if weight == -1 && sum.terms.len() <= MOST_TERMS =>
        {
            Some(sum.clone().joined())
        }
        _ => None,
    };
    let is_clause = !row.is_equation
        && row.sum.constant == 1
        && (2..=MOST_TERMS).contains(&row.sum.terms.len());
    is_clause.then(|| row.sum.terms.iter().map(way).collect())?
}
