//! All different, and inverse.

use crate::engine::{Int, Lit};
use crate::graph::pairs;
use crate::lower::encoder::{ENDLESS_SIZE, Encoder, Encoding, Failure, Posted};
use crate::model::IntSet;
use crate::model::globals::Indexed;
use crate::propagators::{DifferentBounds, DifferentDomains, DifferentValues, Distinct, Inverse};
use crate::relaxation::{CutSource, Level};

/// With over 600 values for each variable on average, the values get no literals, and a propagator
/// removes those that are taken. A higher limit gives clauses, and so better nogoods, to wider
/// domains, with memory for each value.
const MOST_MEAN_VALUES: u64 = 600;
/// If a variable is endless, each pair also gets a disequality, whose literals let search decide
/// which of the two is smaller. That is done for up to 50 variables, since the pairs grow with the
/// square of this limit.
const MOST_PAIRWISE: usize = 50;

/// For each value, ascending: the variables that may take it, each with its literal.
type Takers = Vec<(i64, Vec<(usize, Lit)>)>;

pub fn all_different(
    encoder: &mut Encoder,
    encoding: Encoding,
    ints: &[Int],
    except: &IntSet,
    on_domains: bool,
) -> Posted {
    if ints.len() < 2 {
        return Ok(());
    }
    let is_endless = |&int: &Int| encoder.size(int) > ENDLESS_SIZE;
    if except.is_empty() && ints.len() <= MOST_PAIRWISE && ints.iter().any(is_endless) {
        for [other, int] in pairs(ints) {
            encoder.not_equal(Lit::TRUE, encoder.sum([(1, int), (-1, other)], 0)?)?;
        }
    }
    if except.is_empty() && ints.iter().collect::<hashbrown::HashSet<_>>().len() < ints.len() {
        return Err(Failure::Infeasible);
    }
    if encoding.is_lean() {
        lean_all_different(encoder, ints, except);
        return Ok(());
    }
    if except.is_empty() && ints.len() > 2 {
        encoder.engine.post(DifferentBounds::new(ints));
        encoder.outline.cut_source(ints.len(), || CutSource::AllDifferent(ints.to_vec()));
    }
    let size = ints.iter().map(|&int| encoder.size(int)).fold(0, u64::saturating_add);
    if !encoder.fits_clauses(size / ints.len() as u64, MOST_MEAN_VALUES) {
        encoder.engine.post(DifferentValues::new(ints.into(), except.ranges().into()));
        return Ok(());
    }

    let takers = takers_by_value(encoder, ints);
    let is_permutation = except.is_empty() && takers.len() <= ints.len();
    if is_permutation && takers.len() < ints.len() {
        return Err(Failure::Infeasible);
    }
    for (_, takers) in takers.iter().filter(|(value, _)| !except.contains(*value)) {
        let lits: Vec<Lit> = takers.iter().map(|&(_, lit)| lit).collect();
        encoder.at_most_one(&lits)?;
        if is_permutation {
            encoder.relaxed_clause(Level::First, lits)?;
        }
    }
    leave_room(encoder, ints, except, &takers)?;
    if on_domains && except.is_empty() {
        let mut options = vec![Vec::new(); ints.len()];
        for (value, (_, takers)) in takers.iter().enumerate() {
            takers.iter().for_each(|&(variable, lit)| options[variable].push((value, lit)));
        }
        let values = takers.iter().map(|(value, _)| *value).collect();
        encoder.engine.post(DifferentDomains::new(ints.into(), values, options.into()));
    }
    Ok(())
}

pub fn lean_all_different(encoder: &mut Encoder, ints: &[Int], except: &IntSet) {
    if except.is_empty() {
        encoder.engine.post(DifferentBounds::at_root(ints));
    }
    encoder.engine.post(Distinct::all(ints, except.ranges()));
}

/// A counting argument: at most as many variables can avoid the exceptions as there are other
/// values. Without this sum, search would have to find that out again for each set of variables.
fn leave_room(encoder: &mut Encoder, ints: &[Int], except: &IntSet, takers: &Takers) -> Posted {
    let (exceptions, others): (Vec<_>, Vec<_>) =
        takers.iter().partition(|(value, _)| except.contains(*value));
    if others.len() < ints.len() {
        let lits = exceptions.iter().flat_map(|(_, takers)| takers).map(|it| (-1, it.1.into()));
        let excepted = encoder.sum(lits, others.len() as i64 - ints.len() as i64)?;
        encoder.at_most(Lit::TRUE, excepted)?;
    }
    Ok(())
}

/// In the usual encoding, the literals for `forward[i] = j` and `backward[j] = i` are equivalent.
pub fn inverse(
    encoder: &mut Encoder,
    encoding: Encoding,
    forward: &Indexed,
    backward: &Indexed,
) -> Posted {
    if forward.variables.len() != backward.variables.len() {
        return Err(Failure::Infeasible);
    }
    if encoding.is_lean() {
        return [(forward, backward), (backward, forward)].into_iter().try_for_each(
            |(from, to)| {
                let ints = lean_permutation(encoder, from, to.first)?;
                let (from, to) =
                    ((ints.into(), from.first), (encoder.ints(&to.variables).into(), to.first));
                encoder.engine.post(Inverse { from, to });
                Ok(())
            },
        );
    }
    let mut selectors = [Vec::new(), Vec::new()];
    for (side, (from, to)) in [(forward, backward), (backward, forward)].into_iter().enumerate() {
        for &variable in &from.variables {
            selectors[side].push(encoder.selectors(encoder.int(variable), to)?);
        }
    }
    let [there, back] = selectors;
    for (from, targets) in there.iter().enumerate() {
        for (to, &lit) in targets.iter().enumerate() {
            encoder.agree_if(Lit::TRUE, lit, back[to][from])?;
        }
    }
    Ok(())
}

/// The array's variables are a permutation of the values from `first` on.
pub fn lean_permutation(encoder: &mut Encoder, array: &Indexed, first: i64) -> Posted<Vec<Int>> {
    let ints = encoder.ints(&array.variables);
    ints.iter().try_for_each(|&int| encoder.keep_within(int, first, ints.len()))?;
    lean_all_different(encoder, &ints, &IntSet::default());
    Ok(ints)
}

pub fn takers_by_value(encoder: &mut Encoder, ints: &[Int]) -> Takers {
    let mut pairs = Vec::new();
    for (variable, &int) in ints.iter().enumerate() {
        for value in encoder.values(int) {
            pairs.push((value, (variable, encoder.takes(int, value))));
        }
    }
    pairs.sort_unstable();
    let groups = pairs.chunk_by(|a, b| a.0 == b.0);
    groups.map(|group| (group[0].0, group.iter().map(|pair| pair.1).collect())).collect()
}
