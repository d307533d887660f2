//! One lean propagator for all comparisons between sets. Each set is watched only once, and a
//! comparison takes no memory for each element.

use super::inbox::Inbox;
use super::members::{Members, forbid, unit};
use crate::engine::{
    Atom, Change, Conflict, Lit, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::notes::Notes;

/// Sets are ordered as their sorted lists of elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetRelation {
    Subset,
    NotSubset,
    NotEqual,
    Less,
    LessOrEqual,
}

/// If the condition is true, the first of two numbered sets has the relation to the second.
#[derive(Clone, Copy)]
pub struct SetTest {
    pub condition: Lit,
    pub sets: [usize; 2],
    pub relation: SetRelation,
}

#[derive(Clone, Copy)]
enum Rule {
    NeedsWitness,
    /// The sets can't agree on every element.
    NoTie,
    /// The sets agree below this element. If only the right one has it, the left can have no
    /// greater element.
    LeftEnds(i64),
    /// The sets agree below this element. If only the left one has it, the right must have a
    /// greater element.
    RightGoesOn(i64),
}

/// The items of its inbox are the tests, and then the open members.
pub struct SetTests {
    sets: Box<[Members]>,
    tests: Box<[SetTest]>,
    /// By set.
    tests_of: Vec<Vec<usize>>,
    /// The members that were open at the root, each as its set and its element.
    open_members: Vec<(usize, i64)>,
    /// By test that wants the sets to differ: an element on which they still may.
    witnesses: Vec<i64>,
    /// The order tests that changes have touched. Checking one reads both sets in full, so that is
    /// done once, at the end of the run.
    touched_orders: Vec<usize>,
    notes: Notes<(usize, Rule)>,
}

impl SetTests {
    pub fn new(sets: Box<[Members]>, tests: Box<[SetTest]>) -> Self {
        let mut tests_of = vec![Vec::new(); sets.len()];
        for (index, test) in tests.iter().enumerate() {
            test.sets.iter().for_each(|&set| tests_of[set].push(index));
        }
        let (open_members, witnesses) = (Vec::new(), vec![0; tests.len()]);
        let (touched_orders, notes) = (Vec::new(), Notes::new());
        Self { sets, tests, tests_of, open_members, witnesses, touched_orders, notes }
    }

    fn operands(&self, test: usize) -> [&Members; 2] {
        self.tests[test].sets.map(|set| &self.sets[set])
    }

    /// Looks at a test after one element has changed, or else at all of it.
    fn check(
        &mut self,
        test: usize,
        changed: Option<i64>,
        state: &mut State,
    ) -> Result<(), Conflict> {
        let SetTest { condition, relation, .. } = self.tests[test];
        let [left, right] = self.operands(test);
        state.spend(1);
        let mut include = |element: i64| {
            state.spend(1);
            forbid([condition, left.has(element), !right.has(element)].map(Atom::from), state)
        };
        match (relation, changed) {
            (SetRelation::Subset, Some(element)) => include(element),
            (SetRelation::Subset, None) => left.0.iter().try_for_each(|it| include(it.0)),
            _ if state.is_false(condition) => Ok(()),
            (SetRelation::Less | SetRelation::LessOrEqual, _) => {
                self.touched_orders.push(test);
                Ok(())
            }
            (_, Some(element)) if element != self.witnesses[test] => Ok(()),
            _ => self.find_witness(test, state),
        }
    }

    /// Finds a new element on which the sets may differ. It looks from the greatest element down,
    /// since search usually decides those last, so that the witness lasts longer.
    fn find_witness(&mut self, test: usize, state: &mut State) -> Result<(), Conflict> {
        let SetTest { condition, relation, .. } = self.tests[test];
        let ([left, right], is_symmetric) =
            (self.operands(test), relation == SetRelation::NotEqual);
        let mut looked_at = 0;
        let only_right = right.0.iter().rev().filter(|it| left.position(it.0).is_none());
        let elements = left.0.iter().rev().chain(only_right.take_while(|_| is_symmetric));
        let can_be = |a: Lit, b: Lit| !state.is_false(a) && !state.is_false(b);
        let mut candidates = elements
            .inspect(|_| looked_at += 1)
            .map(|it| (it.0, left.has(it.0), right.has(it.0)))
            .filter(|&(_, a, b)| can_be(a, !b) || (is_symmetric && can_be(!a, b)));
        let (first, is_alone) = (candidates.next(), candidates.next().is_none());
        let forced = match first {
            None => vec![!condition],
            Some(_) if !is_alone || !state.is_true(condition) => Vec::new(),
            Some((_, a, b)) if !is_symmetric || !can_be(!a, b) => vec![a, !b],
            Some((_, a, b)) if !can_be(a, !b) => vec![!a, b],
            Some(_) => Vec::new(),
        };
        state.spend(looked_at);
        self.witnesses[test] = first.map_or(self.witnesses[test], |it| it.0);
        let note = (test, Rule::NeedsWitness);
        forced.into_iter().try_for_each(|lit| self.notes.imply(lit.into(), note, state))
    }

    /// The first element on which the sets differ decides.
    fn order(&mut self, test: usize, state: &mut State) -> Result<(), Conflict> {
        let SetTest { condition, relation, sets } = self.tests[test];
        let [left, right] = sets.map(|set| &self.sets[set]);
        state.spend(left.0.len() + right.0.len());
        let agree =
            |a: Lit, b: Lit| !state.is_open(a) && state.is_true(b.negated_if(state.is_false(a)));
        let firsts = [(left, right), (right, left)]
            .map(|(own, other)| own.0.iter().find(|it| !agree(it.1, other.has(it.0))));
        let Some(element) = firsts.into_iter().flatten().map(|it| it.0).min() else {
            let verdict = if relation == SetRelation::Less { !condition } else { Lit::TRUE };
            return self.notes.imply(verdict.into(), (test, Rule::NoTie), state);
        };
        let (a, b) = (left.has(element), right.has(element));
        let ([_, later_left], [_, later_right]) = (left.split(element), right.split(element));
        for later in later_left {
            if let Some(inferred) = unit([condition, !a, b, later].map(Atom::from), state) {
                self.notes.imply(inferred, (test, Rule::LeftEnds(element)), state)?;
            }
        }
        let ends = [condition, a, !b].into_iter().chain(later_right.map(|lit| !lit));
        match unit(ends.map(Atom::from), state) {
            Some(inferred) => self.notes.imply(inferred, (test, Rule::RightGoesOn(element)), state),
            None => Ok(()),
        }
    }
}

impl Propagator for SetTests {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        for (item, test) in self.tests.iter().enumerate() {
            Inbox::watch(on, item, Change::True(test.condition));
        }
        for (set, members) in self.sets.iter().enumerate() {
            for &(element, lit) in &members.0 {
                if on.state().is_open(lit) {
                    let item = self.tests.len() + self.open_members.len();
                    Inbox::watch(on, item, Change::Fixed(lit.into()));
                    self.open_members.push((set, element));
                }
            }
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.touched_orders.clear();
        for item in Inbox::read(state).changed() {
            let Some(member) = item.checked_sub(self.tests.len()) else {
                self.check(item, None, state)?;
                continue;
            };
            let (set, element) = self.open_members[member];
            // The first run gets every member's tag, even if that is still open.
            if !state.is_open(self.sets[set].has(element)) {
                for index in 0..self.tests_of[set].len() {
                    self.check(self.tests_of[set][index], Some(element), state)?;
                }
            }
        }
        self.touched_orders.sort_unstable();
        self.touched_orders.dedup();
        (0..self.touched_orders.len()).try_for_each(|it| self.order(self.touched_orders[it], state))
    }

    fn explain(&mut self, payload: u32, _: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (test, rule) = self.notes.get(payload);
        let SetTest { condition, relation, .. } = self.tests[test];
        let [left, right] = self.operands(test);
        past.spend((left.0.len() + right.0.len()) / 2);
        let first_true = |lits: [Lit; 2]| lits.into_iter().find(|&lit| past.is_true(lit));
        let mut lits = Vec::from_iter(first_true([condition; 2]));
        if let (Rule::NeedsWitness, SetRelation::NotSubset) = (rule, relation) {
            lits.extend(left.0.iter().filter_map(|it| first_true([!it.1, right.has(it.0)])));
        } else {
            let last = match rule {
                Rule::LeftEnds(element) | Rule::RightGoesOn(element) => element,
                Rule::NeedsWitness | Rule::NoTie => i64::MAX,
            };
            let ([left, mut later_left], [right, later_right]) =
                (left.split(last), right.split(last));
            lits.extend(left.chain(right).filter_map(|lit| first_true([lit, !lit])));
            match rule {
                Rule::LeftEnds(_) => lits.extend(later_left.find(|&lit| past.is_true(lit))),
                _ => lits.extend(later_right.filter_map(|lit| first_true([!lit; 2]))),
            }
        }
        reason.extend(lits.into_iter().map(Atom::from));
    }
}
