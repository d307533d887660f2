//! The costs and the loads along a `circuit`, read exactly.
//!
//! Bounds and refutations rest on what is found here. So unlike `routes`, which only guides a search,
//! this reads few forms, and all that it says holds in every solution.

use std::sync::Arc;

use hashbrown::HashMap;

use super::definitions::DefinitionGraph;
use super::numbering::{ConstraintId, numbered};
use crate::model::globals::{Counting, Global, Graphs, Indexed};
use crate::model::{Comparison, Condition, Constraint, Linear, Model, VarId, position};

/// Numbers beyond this are left alone, so that sums over all places stay far within 64 bits.
const LARGEST: i64 = 1 << 40;
/// A cost is followed back through this many definitions: a lookup, its index, and two more.
const DEEPEST: usize = 4;

pub struct Circuit {
    pub id: ConstraintId,
    pub successors: Indexed,
    pub loads: Vec<Load>,
    /// What follows from the legs of a whole tour: the loads rise as much as they fall.
    pub balances: Vec<Linear>,
}

/// A path through places that all have a demand, and on to one more, carries at most the capacity.
#[derive(Clone)]
pub struct Load {
    /// By place. None is negative. A place without one, such as a depot, may unload.
    pub demands: Arc<[Option<i64>]>,
    /// It is positive.
    pub capacity: i64,
}

/// The part of a weighted sum that the legs decide.
pub struct LegCosts {
    /// By the leg's start, and then its end. That of a leg which no solution has may be anything.
    pub costs: Vec<i64>,
    pub other_terms: Vec<(i64, VarId)>,
}

/// A variable that one place's successor, or its predecessor, decides.
struct Function {
    place: usize,
    is_by_predecessor: bool,
    /// By the other place.
    values: Vec<i64>,
}

/// `array[successor]` for some places.
struct Lookups<'a> {
    /// These two are by place.
    entries: &'a [VarId],
    results: Vec<Option<VarId>>,
}

pub fn find(model: &Model) -> Vec<Circuit> {
    let circuit = |(id, constraint): (ConstraintId, &Constraint)| {
        let Constraint::Global(global) = constraint else { return None };
        let Global::Graphs(Graphs::Circuit(successors)) = &**global else { return None };
        Some(Circuit {
            id,
            successors: successors.clone(),
            loads: Vec::new(),
            balances: Vec::new(),
        })
    };
    let mut circuits = Vec::from_iter(numbered(model).filter_map(circuit));
    let lookups = lookups(&circuits, model);
    if lookups.is_empty() {
        return circuits;
    }
    // By `[a, b]`: the least that `a − b` can be.
    let mut differences: HashMap<[VarId; 2], i64> = HashMap::new();
    for constraint in &model.constraints {
        if let Constraint::Holds(Condition::Linear(Linear { terms, comparison, bound, .. })) =
            constraint
            && let [(1, a), (-1, b)] | [(-1, b), (1, a)] = terms[..]
            && (-LARGEST..LARGEST).contains(bound)
            && *comparison != Comparison::NotEqual
        {
            let reversed = (*comparison == Comparison::Equal).then_some(([a, b], *bound));
            for (pair, least) in [([b, a], -bound)].into_iter().chain(reversed) {
                differences.entry(pair).and_modify(|it| *it = least.max(*it)).or_insert(least);
            }
        }
    }
    for ((number, lookups), sign) in lookups.iter().flat_map(|it| [(it, 1), (it, -1)]) {
        let rise = |(&entry, result): (&VarId, &Option<VarId>)| match (*result)? {
            result if result == entry => Some(0),
            result => {
                differences.get(&if sign > 0 { [result, entry] } else { [entry, result] }).copied()
            }
        };
        let rises = Vec::from_iter(lookups.entries.iter().zip(&lookups.results).map(rise));
        if rises.iter().flatten().any(|&it| it > 0) {
            circuits[*number].loads.extend(lookups.load(sign, &rises, model));
            circuits[*number].balances.extend(lookups.balance(sign, &rises, model));
        }
    }
    circuits
}

/// The arrays that are looked up by successors, each with the number of its circuit.
fn lookups<'a>(circuits: &[Circuit], model: &'a Model) -> Vec<(usize, Lookups<'a>)> {
    let mut places = HashMap::new();
    for (number, circuit) in circuits.iter().enumerate() {
        places.extend(
            circuit.successors.variables.iter().enumerate().map(|(at, &it)| (it, (number, at))),
        );
    }
    let (mut found, mut numbers) = (Vec::new(), HashMap::new());
    for constraint in model.constraints.iter().filter(|_| !circuits.is_empty()) {
        if let Constraint::Element { index, first, array, result } = constraint
            && let Some(&(number, place)) = places.get(index)
            && let successors = &circuits[number].successors
            && let Some(start) = position(successors.first, *first, array.len())
            && let Some(entries) = array.get(start..start + successors.variables.len())
            && !model.are_fixed(entries)
        {
            let at = *numbers.entry((number, entries)).or_insert_with(|| {
                // The compiler has resolved the lookups by a fixed successor.
                let resolved = |&it: &VarId| {
                    Some(
                        entries
                            [position(model.domain(it).fixed()?, successors.first, entries.len())?],
                    )
                };
                found.push((
                    number,
                    Lookups {
                        entries,
                        results: successors.variables.iter().map(resolved).collect(),
                    },
                ));
                found.len() - 1
            });
            found[at].1.results[place] = Some(*result);
        }
    }
    found
}

impl Lookups<'_> {
    /// The least and the greatest of all entries, times the sign.
    fn range(&self, sign: i64, model: &Model) -> [Option<i64>; 2] {
        let bounds = self.entries.iter().map(|&it| model.domain(it).bounds().unwrap_or_default());
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let ends = if sign > 0 { [low, high] } else { [high, low] };
        ends.map(|it| (-LARGEST..LARGEST).contains(&it).then(|| sign * it))
    }

    fn load(&self, sign: i64, rises: &[Option<i64>], model: &Model) -> Option<Load> {
        let [low, high] = self.range(sign, model);
        let demands = rises.iter().map(|it| it.filter(|&it| it >= 0)).collect();
        Some(Load { demands, capacity: Some(high? - low?).filter(|&it| it > 0)? })
    }

    /// The successors are a permutation, so the results add up to the same as the entries. What the
    /// places with a known rise add, the others have to take off again.
    fn balance(&self, sign: i64, rises: &[Option<i64>], model: &Model) -> Option<Linear> {
        let (mut terms, mut least) = (Vec::new(), 0_i64);
        for ((&entry, &result), &rise) in self.entries.iter().zip(&self.results).zip(rises) {
            let known = match (rise, result) {
                (Some(rise), _) => rise,
                (None, Some(result)) => {
                    terms.extend([(sign, result), (-sign, entry)]);
                    0
                }
                (None, None) => {
                    terms.push((-sign, entry));
                    self.range(sign, model)[0]?
                }
            };
            least = least.checked_add(known)?;
        }
        Some(Linear::new(terms, Comparison::AtMost, least.checked_neg()?))
    }
}

/// Follows variables back to the successors of one circuit.
struct Tracer<'a> {
    model: &'a Model,
    graph: &'a DefinitionGraph,
    places: usize,
    /// By successor or predecessor: its place, which of the two it is, and the value for the first place.
    links: HashMap<VarId, (usize, bool, i64)>,
}

impl Circuit {
    /// `None` unless the terms price the legs of at least half of the places.
    pub fn leg_costs(
        &self,
        terms: &[(i64, VarId)],
        model: &Model,
        graph: &DefinitionGraph,
    ) -> Option<LegCosts> {
        let (tracer, places) =
            (Tracer::new(&self.successors, model, graph), self.successors.variables.len());
        let mut found = LegCosts { costs: vec![0; places * places], other_terms: Vec::new() };
        // Each term takes a row of work, so a term for each leg would make this cubic.
        let (mut priced, is_brief) = (0, terms.len() <= 8 * places);
        for &(weight, variable) in terms.iter().filter(|_| is_brief) {
            let function = tracer
                .function(variable, DEEPEST)
                .and_then(|it| it.mapped(|it| it.checked_mul(weight)));
            let Some(Function { place, is_by_predecessor, values }) = function else {
                found.other_terms.push((weight, variable));
                continue;
            };
            priced += 1;
            for (other, value) in values.into_iter().enumerate() {
                found.costs[if is_by_predecessor {
                    other * places + place
                } else {
                    place * places + other
                }] += value;
            }
        }
        (2 * priced >= places).then_some(found)
    }
}

impl Function {
    /// `None` if a value has no image, or a large one.
    fn mapped(self, image: impl Fn(i64) -> Option<i64>) -> Option<Self> {
        let values =
            self.values.iter().map(|&it| image(it).filter(|it| (-LARGEST..LARGEST).contains(it)));
        Some(Self { values: values.collect::<Option<_>>()?, ..self })
    }
}

impl<'a> Tracer<'a> {
    fn new(successors: &Indexed, model: &'a Model, graph: &'a DefinitionGraph) -> Self {
        let inverse = |constraint: &'a Constraint| {
            let Constraint::Global(global) = constraint else { return None };
            let Global::Counting(Counting::Inverse { forward, backward }) = &**global else {
                return None;
            };
            let is_ours = |own: &Indexed, other: &Indexed| {
                own.variables == successors.variables
                    && other.first == successors.first
                    && other.variables.len() == own.variables.len()
            };
            let (own, other) = [(forward, backward), (backward, forward)]
                .into_iter()
                .find(|it| is_ours(it.0, it.1))?;
            Some((&other.variables, true, own.first))
        };
        let sides = model.constraints.iter().find_map(inverse).into_iter();
        let mut links = HashMap::new();
        for (variables, is_predecessor, first) in
            sides.chain([(&successors.variables, false, successors.first)])
        {
            links.extend(
                variables
                    .iter()
                    .enumerate()
                    .map(|(place, &it)| (it, (place, is_predecessor, first))),
            );
        }
        Self { model, graph, places: successors.variables.len(), links }
    }

    fn function(&self, variable: VarId, depth: usize) -> Option<Function> {
        if let Some(&(place, is_by_predecessor, first)) = self.links.get(&variable) {
            let identity =
                Function { place, is_by_predecessor, values: (0..self.places as i64).collect() };
            return identity.mapped(|it| it.checked_add(first));
        }
        let (model, depth) = (self.model, depth.checked_sub(1)?);
        // A variable in many equations is a shared total, and trying them all would be exponential.
        self.graph.of(variable, model).take(4).find_map(|definition| match definition.constraint {
            Constraint::Element { index, first, array, .. } => {
                // No solution has an index beyond the array.
                let entry = |it: i64| {
                    position(it, *first, array.len())
                        .map_or(Some(0), |it| model.domain(array[it]).fixed())
                };
                self.function(*index, depth)?.mapped(entry)
            }
            Constraint::Equivalent(
                literal,
                Condition::Linear(Linear { terms, comparison, bound, .. }),
            ) => {
                let [(weight, input)] = terms[..] else { return None };
                self.function(input, depth)?.mapped(|it| {
                    let order = it.checked_mul(weight)?.cmp(bound);
                    let holds = match comparison {
                        Comparison::AtMost => order.is_le(),
                        Comparison::Equal => order.is_eq(),
                        Comparison::NotEqual => order.is_ne(),
                    };
                    Some((holds != literal.negated).into())
                })
            }
            _ => {
                let (own @ (1 | -1), Linear { terms, bound, .. }) = definition.equation()? else {
                    return None;
                };
                let [_, _] = terms[..] else { return None };
                let (weight, input) =
                    Some(terms[1 - definition.place]).filter(|it| it.1 != variable)?;
                self.function(input, depth)?
                    .mapped(|it| bound.checked_sub(it.checked_mul(weight)?)?.checked_mul(own))
            }
        })
    }
}
