//! Which decisions are times and which are keys, and what a formula says for each value of its keys.

use smallvec::{SmallVec, smallvec};

use super::FEWEST_ACTIVITIES;
use super::keys::{Guard, Key, MOST_VALUES};
use crate::structure::flow::{
    Affine, Decision, Flow, Formula, Meaning, Node, Outer, Scene, Sum, Supports, tested_value,
};

/// A formula is read whole if it depends on up to 7 decisions: two starts, two ends and their keys.
const MOST_READS: usize = 7;
/// Its keys may have this many combinations of values, which is two choices among 32 machines.
const MOST_CASES: usize = 1_024;
/// Reading may visit each node of the flow 200 times. Raising this reads more tangled models, and
/// delays the first solution of those that are no schedule after all.
const WORK_PER_NODE: usize = 200;
/// Each disjunction that is found shows that it is one, and pays for 300 more visits.
pub const WORK_PER_DISJUNCTION: usize = 300;

/// The decisions that a node is computed from, or `None` if they are many. Each comes with the one value
/// that it is tested for, if nothing else about it matters.
type Reads = Option<SmallVec<[(Node, Option<i64>); 2]>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Other,
    Time,
    Key(u32),
}

pub struct Reader<'a> {
    pub flow: &'a Flow,
    pub scene: Scene<'a>,
    pub keys: Vec<Key>,
    /// How many nodes it may visit in all.
    pub most_work: usize,
    /// These two are by node.
    reads: Vec<Reads>,
    roles: Vec<Role>,
}

fn joined(nodes: impl Iterator<Item = Node>, reads: &[Reads]) -> Reads {
    let mut all: SmallVec<[(Node, Option<i64>); 2]> = SmallVec::new();
    for node in nodes {
        for &(decision, tested) in reads[node.index()].as_ref()? {
            match all.iter().position(|it| it.0 == decision) {
                Some(at) => all[at].1 = tested.filter(|_| all[at].1 == tested),
                None if all.len() == MOST_READS => return None,
                None => all.push((decision, tested)),
            }
        }
    }
    Some(all)
}

fn reads_of_all(flow: &Flow) -> Vec<Reads> {
    let mut reads: Vec<Reads> = vec![None; flow.formulas.len()];
    for &node in &flow.order {
        let formula = flow.formula(node);
        let mut own = joined(formula.inputs(), &reads);
        match (formula, own.as_deref_mut()) {
            (Formula::Decision, _) => own = Some(smallvec![(node, None)]),
            (Formula::Sum(sum), Some([only])) => {
                only.1 = only.1.or(tested_value(sum, only.0, flow))
            }
            _ => {}
        }
        reads[node.index()] = own;
    }
    reads
}

/// By node: whether it is used as a time is. That decides for those whose domain could be a key's.
fn used_as_times(flow: &Flow, reads: &[Reads]) -> Vec<bool> {
    let mut is_time = vec![false; flow.formulas.len()];
    let is_wide =
        |it: &&(i64, Node)| it.0.unsigned_abs() == 1 && flow.ranges[it.1.index()].width() > 1;
    for formula in &flow.formulas {
        if let Formula::Sum(Sum { terms, outer: Outer::Positive | Outer::IsAtMostZero, .. }) =
            formula
            && terms.len() <= 4
            && [1, -1].iter().all(|&sign| terms.iter().filter(is_wide).any(|it| it.0 == sign))
        {
            terms.iter().filter(is_wide).for_each(|it| is_time[it.1.index()] = true);
        }
    }
    let demands = || flow.resources.iter().flat_map(|it| &it.demands);
    let decisions = |node: Node| reads[node.index()].iter().flatten().map(|it| it.0.index());
    demands().flat_map(|it| decisions(it.start)).for_each(|it| is_time[it] = true);
    let sizes = demands().flat_map(|it| [it.duration, it.usage, it.present, it.lane]);
    sizes.flat_map(decisions).for_each(|it| is_time[it] = false);
    is_time
}

impl<'a> Reader<'a> {
    /// `None` if there are too few times.
    pub fn new(flow: &'a Flow, supports: &'a Supports) -> Option<Self> {
        let may_be_time =
            |it: &&Decision| matches!(it.meaning, Meaning::Integer(_)) && it.domain.size() > 2;
        flow.decisions.iter().filter(may_be_time).nth(FEWEST_ACTIVITIES - 1)?;
        let (reads, mut keys) = (reads_of_all(flow), Vec::new());
        let (is_time, mut roles) = (used_as_times(flow, &reads), vec![Role::Other; reads.len()]);
        for decision in &flow.decisions {
            let (node, is_narrow) = (decision.node, decision.domain.size() <= MOST_VALUES);
            if may_be_time(&decision) && (is_time[node.index()] || !is_narrow) {
                roles[node.index()] = Role::Time;
            } else if is_narrow {
                roles[node.index()] = Role::Key(keys.len() as u32);
                keys.push(Key::new(node, decision.domain.values().collect()));
            }
        }
        roles.iter().filter(|&&it| it == Role::Time).nth(FEWEST_ACTIVITIES - 1)?;
        Some(Self {
            flow,
            scene: Scene::new(flow, supports),
            keys,
            most_work: WORK_PER_NODE * reads.len(),
            reads,
            roles,
        })
    }

    pub fn is_spent(&self) -> bool {
        self.scene.work.get() > self.most_work
    }

    /// How many times a node is computed from, or `None` if it reads many decisions.
    pub fn times_of(&self, node: Node) -> Option<usize> {
        let reads = self.reads[node.index()].as_ref()?;
        Some(reads.iter().filter(|it| self.roles[it.0.index()] == Role::Time).count())
    }

    /// Supposes each combination of the keys that the nodes read, as far as they tell those apart.
    /// Returns `None` if there are too many, or once `visit` does.
    pub fn for_each_case(
        &mut self,
        nodes: impl Iterator<Item = Node>,
        mut visit: impl FnMut(&Scene, &Guard) -> Option<()>,
    ) -> Option<()> {
        // By key: its number, and each set of values that needs a case.
        let mut classes = SmallVec::<[(u32, SmallVec<[u64; 4]>); 2]>::new();
        for (decision, tested) in joined(nodes, &self.reads).filter(|_| !self.is_spent())? {
            let number = match self.roles[decision.index()] {
                Role::Key(number) => number,
                Role::Time => continue,
                Role::Other => return None,
            };
            let Key { values, allowed, .. } = &self.keys[number as usize];
            let sets = match tested.and_then(|it| values.binary_search(&it).ok()) {
                Some(at) if values.len() > 1 => smallvec![1 << at, allowed & !(1 << at)],
                _ => (0..values.len()).map(|it| 1 << it).collect(),
            };
            classes.push((number, sets));
        }
        let cases = classes.iter().map(|it| it.1.len()).product::<usize>();
        (cases <= MOST_CASES).then_some(())?;
        (0..cases).try_for_each(|mut case| {
            let guard = Guard::from_iter(classes.iter().map(|(key, sets)| {
                let at = case % sets.len();
                case /= sets.len();
                (*key, sets[at])
            }));
            let key = |number: u32| &self.keys[number as usize];
            self.scene.suppose(
                guard
                    .iter()
                    .map(|it| (key(it.0).node, key(it.0).values[it.1.trailing_zeros() as usize])),
            );
            visit(&self.scene, &guard)
        })
    }

    /// Sums of which this one is the maximum. A maximum over several times is opened, as far as it goes.
    pub fn parts(&mut self, sum: Affine) -> Vec<Affine> {
        self.scene.suppose([]);
        let (mut open, mut parts) = (vec![sum], Vec::new());
        while let Some(sum) = open.pop() {
            let is_wide = |at: &usize| self.times_of(sum.terms[*at].1).is_none_or(|it| it > 1);
            let mut wide = (0..sum.terms.len()).filter(is_wide);
            let only = wide.next().filter(|_| {
                wide.next().is_none() && sum.terms.len() <= MOST_READS && !self.is_spent()
            });
            match only.and_then(|at| self.scene.pieces_at(&sum, at)) {
                Some(pieces) => open.extend(pieces),
                None => parts.push(sum),
            }
        }
        parts
    }
}
