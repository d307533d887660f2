//! Lexicographic order, value precedence, and places in an array.

use hashbrown::HashMap;

use crate::engine::{Atom, Int, Lit};
use crate::lower::arithmetic::maximum;
use crate::lower::encoder::{Encoder, Encoding, Failure, Posted};
use crate::model::IntSet;
use crate::model::globals::Ordered;
use crate::propagators::ValuePrecedence;

pub fn post(encoder: &mut Encoder, encoding: Encoding, constraint: &Ordered) -> Posted {
    match constraint {
        Ordered::Lexicographic { left, right, is_strict } => {
            let may_tie = left.len() < right.len() || (left.len() == right.len() && !is_strict);
            lexicographic(encoder, &encoder.ints(left), &encoder.ints(right), may_tie)
        }
        Ordered::PrecedeChain { chain, variables } if encoding.is_lean() => {
            lean_chain(encoder, chain, &encoder.ints(variables))
        }
        Ordered::SequentialChain { variables } if encoding.is_lean() => {
            let (ints, last) = (encoder.ints(variables), variables.len() as i64);
            ints.iter().zip(1..).try_for_each(|(int, most)| encoder.clause([int.at_most(most)]))?;
            lean_chain(encoder, &Vec::from_iter(1..=last), &ints)
        }
        Ordered::PrecedeChain { chain, variables } => {
            let ints = encoder.ints(variables);
            chain.windows(2).try_for_each(|pair| value_precede(encoder, pair[0], pair[1], &ints))
        }
        Ordered::SequentialChain { variables } => {
            sequential_chain(encoder, &encoder.ints(variables))
        }
        Ordered::Extremum { terms, index, is_maximum } => {
            let selectors = encoder.selectors(encoder.int(*index), terms)?;
            let ints = encoder.ints(&terms.variables);
            first_greatest(
                encoder,
                if *is_maximum { ints } else { ints.iter().map(|&int| -int).collect() },
                &selectors,
            )
        }
    }
}

/// `left` comes before `right`. A literal for each place says that all earlier places are tied.
/// There `left` is at most `right`, and unless it is less, the next place decides. `may_tie` says
/// whether all places may be tied.
fn lexicographic(encoder: &mut Encoder, left: &[Int], right: &[Int], may_tie: bool) -> Posted {
    let pairs: Vec<_> = left.iter().zip(right).filter(|(a, b)| a != b).collect();
    let mut decides = Lit::TRUE;
    for (place, &(&a, &b)) in pairs.iter().enumerate() {
        let is_last = place + 1 == pairs.len();
        let next = if is_last { Lit::constant(may_tie) } else { encoder.engine.new_bool() };
        encoder.precedes(decides, a, 0, b)?;
        let is_less = encoder.is_at_most(encoder.sum([(1, a), (-1, b)], -1)?)?;
        if is_last {
            return encoder.clause([!decides, is_less, next]);
        }
        encoder.define_all(next, &[decides, !is_less])?;
        decides = next;
    }
    encoder.clause([Lit::constant(may_tie)])
}

fn lean_chain(encoder: &mut Encoder, chain: &[i64], ints: &[Int]) -> Posted {
    // A value that comes again would have to precede itself, so the chain ends before it.
    let last_places: HashMap<i64, usize> = chain.iter().copied().zip(0..).collect();
    let end = (0..chain.len()).find(|&place| last_places[&chain[place]] > place);
    let (chain, barred) = chain.split_at(end.unwrap_or(chain.len()));
    let allowed = barred.iter().copied().collect::<IntSet>().complement();
    ints.iter().try_for_each(|&int| encoder.within(Lit::TRUE, int, &allowed))?;
    encoder.engine.post(ValuePrecedence::new(ints, chain));
    Ok(())
}

/// `later` may occur only after `earlier` has.
fn value_precede(encoder: &mut Encoder, earlier: i64, later: i64, ints: &[Int]) -> Posted {
    let mut has_occurred = Lit::FALSE;
    for &int in ints {
        encoder.clause([Atom::from(has_occurred), int.differs_from(later)])?;
        let occurs = encoder.takes(int, earlier);
        has_occurred = encoder.any(&[has_occurred, occurs])?;
    }
    Ok(())
}

/// The running maximum rises by at most one (Gange and Stuckey, *Sequential Precede Chain for
/// Value Symmetry Elimination*).
fn sequential_chain(encoder: &mut Encoder, ints: &[Int]) -> Posted {
    let mut highest = Int::constant(0);
    for &int in ints {
        encoder.precedes(Lit::TRUE, int, -1, highest)?;
        let (low, high) = encoder.bounds(highest);
        let next = encoder.engine.new_int(low, encoder.bounds(int).1.clamp(high, high + 1));
        maximum(encoder, vec![highest, int], next)?;
        encoder.precedes(Lit::TRUE, next, -1, highest)?;
        highest = next;
    }
    Ok(())
}

/// The true selector is that of the first greatest term.
fn first_greatest(encoder: &mut Encoder, terms: Vec<Int>, selectors: &[Lit]) -> Posted {
    let bounds = terms.iter().map(|&term| encoder.bounds(term));
    let (low, high) =
        bounds.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).ok_or(Failure::Infeasible)?;
    let greatest = encoder.engine.new_int(low, high);
    let mut is_taken = Lit::FALSE;
    for (&term, &selector) in terms.iter().zip(selectors) {
        let is_greatest = encoder.is_at_most(encoder.sum([(1, greatest), (-1, term)], 0)?)?;
        encoder.define_all(selector, &[is_greatest, !is_taken])?;
        is_taken = encoder.any(&[is_taken, is_greatest])?;
    }
    maximum(encoder, terms, greatest)
}
