//! How long after one time another has to come, by the model's sums and the present bounds.

use hashbrown::HashMap;

use crate::engine::{Atom, Int, State};
use crate::model::{Comparison, Condition, Constraint, Linear, Model, VarId};

/// A sum with more terms of weight 1 or −1 that aren't Booleans is no precedence.
const MOST_TIMES: usize = 4;
/// A bound beyond this may stand for none.
const FARTHEST: u64 = 1 << 60;

/// If the condition holds, `later ≥ earlier + Σ rest − bound`.
struct Arc {
    later: VarId,
    condition: Option<Atom>,
    rest: Box<[(i64, Int)]>,
    bound: i128,
}

/// The arcs, by their earlier time.
pub struct Lags(HashMap<VarId, Vec<Arc>>);

impl Lags {
    pub fn new(model: &Model, ints: &[Int]) -> Self {
        let mut arcs = HashMap::<_, Vec<_>>::new();
        for constraint in &model.constraints {
            let (literal, Linear { terms, comparison, bound, .. }) = match constraint {
                Constraint::Holds(Condition::Linear(it)) => (None, it),
                Constraint::Implies(literal, Condition::Linear(it))
                | Constraint::Equivalent(literal, Condition::Linear(it)) => (Some(literal), it),
                _ => continue,
            };
            let is_time = |&at: &usize| {
                terms[at].0.unsigned_abs() == 1 && model.domain(terms[at].1).size() > 2
            };
            let times = Vec::from_iter((0..terms.len()).filter(is_time).take(MOST_TIMES + 1));
            if times.len() > MOST_TIMES || terms.iter().any(|it| it.0.unsigned_abs() > FARTHEST) {
                continue;
            }
            let condition =
                literal.map(|it| ints[it.variable.index()].at_least(1).negated_if(it.negated));
            for (&from, &to) in times.iter().flat_map(|a| times.iter().map(move |b| (a, b))) {
                let sign = terms[from].0;
                let is_bounded = *comparison == Comparison::Equal
                    || (*comparison == Comparison::AtMost && sign == 1);
                if is_bounded && terms[to].0 == -sign {
                    let others = (0..terms.len()).filter(|&it| it != from && it != to);
                    let rest =
                        others.map(|it| (sign * terms[it].0, ints[terms[it].1.index()])).collect();
                    let bound = i128::from(sign) * i128::from(*bound);
                    arcs.entry(terms[from].1).or_default().push(Arc {
                        later: terms[to].1,
                        condition,
                        rest,
                        bound,
                    });
                }
            }
        }
        Self(arcs)
    }

    /// The times that follow one directly or by way of another, such as its end, each with a least lag.
    pub fn after(&self, time: VarId, state: &State) -> Vec<(VarId, i64)> {
        let mut all = Vec::from_iter(self.directly_after(time, state));
        for (next, first) in all.clone() {
            all.extend(self.directly_after(next, state).map(|(it, second)| (it, first + second)));
        }
        all.retain(|it| it.0 != time && it.1 > 0);
        all
    }

    fn directly_after(&self, time: VarId, state: &State) -> impl Iterator<Item = (VarId, i64)> {
        let arcs = self.0.get(&time).into_iter().flatten();
        arcs.filter(|it| it.condition.is_none_or(|it| state.holds(it))).filter_map(|arc| {
            let lag = arc.rest.iter().try_fold(-arc.bound, |sum, &(weight, int)| {
                let least = if weight > 0 { state.lower(int) } else { state.upper(int) };
                let term = (least.unsigned_abs() < FARTHEST)
                    .then(|| i128::from(weight) * i128::from(least));
                sum.checked_add(term?)
            });
            Some((arc.later, i64::try_from(lag?).ok().filter(|it| it.unsigned_abs() < FARTHEST)?))
        })
    }
}
