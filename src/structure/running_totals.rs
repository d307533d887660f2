//! Chains of equations `total[i] = total[i - 1] + step[i]`.
//!
//! Models write these in many ways: counting up or down, with several terms in a step, or through
//! affine views. So a total is told from a step by its range alone, which is much wider.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::numbering::{ConstraintId, numbered};
use super::views::{Transform, View, Views};
use crate::graph::UnionFind;
use crate::model::{Linear, Model, VarId};

/// A total's range is at least 16 times that of its step. A lower ratio would also take in a stock
/// between tight limits, where a change of bounds dies out after a few links and needs no help.
pub const LEAST_RANGE_IN_STEPS: u64 = 16;

/// An equation between two totals.
pub struct Link {
    pub equation: ConstraintId,
    pub totals: [VarId; 2],
    /// 1 or -1. If successive links are multiplied by their signs and added up, the totals between
    /// them cancel.
    pub sign: i64,
    /// The coefficient of each total, which is 1 or -1.
    coefficients: [i64; 2],
    /// How far the other terms can vary together.
    step: u128,
}

/// A variable as a multiple of one that is no affine view, plus some constant.
#[derive(Clone, Copy)]
struct Multiple {
    /// The root's place in the order of the views, by which terms are sorted.
    rank: usize,
    root: VarId,
    factor: i64,
}

/// The chains of two or more links.
pub(super) fn find(model: &Model, views: &Views, least_range_in_steps: u64) -> Vec<Vec<Link>> {
    let mut multiples =
        vec![Multiple { rank: 0, root: VarId::new(0), factor: 1 }; model.domains.len()];
    for (rank, (variable, view)) in views.in_order().enumerate() {
        multiples[variable.index()] = if let Some(View { source, transform }) = view
            && let Transform::Affine { factor, .. } = transform
            && let Some(factor) = factor.checked_mul(multiples[source.index()].factor)
        {
            Multiple { factor, ..multiples[source.index()] }
        } else {
            Multiple { rank, root: variable, factor: 1 }
        };
    }
    let links = numbered(model).filter_map(|(id, constraint)| {
        let linear = constraint.as_equation().filter(|it| it.terms.len() >= 3)?;
        link(id, &terms_by_range(linear, &multiples, model)?, least_range_in_steps)
    });
    chains(links.collect(), model)
}

/// A root with its coefficient, and how far their product can vary.
type Term = (i64, VarId, u128);

/// An equation's terms on distinct roots that aren't fixed, the narrowest first. `None` on overflow.
fn terms_by_range(linear: &Linear, multiples: &[Multiple], model: &Model) -> Option<Vec<Term>> {
    let mut parts: SmallVec<[(i64, Multiple); 4]> = linear
        .terms
        .iter()
        .map(|&(coefficient, it)| (coefficient, multiples[it.index()]))
        .collect();
    parts.sort_unstable_by_key(|part| part.1.rank);
    let mut terms = Vec::new();
    for repeats in parts.chunk_by(|a, b| a.1.rank == b.1.rank) {
        let add = |sum: i64, it: &(i64, Multiple)| sum.checked_add(it.0.checked_mul(it.1.factor)?);
        let (coefficient, root) = (repeats.iter().try_fold(0, add)?, repeats[0].1.root);
        let (low, high) = model.domain(root).bounds()?;
        let range = u128::from(coefficient.unsigned_abs()) * u128::from(high.abs_diff(low));
        terms.extend((range > 0).then_some((coefficient, root, range)));
    }
    terms.sort_by_key(|term| term.2);
    Some(terms)
}

/// The two widest terms are the totals, if they have unit coefficients and aren't Booleans.
fn link(equation: ConstraintId, terms: &[Term], least_range_in_steps: u64) -> Option<Link> {
    let (steps @ [_, ..], totals) = terms.split_last_chunk::<2>()? else { return None };
    let step = steps.iter().map(|term| term.2).fold(0, u128::saturating_add);
    let least = step.saturating_mul(least_range_in_steps.into()).max(2);
    totals.iter().all(|it| it.0.unsigned_abs() == 1 && it.2 >= least).then(|| Link {
        equation,
        totals: totals.map(|term| term.1),
        sign: 1,
        coefficients: totals.map(|term| term.0),
        step,
    })
}

/// Lays the links end to end. A total that is in more than two keeps those with the smallest steps.
/// The others span several links, as the sum over a window does.
fn chains(mut links: Vec<Link>, model: &Model) -> Vec<Vec<Link>> {
    links.sort_by_key(|link| link.step);
    let (mut connected, mut unused) = (UnionFind::new(model.domains.len()), Vec::new());
    // By total: the places of its links in `unused`.
    let mut at: HashMap<VarId, Vec<usize>> = HashMap::new();
    for link in links {
        let [first, second] = link.totals.map(VarId::index);
        let is_end = |total: &VarId| at.get(total).is_none_or(|links| links.len() < 2);
        if link.totals.iter().all(is_end) && connected.find(first) != connected.find(second) {
            connected.join(first, second);
            link.totals.iter().for_each(|&total| at.entry(total).or_default().push(unused.len()));
            unused.push(Some(link));
        }
    }
    let totals = unused.iter().flatten().flat_map(|link| link.totals);
    let ends: Vec<VarId> = totals.filter(|total| at[total].len() == 1).collect();
    let follow = |mut total: VarId| {
        // What the links so far, times their signs, leave as the coefficient of `total`.
        let (mut chain, mut left_over) = (Vec::new(), 1);
        while let Some(link) = at[&total].iter().find_map(|&place| unused[place].take()) {
            let near = usize::from(link.totals[1] == total);
            let sign = -left_over * link.coefficients[near];
            (total, left_over) = (link.totals[1 - near], sign * link.coefficients[1 - near]);
            chain.push(Link { sign, ..link });
        }
        chain
    };
    ends.into_iter().map(follow).filter(|chain| chain.len() > 1).collect()
}
