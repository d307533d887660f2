//! `lp-tree`: branch and bound that keeps its open nodes, so that the dual bound rises as it goes.
//!
//! A restart forgets where the search has been, but for its nogoods, and those of an LP are long. Here
//! the tree outlives restarts. A node is a run that assumes the branches to it, so the engine still
//! learns from each conflict, and one nogood may close a whole subtree. The least bound of the open nodes
//! is a fact for all strategies.

mod nodes;

use super::subsolver::{Started, Subsolver};
use crate::engine::Int;
use crate::model::Number;
use crate::real::to_ordinal;
use crate::search::branching::{Branch, Brancher};
use crate::search::worker::{Node, Run, Worker};
use crate::sharing::Stop;
use nodes::{CLOSED, Tree};

/// The LP of a nearby node takes far fewer pivots than that of the best. So a **plunge** stays near for
/// as long as the bounds there are within half of the gap, and for at most 30 dead ends. Raising these
/// makes nodes cheaper, and the dual bound slower to rise.
const PLUNGE_PART: f64 = 0.5;
const DEAD_ENDS_PER_PLUNGE: u64 = 30;
/// A plunge is broken off after this many turns' work.
const TURNS_PER_PLUNGE: u64 = 30;
/// With more nodes than this, which take about 150 MB, it only searches in depth.
const MOST_NODES: usize = 2_000_000;
/// A node starts from its parent's basis, for as long as all of those would fit in 200 MB.
const MOST_BASIS_BYTES: usize = 200 << 20;
/// It retires once a path has this many branches. It is then going through a wide integer step by step, or the
/// LP leaves most of the model open, and other strategies do both better.
const MOST_DEPTH: usize = 1_000;

struct BestBound {
    tree: Tree<Branch>,
    cost: Int,
    /// Whether the last plunge has yet to end.
    is_plunging: bool,
    dead_ends: u64,
}

pub(super) fn start(worker: &Worker) -> Started<'static> {
    Some(Box::new(BestBound {
        tree: Tree::new(),
        cost: worker.cost()?,
        is_plunging: false,
        dead_ends: 0,
    }))
}

impl BestBound {
    /// The highest bound at which a plunge goes on.
    fn limit(&self, worker: &Worker) -> i64 {
        let (low, high) = (self.tree.bound(), worker.engine().state.at_root().upper(self.cost));
        if !worker.has_incumbent() || self.tree.size() > MOST_NODES || low == i64::MIN {
            return high;
        }
        let is_float = worker.job().model.has_float_objective();
        let [from, to] = [low, high].map(|it| Number::new(it, is_float).real());
        let limit = from + PLUNGE_PART * (to - from);
        if !limit.is_finite() {
            high
        } else if is_float {
            to_ordinal(limit)
        } else {
            limit as i64
        }
    }

    /// Visits nodes until the plunge ends, or is broken off.
    fn plunge(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        let deadline = worker.ticks() + TURNS_PER_PLUNGE * worker.turn_ticks();
        let highest = worker.engine().state.at_root().upper(self.cost);
        if !std::mem::replace(&mut self.is_plunging, true) {
            self.dead_ends = 0;
            self.tree.go_to_leaf(i64::MIN);
        }
        let (mut standing, mut is_split) = (0, false);
        while self.tree.bound() <= highest
            && worker.ticks() < deadline
            && self.tree.depth() < MOST_DEPTH
        {
            let kept = self.tree.go_to_leaf(self.limit(worker).min(highest));
            let assumptions = &Vec::from_iter(self.tree.branches().map(|it| it.atom));
            let run = Run::new(Brancher::PseudoCosts, worker.job().tuning.restart_scale);
            let is_next = is_split && kept == assumptions.len();
            let last = self.tree.last_branch().map(|it| {
                let basis = it.basis.take().filter(|_| !is_next);
                Branch { basis, ..it.clone() }
            });
            is_split = false;
            match worker.solve_node(Run { assumptions, ..run }, kept.min(standing), last)? {
                Node::Branches(mut branch, bound) => {
                    branch.basis.take_if(|it| it.bytes() * self.tree.size() > MOST_BASIS_BYTES);
                    is_split = true;
                    self.tree.split(bound.min(CLOSED - 1), [branch.clone(), !branch]);
                }
                Node::Refuted(index) => {
                    self.tree.close(index + 1);
                    self.dead_ends += 1;
                }
                Node::Open => break,
            }
            standing = assumptions.len();
            worker.spend(standing as u64);
            worker.note_effect_if(true);
            if self.dead_ends >= DEAD_ENDS_PER_PLUNGE && self.tree.size() <= MOST_NODES {
                self.is_plunging = false;
                break;
            }
        }
        Ok(())
    }
}

impl Subsolver for BestBound {
    fn is_ready(&self, worker: &Worker) -> bool {
        worker.can_afford_lp() && self.tree.depth() < MOST_DEPTH
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.restart()?;
        self.plunge(worker)?;
        let (low, high) = (self.tree.bound(), worker.engine().state.at_root().upper(self.cost));
        if low > high {
            worker.deduce(!self.cost.at_most(high))?;
        } else if low > worker.engine().state.at_root().lower(self.cost) {
            worker.deduce(self.cost.at_least(low))?;
        }
        Ok(())
    }
}
