//! Multiplying a sum by a variable whose products with the sum's terms the model already has
//! (Sherali and Adams, *A Reformulation-Linearization Technique*).
//!
//! From `Σ a·x ≤ b` and `m ≥ 0` follows `Σ a·(x·m) ≤ b·m`, which is linear in the products. Their
//! bounds alone say much less, since each is taken at its own best.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::model::{Comparison, Condition, Constraint, Linear, Model, Operation, VarId};

/// The new sums may have 4 terms in all for each product of the model, which keeps its size linear.
/// A higher limit adds more implied sums, which all have to be propagated.
const MOST_TERMS_PER_PRODUCT: usize = 4;
/// The pass stops after looking at 2 million pairs of a term and a product. More would reach
/// further into a huge model, and delay its search.
const MOST_VISITS: usize = 2_000_000;
const FEWEST_TERMS: usize = 2;
/// Larger numbers are left alone, so that no new sum is near an overflow.
const LARGEST: u64 = 1 << 31;

/// Returns whether it has added any constraint.
pub(super) fn multiply_sums(model: &mut Model) -> bool {
    let products = find_products(model);
    let mut room = MOST_TERMS_PER_PRODUCT * products.values().map(Vec::len).sum::<usize>();
    let (mut visits, mut implied) = (0, Vec::new());
    for constraint in &model.constraints {
        let Constraint::Holds(Condition::Linear(sum)) = constraint else { continue };
        if room == 0 || visits > MOST_VISITS {
            break;
        }
        // By multiplier: the product of each term that has one, by the term's place.
        let mut by_multiplier: BTreeMap<VarId, BTreeMap<usize, VarId>> = BTreeMap::new();
        for (place, term) in sum.terms.iter().enumerate() {
            for &(multiplier, product) in products.get(&term.1).into_iter().flatten() {
                by_multiplier.entry(multiplier).or_default().insert(place, product);
                visits += 1;
            }
        }
        for (multiplier, products) in by_multiplier {
            if let Some(multiple) = multiply(sum, multiplier, &products, model) {
                room = room.saturating_sub(multiple.terms.len());
                implied.push(Constraint::Holds(Condition::Linear(multiple)));
            }
        }
    }
    let has_added = !implied.is_empty();
    model.constraints.extend(implied);
    has_added
}

/// By factor: each other factor, with their product.
fn find_products(model: &Model) -> HashMap<VarId, Vec<(VarId, VarId)>> {
    let is_modest = |&it: &VarId| model.domain(it).magnitude().is_some_and(|it| it < LARGEST);
    let mut products: HashMap<VarId, Vec<_>> = HashMap::new();
    for constraint in &model.constraints {
        let Constraint::Arithmetic { operation: Operation::Times, left, right, result } =
            *constraint
        else {
            continue;
        };
        if [left, right, result].iter().all(is_modest) {
            products.entry(left).or_default().push((right, result));
            products.entry(right).or_default().push((left, result));
        }
    }
    products
}

/// `None` unless every term has its product, and the multiple holds.
fn multiply(
    sum: &Linear,
    multiplier: VarId,
    products: &BTreeMap<usize, VarId>,
    model: &Model,
) -> Option<Linear> {
    let keeps_sense = match sum.comparison {
        Comparison::AtMost => model.domain(multiplier).bounds()?.0 >= 0,
        Comparison::Equal => true,
        Comparison::NotEqual => false,
    };
    let is_whole = products.len() == sum.terms.len() && products.len() >= FEWEST_TERMS;
    if !keeps_sense || !is_whole {
        return None;
    }
    let terms = products.iter().map(|(&place, &product)| (sum.terms[place].0, product));
    let terms: Box<[_]> =
        terms.chain([(sum.bound.checked_neg()?, multiplier)]).filter(|term| term.0 != 0).collect();
    let is_modest = terms.iter().all(|term| term.0.unsigned_abs() < LARGEST);
    is_modest.then(|| Linear::new(terms, sum.comparison, 0))
}
