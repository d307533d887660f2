//! The whole model's view of a plan that a specialised search has made.
//!
//! A search on routes or schedules knows only the constraints that were recognised. It writes its plan
//! into the decisions here, and learns the true cost, and whether anything else is broken. Decisions
//! that the plan doesn't cover are moved here, to mend what they can.

use fastrand::Rng;
use hashbrown::HashMap;
use smallvec::SmallVec;

use super::landscape::Landscape;
use super::network::{Mark, State, WORK_PER_TICK};
use crate::structure::flow::Node;

/// We look for other decisions among the 40 nodes nearest to a broken penalty, and try to mend 4
/// penalties for each plan. More mends more, and makes each plan dearer to judge.
const MOST_NODES_SEARCHED: usize = 40;
const MOST_MENDED: usize = 4;
/// A decision with at most this many values tries them all.
const FEW_VALUES: u64 = 8;

pub struct Judge<'a> {
    state: State<'a>,
    /// By node of the flow: the network's decision, if it is one.
    decisions: Vec<Option<Node>>,
    /// The network's decisions that no plan sets, ascending.
    others: Vec<Node>,
    /// By penalty: the others that it is computed from.
    suspects: HashMap<Node, SmallVec<[Node; 4]>>,
    /// Where the plan that is being judged began.
    mark: Mark,
}

/// What the model makes of a plan.
#[derive(Clone, Copy, Default)]
pub struct Ruling {
    pub cost: i64,
    pub violation: i64,
}

impl<'a> Judge<'a> {
    /// `others` are the flow's decisions that no plan sets.
    pub fn new(landscape: &'a Landscape, others: &[Node]) -> Self {
        let (flow, network) = (&landscape.flow, landscape.network());
        let mut decisions = vec![None; flow.formulas.len()];
        flow.decisions
            .iter()
            .zip(0..)
            .for_each(|(it, at)| decisions[it.node.index()] = Some(Node(at)));
        let others = others.iter().filter_map(|it| decisions[it.index()]).collect();
        let first = Vec::from_iter(network.domains.iter().map(|it| it.nearest(0).unwrap_or(0)));
        let state = State::new(network, &first);
        Self { mark: state.mark(), state, decisions, others, suspects: HashMap::new() }
    }

    pub fn load(&mut self, decisions: &[i64]) {
        self.state.load(decisions);
        self.mark = self.state.mark();
    }

    /// Does nothing unless the flow's node is a decision.
    #[inline]
    pub fn set(&mut self, node: Node, value: i64) {
        self.state.work += 1;
        if let Some(decision) = self.decisions[node.index()] {
            self.state.assign(decision, self.state.network.range(decision).clamp(value));
        }
    }

    /// Works out what follows from the values that have been set. A unit of violation counts as `weight`
    /// of cost when the other decisions are moved.
    pub fn rule(&mut self, weight: f64, rng: &mut Rng) -> Ruling {
        self.state.propagate();
        if let Some(&other) = rng.choice(&self.others) {
            let older = rng
                .choice(self.state.violated())
                .map(|&it| self.state.network.penalties[it as usize]);
            let broken = SmallVec::<[Node; MOST_MENDED]>::from_iter(
                older.into_iter().chain(self.state.broken()).take(MOST_MENDED),
            );
            for penalty in broken {
                for suspect in self.suspects_of(penalty) {
                    self.improve(suspect, self.state.value(penalty), weight);
                }
            }
            self.improve(other, 1 << rng.u32(..8), weight);
        }
        Ruling { cost: self.state.cost(), violation: self.state.violation() }
    }

    /// Rules again and again, until the other decisions have had their chance.
    pub fn rule_fully(&mut self, rng: &mut Rng) -> Ruling {
        for _ in 0..2 * self.others.len() {
            self.rule(f64::from(u32::MAX), rng);
            self.keep();
        }
        let ruling = self.rule(f64::from(u32::MAX), rng);
        self.keep();
        ruling
    }

    /// Gives a decision the best of a few values, among them those that are `step` away.
    fn improve(&mut self, decision: Node, step: i64, weight: f64) {
        let (domain, old) =
            (&self.state.network.domains[decision.index()], self.state.value(decision));
        let near = [old.saturating_sub(step), old.saturating_add(step), i64::MIN / 2, i64::MAX / 2];
        let values: SmallVec<[i64; FEW_VALUES as usize]> = match domain.size() {
            _ if step == 0 => return,
            ..=FEW_VALUES => domain.values().collect(),
            _ => near.into_iter().filter_map(|it| domain.nearest(it)).collect(),
        };
        let score = |state: &State| state.cost() as f64 + weight * state.violation() as f64;
        for value in values {
            let (mark, before) = (self.state.mark(), score(&self.state));
            self.state.assign(decision, value);
            self.state.propagate();
            if score(&self.state) >= before {
                self.state.undo(mark);
            }
        }
    }

    fn suspects_of(&mut self, penalty: Node) -> SmallVec<[Node; 4]> {
        let (network, others) = (self.state.network, &self.others);
        let search = || {
            let mut seen = vec![penalty];
            for at in 0..MOST_NODES_SEARCHED {
                let Some(&node) = seen.get(at) else { break };
                seen.extend(network.formula(node).inputs().take(MOST_NODES_SEARCHED));
            }
            seen.sort_unstable();
            seen.dedup();
            seen.into_iter()
                .filter(|it| others.binary_search(it).is_ok())
                .take(MOST_MENDED)
                .collect()
        };
        self.suspects.entry(penalty).or_insert_with(search).clone()
    }

    pub fn keep(&mut self) {
        self.state.commit();
        self.mark = self.state.mark();
    }

    pub fn undo(&mut self) {
        self.state.undo(self.mark);
    }

    /// How many constraints the plan that was kept last breaks.
    pub fn broken(&self) -> usize {
        self.state.violated().len()
    }

    pub fn decisions(&self) -> Vec<i64> {
        self.state.decisions().collect()
    }

    pub fn ticks(&self) -> u64 {
        self.state.work / WORK_PER_TICK
    }
}
