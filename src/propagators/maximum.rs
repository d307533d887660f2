//! `result ≤ max(terms)`, on bounds. The other direction of a maximum is one inequality per term.

use super::MOST_CHEAP_TERMS;
use super::pace::Pace;
use crate::engine::{
    Atom, Base, Change, Conflict, Inequality, Int, IntVar, Past, Priority, Propagator, State,
    Subscriptions,
};

/// The payload for the result's upper bound. Others are indices of terms.
const RESULT: u32 = u32::MAX;

pub struct AtMostMaximum {
    result: Int,
    terms: Box<[Int]>,
    /// The terms with the highest and the second highest upper bound, when last looked at.
    leaders: [usize; 2],
    pace: Pace,
}

impl AtMostMaximum {
    /// Takes two or more terms.
    pub fn new(result: Int, terms: Box<[Int]>) -> Self {
        Self { result, terms, leaders: [0, 1], pace: Pace::default() }
    }

    fn find_leaders(&self, state: &State) -> [usize; 2] {
        let mut best = [(i64::MIN, 0); 2];
        for (index, &term) in self.terms.iter().enumerate() {
            let upper = state.upper(term);
            if upper > best[0].0 {
                best = [(upper, index), best[0]];
            } else if upper > best[1].0 {
                best[1] = (upper, index);
            }
        }
        best.map(|(_, index)| index)
    }

    fn others(&self, index: usize) -> impl Iterator<Item = Int> + '_ {
        self.terms[..index].iter().chain(&self.terms[index + 1..]).copied()
    }
}

impl Propagator for AtMostMaximum {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.change(Change::Lower(self.result));
        self.terms.iter().for_each(|&term| on.change(Change::Upper(term)));
        if self.terms.len() <= MOST_CHEAP_TERMS { Priority::Cheap } else { Priority::Linear }
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let (low, high) = state.bounds(self.result);
        let [first, second] = self.leaders.map(|index| state.upper(self.terms[index]));
        if first >= high && second >= low {
            return Ok(());
        }
        state.spend(self.terms.len());
        self.pace.count_run(state);
        self.leaders = self.find_leaders(state);
        let [first, second] = self.leaders.map(|index| state.upper(self.terms[index]));
        if first < high && (second < low || self.pace.allows_push(self.result, state)) {
            state.imply_lazily(self.result.at_most(first), RESULT)?;
        }
        if second < low {
            state
                .imply_lazily(self.terms[self.leaders[0]].at_least(low), self.leaders[0] as u32)?;
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        if payload == RESULT {
            let limit = -(-self.result).needed_lower(needed);
            reason.extend(self.terms.iter().map(|term| term.at_most(limit)));
        } else {
            let others = || self.others(payload as usize);
            let needed = self.terms[payload as usize].needed_lower(needed);
            let level = others().map(|term| past.upper(term) + 1).fold(needed, i64::max);
            reason.push(self.result.at_least(level));
            reason.extend(others().map(|term| term.at_most(level - 1)));
        }
    }

    fn inequality(&self, pushed: IntVar, state: &State) -> Option<Inequality> {
        let leader = self.terms[self.leaders[0]];
        let low = state.lower(self.result);
        let is_involved = [leader, -self.result].iter().any(|int| int.base == Base::Var(pushed));
        let conditions = self.others(self.leaders[0]).map(|term| term.at_most(low - 1));
        let conditions = conditions.chain([self.result.at_least(low)]).collect();
        is_involved.then(|| Inequality::ordering(self.result, leader, conditions))
    }
}
