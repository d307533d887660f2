//! Equations that hold in some solutions only, and whether those of one decide its printed floats.
//!
//! The compiler writes `var {0.5, 1.5}: x` as a disjunction of comparisons, and an if-then-else as
//! implied equations. No single constraint then defines the float, but each case does.

use hashbrown::{HashMap, HashSet};
use ordered_float::OrderedFloat;

use super::elimination::{Rule, decide};
use crate::model::{
    Assignment, FloatConstraint, FloatSum, FloatTest, Guard, Literal, Model, Relation, VarId,
};
use crate::real::NOISE;

/// A sum whose first coefficient is 1, and a constant.
type Plane = (Vec<(OrderedFloat<f64>, VarId)>, OrderedFloat<f64>);

/// The literals under which a sum is at most, and at least, its constant. `None` stands for always.
type Sides = [Vec<Option<Literal>>; 2];

pub struct Cases {
    printed: Vec<VarId>,
    /// Each applies where both of its sides hold.
    rules: Vec<(Rule, Sides)>,
    /// The integers that the rules read: their operands and their literals.
    pub sources: Vec<VarId>,
}

impl Cases {
    /// Of a rewritten model. `None` if all of its equations together leave some of the `outputs` a
    /// choice.
    pub fn new(model: &Model, outputs: &[VarId]) -> Option<Self> {
        let is_unknown = |&it: &VarId| model.is_float(it) && model.domain(it).fixed().is_none();
        let printed: Vec<VarId> = outputs.iter().copied().filter(is_unknown).collect();
        let (mut rules, mut sources) = (Vec::new(), Vec::new());
        for (mut rule, sides) in relevant(all_rules(model), &printed, is_unknown) {
            sources.extend(rule.terms.iter().map(|term| term.1).filter(|&it| !model.is_float(it)));
            for side in sides.iter().filter(|side| !side.contains(&None)) {
                sources.extend(side.iter().flatten().map(|literal| literal.variable));
            }
            rule.terms.retain(|term| is_unknown(&term.1));
            rules.push((rule, sides));
        }
        decide(rules.iter().map(|it| &it.0), &printed).then_some(Self { printed, rules, sources })
    }

    /// Whether all solutions that agree with this one on the sources print the same floats.
    pub fn decide(&self, solution: &Assignment) -> bool {
        let holds = |side: &Vec<Option<Literal>>| {
            side.iter().any(|guard| guard.is_none_or(|literal| solution.is_true(literal)))
        };
        let applying = self.rules.iter().filter(|it| it.1.iter().all(holds));
        decide(applying.map(|it| &it.0), &self.printed)
    }
}

/// The functions, and the sums that are compared with the same constant from both sides.
fn all_rules(model: &Model) -> Vec<(Rule, Sides)> {
    let (mut rules, mut planes) = (Vec::new(), Planes::default());
    for constraint in model.float_constraints() {
        let (operands, result) = match *constraint {
            FloatConstraint::Test(guard, FloatTest::Sum(ref sum)) => {
                match guard {
                    Guard::Always => planes.note(sum, None, model),
                    Guard::If(literal) => planes.note(sum, Some(literal), model),
                    Guard::Iff(literal) => {
                        planes.note(sum, Some(literal), model);
                        planes.note(&sum.negation(), Some(!literal), model);
                    }
                }
                continue;
            }
            FloatConstraint::Unary { operand, result, .. } => (vec![operand], result),
            FloatConstraint::Binary { left, right, result, .. } => (vec![left, right], result),
            // Rewriting leaves only lookups among constants.
            FloatConstraint::Element { index, result, .. } => (vec![index], result),
            _ => continue,
        };
        let terms = operands.into_iter().map(|it| (1.0, it)).collect();
        rules.push((Rule { terms, result: Some(result) }, [vec![None], vec![None]]));
    }
    for &float in &model.floats.variables {
        let values = model.interval(float);
        for (sign, end) in [(1.0, values.high), (-1.0, -values.low)] {
            planes.note(&FloatSum::new([(sign, float)], Relation::AtMost, end), None, model);
        }
    }
    let two_sided = planes.listed.into_iter().filter(|it| it.1.iter().all(|it| !it.is_empty()));
    rules.extend(two_sided.map(|((terms, _), sides)| {
        let terms = terms.into_iter().map(|(weight, it)| (*weight, it)).collect();
        (Rule { terms, result: None }, sides)
    }));
    rules
}

#[derive(Default)]
struct Planes {
    /// In the model's order, so that runs repeat.
    listed: Vec<(Plane, Sides)>,
    numbers: HashMap<Plane, usize>,
}

impl Planes {
    fn note(&mut self, sum: &FloatSum, guard: Option<Literal>, model: &Model) {
        let (mut terms, mut bound) = (Vec::<(f64, VarId)>::new(), *sum.bound);
        for (weight, variable) in sum.terms() {
            match model.fixed_real(variable) {
                Some(value) => bound -= weight * value,
                None => terms.push((weight, variable)),
            }
        }
        terms.sort_by_key(|term| term.1);
        let total = |same: &[(f64, VarId)]| {
            let (weight, parts) = (same.iter().map(|it| it.0), same.iter().map(|it| it.0.abs()));
            let weight: f64 = weight.sum();
            (weight.abs() > NOISE * parts.sum::<f64>()).then_some((weight, same[0].1))
        };
        let terms: Vec<_> = terms.chunk_by(|a, b| a.1 == b.1).filter_map(total).collect();
        let Some(&(first, _)) = terms.first().filter(|_| bound.is_finite()) else { return };
        let holding: &[usize] = match sum.relation {
            Relation::Equal => &[0, 1],
            Relation::AtMost if first > 0.0 => &[0],
            Relation::AtMost => &[1],
            Relation::Less | Relation::NotEqual => return,
        };
        let terms = terms.iter().map(|&(weight, it)| ((weight / first).into(), it)).collect();
        let plane: Plane = (terms, (bound / first).into());
        let number = *self.numbers.entry(plane.clone()).or_insert(self.listed.len());
        if number == self.listed.len() {
            self.listed.push((plane, Sides::default()));
        }
        holding.iter().for_each(|&side| self.listed[number].1[side].push(guard));
    }
}

/// The rules that may help to decide a printed float. The integers of any other would be
/// enumerated for nothing.
fn relevant(
    rules: Vec<(Rule, Sides)>,
    printed: &[VarId],
    is_unknown: impl Fn(&VarId) -> bool + Copy,
) -> Vec<(Rule, Sides)> {
    let unknowns = |rule: &Rule| Vec::from_iter(rule.variables().filter(is_unknown));
    let mut deciders: HashMap<VarId, Vec<usize>> = HashMap::new();
    for (index, (rule, _)) in rules.iter().enumerate() {
        for unknown in rule.result.map_or_else(|| unknowns(rule), |result| vec![result]) {
            deciders.entry(unknown).or_default().push(index);
        }
    }
    let mut pending = printed.to_vec();
    let mut needed: HashSet<VarId> = pending.iter().copied().collect();
    let mut is_relevant = vec![false; rules.len()];
    while let Some(float) = pending.pop() {
        for &index in deciders.get(&float).into_iter().flatten() {
            if is_relevant[index] {
                continue;
            }
            // An equation that alone has to decide a hidden float says nothing of its others.
            let is_loose = |it: &VarId| {
                !needed.contains(it) && deciders.get(it).is_some_and(|it| it[..] == [index])
            };
            let unknowns = unknowns(&rules[index].0);
            if !unknowns.iter().any(is_loose) {
                is_relevant[index] = true;
                pending.extend(unknowns.into_iter().filter(|&it| needed.insert(it)));
            }
        }
    }
    rules.into_iter().zip(is_relevant).filter_map(|(rule, stays)| stays.then_some(rule)).collect()
}
