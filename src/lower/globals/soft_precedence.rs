//! `soft_prec`: choosing features and soft precedences of the greatest weight that form no cycle.
//!
//! Clauses tie each precedence to its two features, and a sum gives the value. The propagator keeps
//! the transitive closure of the precedences, which it calls ψ.

use crate::engine::Lit;
use crate::lower::encoder::{Encoder, Failure, Posted};
use crate::model::globals::SoftPrecedence;
use crate::propagators::{Acyclic, ForwardCost, Link, Network, SoftPrec, Subscription, Weights};
use crate::relaxation::CutSource;

pub fn post(
    encoder: &mut Encoder,
    constraint: &SoftPrecedence,
    forward_cost: ForwardCost,
) -> Posted {
    let keep: Box<[Lit]> = constraint.features.iter().map(|it| encoder.lit(it.1)).collect();
    let mut soft: Vec<(i64, Link)> = (constraint.soft.iter())
        .map(|&(weight, it)| {
            (weight, Link { from: it.from, to: it.to, lit: encoder.lit(it.chosen) })
        })
        .collect();
    let features: Box<[i64]> = constraint.features.iter().map(|it| it.0).collect();
    let weighted = features.iter().copied().zip(keep.iter().copied());
    let weighted = weighted.chain(soft.iter().map(|&(weight, link)| (weight, link.lit)));
    let (value, total) =
        (encoder.int(constraint.value), weighted.clone().map(|it| i128::from(it.0)).sum::<i128>());
    let terms = weighted.map(|(weight, lit)| (weight, lit.into())).chain([(-1, value)]);
    encoder.engine.require(value.at_least(0))?;
    encoder.engine.require(value.at_most(crate::engine::saturate(total)))?;
    encoder.equal(Lit::TRUE, encoder.sum(terms, 0)?)?;

    let before: Option<Box<[Lit]>> =
        constraint.before.as_ref().map(|it| it.iter().map(|&pair| encoder.lit(pair)).collect());
    let mut links: Vec<Link> = soft.iter().map(|it| it.1).collect();
    if let Some(before) = &before {
        for link in std::mem::take(&mut links) {
            encoder.agree_if(Lit::TRUE, link.lit, before[link.from * keep.len() + link.to])?;
        }
        let link = |(pair, &lit)| Link { from: pair / keep.len(), to: pair % keep.len(), lit };
        links.extend(before.iter().enumerate().map(link));
    }
    for &Link { from, to, lit } in &links {
        encoder.implication(lit, keep[from])?;
        encoder.implication(lit, if from == to { Lit::FALSE } else { keep[to] })?;
    }
    links.retain(|link| link.from != link.to);
    soft.retain(|(_, link)| link.from != link.to);
    encoder.outline.cut_source(constraint.hard.len() + soft.len(), || CutSource::Precedences {
        kept: keep.to_vec(),
        hard: constraint.hard.to_vec(),
        soft: soft.iter().map(|it| it.1).collect(),
    });

    let weights = (total <= Weights::LARGEST_SUM.into()).then(|| Weights {
        features,
        soft: soft.into(),
        value,
        forward_cost,
    });
    post_subscription(
        encoder,
        Subscription { keep, hard: constraint.hard.to_vec(), links, before, weights },
    )
}

/// Picks the propagator with the narrowest bit sets that hold all features.
fn post_subscription(encoder: &mut Encoder, subscription: Subscription) -> Posted {
    match subscription.keep.len() {
        ..=SoftPrec::<1>::MOST_FEATURES => encoder.engine.post(SoftPrec::<1>::new(subscription)),
        count if count <= SoftPrec::<4>::MOST_FEATURES => {
            encoder.engine.post(SoftPrec::<4>::new(subscription));
        }
        count if count <= SoftPrec::<32>::MOST_FEATURES => {
            encoder.engine.post(SoftPrec::<32>::new(subscription));
        }
        _ if subscription.before.is_some() => {
            return Err(Failure::TooLarge("a `soft_prec` that orders over 2,048 features"));
        }
        // The closure takes quadratic memory, so here a search for cycles has to do.
        count => {
            let Subscription { keep, hard, mut links, .. } = subscription;
            for (from, to) in hard {
                let lit = encoder.all(&[keep[from], keep[to]])?;
                match from == to {
                    true => encoder.clause([!lit])?,
                    false => links.push(Link { from, to, lit }),
                }
            }
            encoder.engine.post(Acyclic::new(Network::new(count, links, true)));
        }
    }
    Ok(())
}
