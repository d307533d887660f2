//! Holds the flow and the network of any small model to the model's own check.

use fastrand::Rng;

use super::moves::{Layout, Mover};
use super::network::{Network, State};
use crate::model::{Assignment, Condition, Constraint, Model};
use crate::structure::flow::{Flow, Formula, Node};

const MOVES: usize = 60;
const MOST_SOLUTIONS: usize = 20;

/// The brute-force harness calls this on the models of every constraint.
pub fn check_local_search(model: &Model, solutions: &[Assignment], seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let searched = Vec::from_iter(model.variables().filter(|_| rng.u8(..4) == 0));
    let Some(flow) = Flow::new(model, searched.into_iter()) else { return };
    let network = Network::new(&flow);
    let check = |state: &State| {
        let case = || format!("seed {seed}, {:?}, {model:?}", Vec::from_iter(state.decisions()));
        assert_eq!(stale_node(state), None, "{}", case());
        let values = flow.complete(&Vec::from_iter(state.decisions()));
        if may_overflow(model) {
            return;
        }
        assert_eq!(state.violation() == 0, model.check(&values).is_ok(), "{}", case());
        assert!(state.violation() > 0 || state.cost() == flow.cost_of(&values), "{}", case());
    };
    for solution in rng.choose_multiple(solutions, MOST_SOLUTIONS) {
        let state = State::new(&network, &flow.read(solution));
        let is_kept = state.violation() == 0 && state.cost() <= flow.cost_of(solution);
        assert!(is_kept || may_overflow(model), "{solution:?} is lost, seed {seed}, {model:?}");
        check(&state);
    }
    let layout = Layout::new(&network);
    let mut mover = Mover::new(&network, &layout, rng.fork());
    let first = rng.choice(solutions).filter(|_| rng.bool()).map(|it| flow.read(it));
    let mut state = State::new(&network, &first.unwrap_or_else(|| mover.first_values()));
    check(&state);
    for _ in (0..MOVES).filter(|_| !flow.decisions.is_empty()) {
        let (mark, before) = (state.mark(), Vec::from_iter(state.decisions()));
        let weighted = weighted_violation(&state);
        let seed =
            match rng.choice(network.penalties.iter().chain(&network.cost).collect::<Vec<_>>()) {
                Some(&node) if rng.bool() => mover.seed_for(node, rng.i64(-1..=1), &mut state),
                _ => mover.random_seed(&mut state),
            };
        let operator = rng.choice(mover.operators()).unwrap();
        if seed.and_then(|seed| mover.make(operator, seed, &mut state)).is_some() && rng.bool() {
            mover.repair(operator, f64::NEG_INFINITY, &mut state);
        }
        check(&state);
        assert!(state.decisions().zip(&network.domains).all(|(value, it)| it.contains(value)));
        let error = weighted + state.weighted_change() - weighted_violation(&state);
        assert!(error.abs() <= 1e-2, "{model:?}");
        if rng.u8(..3) == 0 {
            state.undo(mark);
            assert!(state.decisions().eq(before));
            check(&state);
        }
        state.commit();
        let mut listed = state.violated().to_vec();
        listed.sort_unstable();
        let positive = (0..).zip(&network.penalties).filter(|it| state.value(*it.1) > 0);
        assert!(positive.map(|it| it.0).eq(listed), "{model:?}");
        state.weights.iter_mut().for_each(|weight| *weight = 1.0 + rng.f64());
    }
}

/// Sums wrap around, so such a model's network only has to agree with its own formulas.
fn may_overflow(model: &Model) -> bool {
    let is_large = |number: i64| number.unsigned_abs() > 1 << 28;
    let has_large = |constraint: &Constraint| match constraint {
        Constraint::Holds(Condition::Linear(linear))
        | Constraint::Implies(_, Condition::Linear(linear))
        | Constraint::Equivalent(_, Condition::Linear(linear)) => {
            linear.terms.iter().map(|term| term.0).chain([linear.bound]).any(is_large)
        }
        _ => false,
    };
    model.constraints.iter().any(has_large)
        || model.domains.iter().any(|it| it.magnitude() > Some(1 << 28))
}

/// The first node whose value, or number of ties, isn't what its formula makes of its inputs.
fn stale_node(state: &State) -> Option<Node> {
    let formulas = &state.network.formulas;
    let is_stale = |&(node, formula): &(Node, &Formula)| {
        if let Formula::Extremum { terms, .. } = formula
            && state.ties(node)
                != terms.iter().filter(|&&it| state.term(it) == state.term(node)).count()
        {
            return true;
        }
        !formula.is_decision()
            && state.term(node) != formula.evaluate(formulas, |it| state.term(it))
    };
    (0..).map(Node).zip(formulas).find(is_stale).map(|it| it.0)
}

fn weighted_violation(state: &State) -> f64 {
    let penalties = state.network.penalties.iter().zip(&state.weights);
    penalties.map(|(&it, weight)| state.value(it).clamp(0, 1 << 40) as f64 * weight).sum()
}
