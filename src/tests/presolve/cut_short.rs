//! Every pass on what is left when the rounds of simplifying end before their fixpoint.
//!
//! A large model stops once a round changes little. Its constraints may then have fixed literals
//! and repeated operands, which the small models of the other tests never keep.

use std::collections::BTreeSet;

use super::*;
use crate::presolve::simplify_within;
use crate::tests::harness::{brute_force, seeds};

/// A clause on the outermost reifications wants one half of each.
fn reified_conditions(sketch: &mut Sketch) {
    nested_reifications(sketch);
    let defined = sketch.model.constraints.iter().filter_map(defined_literal);
    let clause: Box<[Literal]> = defined.rev().take(3).collect();
    sketch.post(Constraint::Holds(Condition::Any(clause)));
}

fn defined_literal(constraint: &Constraint) -> Option<Literal> {
    let Constraint::Equivalent(literal, _) = constraint else { return None };
    Some(*literal)
}

/// Rows of the float kind, reified and used in clauses and sums. Their operands are integers, so
/// that brute force applies, and no row can tie.
fn reified_rows(sketch: &mut Sketch) {
    let (ints, mut literals) = (sketch.ints(2..=3, 0..=3), vec![sketch.literal()]);
    for _ in 0..sketch.rng.usize(1..=3) {
        let terms = sketch.several(1..=2, |it| (it.pick(&[-1.5, 0.5, 1.0]), it.pick(&ints)));
        let relation = sketch.pick(&[Relation::AtMost, Relation::Less]);
        let row = FloatSum::new(terms, relation, sketch.pick(&[-0.75, 0.25, 1.25]));
        let variable = sketch.model.add_variable(IntSet::boolean());
        let negated = sketch.rng.bool();
        sketch.post(row.guarded(Guard::Iff(Literal { variable, negated })));
        literals.push(Literal { variable, negated: sketch.rng.bool() });
    }
    let clause = sketch.several(2..=3, |it| it.pick(&literals));
    sketch.post(Constraint::Holds(Condition::Any(clause.into())));
    let terms = [(sketch.pick(&[-2, 2]), sketch.pick(&literals).variable), (1, ints[0])];
    sketch.post(Constraint::Holds(linear(&terms, AtMost, 2)));
}

/// Fixes and merges variables, mostly after the constraints that use them have had their turn.
fn add_late_facts(sketch: &mut Sketch) {
    let solutions = brute_force(&sketch.model);
    let Some(kept) = sketch.rng.choice(&solutions) else { return };
    let is_open = |&it: &VarId| sketch.model.domain(it).fixed().is_none();
    let open: Vec<VarId> = sketch.model.variables().filter(is_open).collect();
    for _ in 0..sketch.rng.usize(1..=3) {
        let Some(&variable) = sketch.rng.choice(&open) else { return };
        let twins = open.iter().filter(|&&it| kept[it] == kept[variable]);
        let twin = sketch.pick(&Vec::from_iter(twins.copied()));
        let fact = match twin == variable || sketch.rng.bool() {
            true => linear(&[(1, variable)], Equal, kept[variable]),
            false => linear(&[(1, variable), (-1, twin)], Equal, 0),
        };
        // The second round goes backwards, and so reaches the first constraint last.
        let place = if sketch.rng.u8(..4) == 0 { 0 } else { sketch.model.constraints.len() };
        sketch.model.constraints.insert(place, Constraint::Holds(fact));
    }
}

/// The literals that have given way to a machine are free, and restoring sets them. Trying both
/// values of each would repeat every solution thousands of times.
fn presolved_solutions(original: &Model, presolved: &Presolved) -> Vec<Assignment> {
    let mut model = presolved.model.clone().into_owned();
    if presolved.steps.contains(&Step::Disjunctions) {
        let used = Vec::from_iter(model.constraints.iter().flat_map(|it| model.operands(it)));
        for Literal { variable, .. } in original.constraints.iter().filter_map(defined_literal) {
            if !used.contains(&variable) && model.domain(variable).fixed().is_none() {
                model.restrict(variable, &IntSet::single(0));
            }
        }
    }
    brute_force(&model)
}

/// The sum that stands for the objective has to equal it.
fn check_cost(model: &Model, Presolved { cost, .. }: &Presolved, values: &Assignment) {
    let Some(objective) = model.goal.objective() else { return };
    let sum: i64 = cost.terms.iter().map(|&(weight, it)| weight * values[it]).sum();
    assert_eq!(sum + cost.constant, model.goal.sign() * values[objective], "{model:?}");
}

/// The presolved model's solutions have to restore to exactly those of the original.
fn check_cut_short(step: Step, generate: fn(&mut Sketch)) {
    let mut takers = 0;
    for seed in seeds() {
        let mut sketch = Sketch::new(seed);
        generate(&mut sketch);
        add_late_facts(&mut sketch);
        let expected = BTreeSet::from_iter(brute_force(&sketch.model).into_iter().map(|it| it.0));
        for rounds in 0..=2 {
            let mut found = BTreeSet::new();
            if let Ok(simplified) = simplify_within(&sketch.model, rounds) {
                let presolved = simplified.reformulate();
                takers += u64::from(rounds == 1 && presolved.steps.contains(&step));
                for solution in presolved_solutions(&sketch.model, &presolved) {
                    let restored = presolved.restore(solution);
                    check_cost(&sketch.model, &presolved, &restored);
                    found.insert(restored.0);
                }
            }
            assert!(found == expected, "seed {seed}, {rounds} rounds, {:?}", sketch.model);
        }
    }
    assert!(25 * takers >= seeds().end, "only {takers} models take {step:?} after one round");
}

#[test]
fn reified_conditions_are_halved() {
    check_cut_short(Step::Halve, reified_conditions);
}

#[test]
fn reified_rows_are_halved() {
    check_cut_short(Step::Halve, reified_rows);
}

#[test]
fn disequalities_are_gathered() {
    check_cut_short(Step::Disequalities, cliques::disequalities);
}

#[test]
fn disjunctions_are_gathered() {
    check_cut_short(Step::Disjunctions, cliques::disjunctions);
}

#[test]
fn comparisons_are_sharpened() {
    check_cut_short(Step::StrictOrders, strict_orders::comparisons);
}

#[test]
fn sums_are_multiplied() {
    check_cut_short(Step::Products, products::sum_with_products);
}

#[test]
fn triangles_are_closed() {
    check_cut_short(Step::Triangles, transitivity::counted_equalities);
}

#[test]
fn functions_are_tabulated() {
    check_cut_short(Step::Tabulate, composition::functions_of_one_choice);
}

#[test]
fn exclusive_terms_are_grouped() {
    check_cut_short(Step::Exclusion, sums_over_exclusive_groups);
}
