//! The decisions of a flow, and what they are in the model.

use super::draft::Draft;
use super::formula::{Formula, Node, Sum};
use super::range::Range;
use super::{Flow, fixed_point};
use crate::model::{Assignment, IntSet, Literal, Model, Pair, VarId};
use crate::real::from_ordinal;

/// A decision without bounds is kept this close to 0, or to its one bound. That leaves its sums and
/// most products room in 64 bits.
const FARTHEST: i64 = 1 << 30;

pub struct Decision {
    pub node: Node,
    pub domain: IntSet,
    pub meaning: Meaning,
}

/// What a node is in the model.
pub enum Meaning {
    Integer(VarId),
    /// A continuous float, in units of which this many make 1.
    Float(VarId, f64),
    /// The leeway that an equation of floats gets for rounding. The model doesn't have it.
    Leeway,
    /// The label of the literal that is true, or 0 if none is. The labels ascend.
    Choice(Vec<(i64, Literal)>),
}

impl Meaning {
    pub(super) fn of(variable: VarId, model: &Model) -> Self {
        match model.is_float(variable) {
            _ if variable.index() >= model.domains.len() => Self::Leeway,
            true => Self::Float(variable, fixed_point::units(variable, model)),
            false => Self::Integer(variable),
        }
    }

    pub(super) fn read(&self, solution: &Assignment) -> i64 {
        match *self {
            Self::Integer(variable) => solution[variable],
            Self::Float(variable, units) => {
                ((from_ordinal(solution[variable]) * units).round() as i64).max(-i64::MAX)
            }
            Self::Leeway => 0,
            Self::Choice(ref options) => {
                options.iter().find(|it| solution.is_true(it.1)).map_or(0, |it| it.0)
            }
        }
    }
}

impl Decision {
    /// The value nearest to what some values of the model's variables say, if they say anything of it.
    pub fn hinted(&self, hint: impl Fn(VarId) -> Option<i64>) -> Option<i64> {
        let value = match self.meaning {
            Meaning::Integer(variable) => hint(variable)?,
            Meaning::Float(variable, units) => {
                (from_ordinal(hint(variable)?) * units).round() as i64
            }
            Meaning::Leeway => 0,
            Meaning::Choice(ref options) => {
                let truth = |it: Literal| Some((hint(it.variable)? != 0) != it.negated);
                let none = || options.iter().all(|it| truth(it.1).is_some()).then_some(0);
                options.iter().find(|it| truth(it.1) == Some(true)).map(|it| it.0).or_else(none)?
            }
        };
        self.domain.nearest(value)
    }

    /// Its value in a solution of the model, or the nearest that it can take.
    pub(super) fn read(&self, solution: &Assignment) -> i64 {
        let value = self.meaning.read(solution);
        self.domain.nearest(value).unwrap_or(value)
    }

    /// The values that the model's integers need for it to have this one.
    pub fn pairs(&self, value: i64) -> impl Iterator<Item = Pair> {
        let (own, options): (_, &[_]) = match self.meaning {
            Meaning::Integer(variable) => (Some((variable, value)), &[]),
            Meaning::Float(..) | Meaning::Leeway => (None, &[]),
            Meaning::Choice(ref options) => (None, options),
        };
        let named = match options.binary_search_by_key(&value, |it| it.0) {
            Ok(at) => &options[at..=at],
            Err(_) => options,
        };
        named
            .iter()
            .map(move |(_, it)| (it.variable, i64::from((value != 0) != it.negated)))
            .chain(own)
    }

    /// The model's variables that it stands for.
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.pairs(0).map(|pair| pair.0)
    }
}

/// The domain, with a bound on each side that has none.
pub(super) fn within_reach(domain: &IntSet) -> IntSet {
    let (Range { low, high }, centre) = (Range::of(domain), domain.nearest(0).unwrap_or(0));
    let low = if low == IntSet::NO_LOWER { centre.saturating_sub(FARTHEST) } else { low };
    let high = if high == IntSet::NO_UPPER { centre.saturating_add(FARTHEST) } else { high };
    domain.intersection(&IntSet::range(low, high))
}

/// Lists the decisions. A variable that nothing reads becomes a constant of its domain instead.
pub(super) fn list(draft: &mut Draft, model: &Model) -> Vec<Decision> {
    let mut is_read = vec![false; draft.formulas.len()];
    draft.formulas.iter().flat_map(Formula::inputs).for_each(|it| is_read[it.index()] = true);
    let mut placed = Vec::new();
    for variable in draft.model.variables() {
        let (node, domain) = (Node::from(variable), draft.model.domain(variable));
        if draft.is_free(node) && is_read[node.index()] {
            let (domain, meaning) = (within_reach(domain), Meaning::of(variable, model));
            placed.push((variable, Decision { node, domain, meaning }));
        } else if draft.is_free(node) {
            draft.formulas[node.index()] = Sum::new([], domain.nearest(0).unwrap_or(0)).into();
        }
    }
    for mut choice in std::mem::take(&mut draft.choices) {
        let (place, node, domain) = (choice.options[0].1.variable, choice.node, choice.domain());
        choice.options.sort_unstable();
        placed.push((place, Decision { node, domain, meaning: Meaning::Choice(choice.options) }));
    }
    for (variable, node, domain) in std::mem::take(&mut draft.optionals) {
        placed.push((variable, Decision { node, domain, meaning: Meaning::Integer(variable) }));
    }
    placed.sort_by_key(|it| it.0);
    placed.into_iter().map(|it| it.1).collect()
}

impl Flow {
    /// By variable of the model: whether fixing it would add nothing to fixing the other `kept` ones,
    /// or would only get in the way.
    ///
    /// That is so if it is computed from them. It is also so for the loads and times along a tour. They
    /// can't be computed, since each is looked up from the last, but they do follow from the order.
    pub fn followers(&self, kept: impl Iterator<Item = VarId>) -> Vec<bool> {
        let (mut is_kept, mut follows) = (vec![false; self.formulas.len()], self.along_tours());
        kept.for_each(|it| is_kept[it.index()] = true);
        let mut is_known = follows.clone();
        let mut is_decision = vec![false; is_kept.len()];
        for decision in &self.decisions {
            is_known[decision.node.index()] |= decision.variables().any(|it| is_kept[it.index()]);
            decision.variables().for_each(|it| is_decision[it.index()] = true);
        }
        for &node in self.order.iter().filter(|&&it| !self.formula(it).is_decision()) {
            is_known[node.index()] |= self.formula(node).inputs().all(|it| is_known[it.index()]);
            follows[node.index()] |= is_known[node.index()] && !is_decision[node.index()];
        }
        follows
    }

    /// By node: whether it is an entry of an array that the successors of a tour index, and no
    /// successor itself.
    fn along_tours(&self) -> Vec<bool> {
        let (mut is_successor, mut is_along) =
            (vec![false; self.formulas.len()], vec![false; self.formulas.len()]);
        self.tours
            .iter()
            .flat_map(|it| &it.successors)
            .for_each(|it| is_successor[it.index()] = true);
        for &node in &self.order {
            if let Formula::Lookup { array, index, .. } = *self.formula(node)
                && is_successor[index.index()]
                && !std::mem::replace(&mut is_along[array.index()], true)
            {
                self.formula(array).inputs().for_each(|it| is_along[it.index()] = true);
            }
        }
        is_along
            .iter()
            .zip(is_successor)
            .map(|(&is_along, is_successor)| is_along && !is_successor)
            .collect()
    }
}
