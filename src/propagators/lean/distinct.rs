//! Lean `nvalue`: the variables take exactly `count` different values. If `count` is the number of
//! variables, this is `all_different`.

use hashbrown::HashMap;

use super::inbox::{Inbox, as_fixed, hop, hopped};
use crate::engine::{
    Atom, Cell, Change, Conflict, Int, Past, Priority, Propagator, Shunned, State, Subscriptions,
};
use crate::propagators::notes::{Notes, Stack};
use crate::propagators::oriented;

/// Stale entries are cleared out of `holders` once it has this many for each variable. A higher
/// limit takes more memory, and clears less often.
const MOST_HOLDERS_PER_INT: usize = 8;

#[derive(Clone, Copy)]
enum Rule {
    AtLeastFirsts,
    AtMostUnrepeated,
    /// A variable's bound, on one side, has skipped taken values because no more may repeat.
    AvoidsTaken(usize, usize),
    /// A variable's bound has moved to the next taken value, because no new one may be used.
    JoinsTaken(usize, usize),
}

pub struct Distinct {
    ints: Box<[Int]>,
    /// Inclusive ranges of values that may repeat freely. Only `all_different_except` has any.
    except: Box<[(i64, i64)]>,
    count: Int,
    /// By value: the first variable that took it. An entry counts only while that one still has it.
    holders: HashMap<i64, usize>,
    /// By variable: whether it is on one of the stacks.
    is_counted: Vec<Cell>,
    firsts: Stack<usize>,
    /// The variables that repeat a value, each with the variable that took it first.
    repeaters: Stack<[usize; 2]>,
    taken: Option<Shunned>,
    notes: Notes<Rule>,
}

impl Distinct {
    pub fn counted(ints: &[Int], count: Int) -> Self {
        let (except, holders, is_counted, taken) = Default::default();
        let (firsts, repeaters, notes) = (Stack::new(), Stack::new(), Notes::new());
        Self {
            ints: ints.into(),
            except,
            count,
            holders,
            is_counted,
            firsts,
            repeaters,
            taken,
            notes,
        }
    }

    pub fn all(ints: &[Int], except: &[(i64, i64)]) -> Self {
        Self { except: except.into(), ..Self::counted(ints, Int::constant(ints.len() as i64)) }
    }

    fn holder(&self, value: i64, state: &State) -> Option<usize> {
        self.holders.get(&value).copied().filter(|&it| state.fixed(self.ints[it]) == Some(value))
    }

    fn note_fixed(&mut self, index: usize, state: &mut State) {
        let is_special = |&value: &i64| self.except.iter().all(|it| value < it.0 || it.1 < value);
        let Some(value) = state.fixed(self.ints[index]).filter(is_special) else { return };
        if state.get(self.is_counted[index]) == 1 {
            return;
        }
        state.set(self.is_counted[index], 1);
        if let Some(holder) = self.holder(value, state).filter(|&it| it != index) {
            return self.repeaters.push([index, holder], state);
        }
        if self.holders.len() > MOST_HOLDERS_PER_INT * self.ints.len() {
            self.holders.retain(|&value, &mut it| state.fixed(self.ints[it]) == Some(value));
        }
        self.holders.insert(value, index);
        self.firsts.push(index, state);
        self.taken.into_iter().for_each(|taken| state.shun(taken, value));
    }

    fn answer(&mut self, index: usize, side: usize, state: &mut State) -> Result<(), Conflict> {
        let int = self.ints[index];
        if self.unrepeated(state) == state.lower(self.count)
            && let Some(bound) = hop(int, side, state, |it, state| self.holder(it, state).is_some())
        {
            return self.notes.imply(bound, Rule::AvoidsTaken(index, side), state);
        }
        let firsts = self.firsts.items(state);
        if firsts.len() as i64 == state.upper(self.count) && state.fixed(int).is_none() {
            let (view, values) = (oriented(int, side), firsts.iter().map(|&it| self.ints[it]));
            let values = values.map(|it| state.lower(oriented(it, side)));
            let next = values.filter(|&it| it >= state.lower(view)).min();
            state.spend(firsts.len());
            let bound = view.at_least(next.unwrap_or(state.upper(view) + 1));
            return self.notes.imply(bound, Rule::JoinsTaken(index, side), state);
        }
        Ok(())
    }

    fn unrepeated(&self, state: &State) -> i64 {
        (self.ints.len() - self.repeaters.items(state).len()) as i64
    }
}

impl Propagator for Distinct {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        self.firsts.attach(on);
        self.repeaters.attach(on);
        on.change(Change::Bounds(self.count));
        for (index, &int) in self.ints.iter().enumerate() {
            self.is_counted.push(on.new_cell(0));
            Inbox::watch(on, index, Change::Fixed(int));
            Inbox::answer_for(on, index, int);
        }
        if on.state().lower(self.count) == self.ints.len() as i64 {
            self.taken = on.new_shunned(&self.ints);
        }
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let inbox = Inbox::read(state);
        inbox.changed().for_each(|index| self.note_fixed(index, state));
        let (least, most) = (self.firsts.items(state).len() as i64, self.unrepeated(state));
        self.notes.imply(self.count.at_least(least), Rule::AtLeastFirsts, state)?;
        self.notes.imply(self.count.at_most(most), Rule::AtMostUnrepeated, state)?;
        inbox.prompted().try_for_each(|(index, side)| self.answer(index, side, state))
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let fixed = |&index: &usize| as_fixed(self.ints[index], past);
        let firsts = |count: i64| self.firsts.first(count as usize).iter().map(fixed);
        let repeats = |unrepeated: i64| {
            let pairs = self.repeaters.first(self.ints.len() - unrepeated as usize);
            pairs.as_flattened().iter().map(fixed)
        };
        match self.notes.get(payload) {
            Rule::AtLeastFirsts => reason.extend(firsts(self.count.needed_lower(needed))),
            Rule::AtMostUnrepeated => reason.extend(repeats(-(-self.count).needed_lower(needed))),
            Rule::AvoidsTaken(index, side) => {
                let (start, values) = hopped(self.ints[index], side, needed, past);
                let least = past.lower(self.count);
                reason
                    .extend([start, self.count.at_least(least)].into_iter().chain(repeats(least)));
                reason.extend(values.map(|value| fixed(&self.holders[&value])));
            }
            Rule::JoinsTaken(index, side) => {
                let (view, most) = (oriented(self.ints[index], side), past.upper(self.count));
                reason.extend([view.at_least(past.lower(view)), self.count.at_most(most)]);
                let end = view.at_most(past.upper(view));
                reason.extend(firsts(most).chain([end]));
            }
        }
    }
}
