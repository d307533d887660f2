//! The rules on the value, from the paper's sections 4.2 and 5.2.
//!
//! Each tries one choice, and adds up three costs. The *backward* cost is the weight that is
//! dropped already. The *connected* cost is that of the features which the choice would drop, with
//! their soft precedences. The *forward* cost is a lower bound on what the rest must still lose.
//! All costs are doubled, like the forward costs.

use super::closure::{Closure, Paths};
use super::forward_cost::{ForwardCost, Group, charge_component, components};
use super::packing::Packing;
use crate::engine::{Atom, Change, Conflict, Int, Lit, State, Subscriptions};
use crate::graph::Bits;
use crate::propagators::Link;

/// No weight is negative, and their sum is at most [`Weights::LARGEST_SUM`].
pub struct Weights {
    pub features: Box<[i64]>,
    /// None is a loop.
    pub soft: Box<[(i64, Link)]>,
    pub value: Int,
    pub forward_cost: ForwardCost,
}

impl Weights {
    pub const LARGEST_SUM: i64 = 1 << 58;
}

/// What one choice costs beyond the backward cost.
#[derive(Clone, Copy)]
struct Trial<const W: usize> {
    /// The features that it keeps, and those that go.
    kept: Bits<W>,
    gone: Bits<W>,
    cost: i64,
    counts_forward: bool,
}

pub(super) struct ValueBounds<const W: usize> {
    weights: Weights,
    /// The paper's maximum value.
    total: i64,
    /// By feature: its soft precedences, each with the other feature and the weight.
    ties: Box<[Vec<(usize, i64, Lit)>]>,
    open: Bits<W>,
    /// By feature: its weight, and its share of that of its soft precedences.
    costs: Vec<i64>,
    /// What has been dropped below the root, with its cost, cheapest first. The backward cost also
    /// includes what was dropped at the root.
    dropped: Vec<(i64, Lit)>,
    backward_cost: i64,
    dropped_at_root: Vec<Lit>,
    groups: Vec<Group<W>>,
    packing: Packing<W>,
}

impl<const W: usize> ValueBounds<W> {
    pub fn new(weights: Weights) -> Self {
        let mut ties: Box<[_]> = vec![Vec::new(); weights.features.len()].into();
        for &(weight, Link { from, to, lit }) in &weights.soft {
            ties[from].push((to, weight, lit));
            ties[to].push((from, weight, lit));
        }
        Self {
            total: weights.features.iter().chain(weights.soft.iter().map(|it| &it.0)).sum(),
            weights,
            ties,
            open: Bits::EMPTY,
            costs: Vec::new(),
            dropped: Vec::new(),
            backward_cost: 0,
            dropped_at_root: Vec::new(),
            groups: Vec::new(),
            packing: Packing::new(),
        }
    }

    pub fn subscribe(&self, on: &mut Subscriptions) {
        self.weights.soft.iter().for_each(|(_, link)| on.change(Change::True(!link.lit)));
        on.change(Change::Bounds(self.weights.value));
    }

    pub fn propagate(
        &mut self,
        closure: &Closure<W>,
        paths: &mut Paths<W>,
        state: &mut State,
    ) -> Result<(), Conflict> {
        self.estimate(closure, state);
        let choices = self.open.len() + self.weights.soft.len();
        state.spend(W * choices * (4 + self.groups.len() / 4));
        let value = self.weights.value;
        let floor = state.lower(value);
        let too_much = 2 * (self.total - floor) + 1 - self.backward_cost;
        let mut refute = |choice: Lit, trial: Trial<W>, state: &mut State| {
            if trial.cost < too_much || state.is_false(choice) {
                return Ok(());
            }
            self.explain(&[trial], too_much, closure, paths);
            paths.atoms.push(value.at_least(floor));
            state.imply((!choice).into(), paths.atoms.iter().copied())
        };

        let unforced = self.try_dropping(Bits::EMPTY, state);
        refute(Lit::TRUE, unforced, state)?;
        let (inferences, mut dilemma) = (state.inferences(), [unforced; 2]);
        let least = |trials: [Trial<W>; 2]| trials[0].cost.min(trials[1].cost);
        for feature in self.open.iter() {
            let included = self.try_keeping(Bits::single(feature), closure, state);
            let excluded = self.try_dropping(Bits::single(feature), state);
            refute(closure.keep[feature], included, state)?;
            refute(!closure.keep[feature], excluded, state)?;
            dilemma = std::cmp::max_by_key([included, excluded], dilemma, |&it| least(it));
        }
        for &(weight, Link { from, to, lit }) in &self.weights.soft {
            if state.is_open(lit) && self.open.contains(from) && self.open.contains(to) {
                let included = self.try_keeping(Bits::from_iter([from, to]), closure, state);
                refute(lit, included, state)?;
                let excluded = Trial { cost: 2 * weight, counts_forward: false, ..unforced };
                dilemma = std::cmp::max_by_key([included, excluded], dilemma, |&it| least(it));
            }
        }
        if state.inferences() > inferences {
            return Ok(());
        }
        let loss = (self.backward_cost + least(dilemma) + 1) / 2;
        if state.upper(value) > self.total - loss {
            self.explain(&dilemma, 2 * loss - 1 - self.backward_cost, closure, paths);
            state.imply(value.at_most(self.total - loss), paths.atoms.iter().copied())?;
        }
        self.forbid_overshooting(&closure.keep, state)
    }

    /// Works out the costs of the features, the backward cost and the forward cost.
    fn estimate(&mut self, closure: &Closure<W>, state: &State) {
        let (keep, kind) = (&closure.keep, self.weights.forward_cost);
        self.open = (0..keep.len()).filter(|&feature| state.is_open(keep[feature])).collect();
        let is_contested = |&it: &usize| !(closure.incompatible(it) & self.open).is_empty();
        let contested: Bits<W> = self.open.iter().filter(is_contested).collect();
        self.share_weights(contested, keep, state);

        self.groups.clear();
        if kind == ForwardCost::Packing {
            self.packing.pack(self.open, &self.costs, closure, &mut self.groups);
        } else if kind != ForwardCost::None {
            for members in components(contested, closure) {
                let cost = |feature: usize| match kind {
                    ForwardCost::Fc1 | ForwardCost::Fc2 => 2 * self.weights.features[feature],
                    ForwardCost::Fc3 => self.costs[feature] + self.tied(feature, members, state),
                    _ => self.costs[feature],
                };
                let counts_losses = matches!(kind, ForwardCost::Fc2 | ForwardCost::Fc4);
                let group = charge_component(members, counts_losses, cost, closure);
                self.groups.push(group);
            }
        }
    }

    /// A soft precedence is lost if either of its features is. This charges its weight to a feature
    /// that has been dropped, or else to the one that is likelier to be, or half to each.
    fn share_weights(&mut self, contested: Bits<W>, keep: &[Lit], state: &State) {
        self.costs.clear();
        self.costs.extend(self.weights.features.iter().map(|weight| 2 * weight));
        self.dropped.clear();
        let risk =
            |it: usize| (state.is_false(keep[it]), self.open.contains(it), contested.contains(it));
        for &(weight, Link { from, to, lit }) in &self.weights.soft {
            if state.is_false(lit) && !risk(from).0 && !risk(to).0 {
                self.dropped.push((2 * weight, lit));
                continue;
            }
            let shares = 1 + risk(from).cmp(&risk(to)) as i64;
            self.costs[from] += shares * weight;
            self.costs[to] += (2 - shares) * weight;
        }
        let features = self.costs.iter().copied().zip(keep.iter().copied());
        self.dropped.extend(features.filter(|&(_, lit)| state.is_false(lit)));
        self.backward_cost = self.dropped.iter().map(|it| it.0).sum();
        if state.level() == 0 {
            self.dropped_at_root = self.dropped.iter().map(|it| it.1).collect();
            self.dropped_at_root.sort_unstable();
        }
        self.dropped.retain(|it| self.dropped_at_root.binary_search(&it.1).is_err());
        self.dropped.sort_unstable();
    }

    /// The weight of the open soft precedences between a feature and some others.
    fn tied(&self, feature: usize, others: Bits<W>, state: &State) -> i64 {
        let ties = self.ties[feature].iter();
        ties.filter(|tie| others.contains(tie.0) && state.is_open(tie.2)).map(|tie| tie.1).sum()
    }

    fn try_keeping(&self, kept: Bits<W>, closure: &Closure<W>, state: &State) -> Trial<W> {
        let rivals = kept.iter().fold(Bits::EMPTY, |all, it| all | closure.incompatible(it));
        Trial { kept, ..self.try_dropping(rivals & self.open, state) }
    }

    /// The cost of dropping some features: the greater of their shares plus the forward cost, and
    /// their connected cost. The latter has their soft precedences in full, so the forward cost,
    /// which may have shares of the same ones, can't be added to it.
    fn try_dropping(&self, gone: Bits<W>, state: &State) -> Trial<W> {
        let forward: i64 = self.groups.iter().map(|group| group.cost_beside(gone)).sum();
        let shared = forward + gone.iter().map(|feature| self.costs[feature]).sum::<i64>();
        let connected_cost = |feature: usize| {
            let open = self.ties[feature].iter().filter(|tie| state.is_open(tie.2));
            let ties: i64 =
                open.map(|tie| if gone.contains(tie.0) { tie.1 } else { 2 * tie.1 }).sum();
            2 * self.weights.features[feature] + ties
        };
        let connected: i64 = gone.iter().map(connected_cost).sum();
        let (cost, counts_forward) = (shared.max(connected), shared > connected);
        Trial { kept: Bits::EMPTY, gone, cost, counts_forward }
    }

    /// Gathers why each of the trials costs at least `needed`, beyond the backward cost.
    fn explain(
        &self,
        trials: &[Trial<W>],
        needed: i64,
        closure: &Closure<W>,
        paths: &mut Paths<W>,
    ) {
        paths.clear();
        for &Trial { kept, gone, counts_forward, .. } in trials {
            for feature in kept.iter() {
                for rival in (closure.incompatible(feature) & gone).iter() {
                    paths.add(feature, rival, closure);
                    paths.add(rival, feature, closure);
                }
            }
            let charged =
                self.groups.iter().filter(|it| counts_forward && it.cost_beside(gone) > 0);
            charged.for_each(|group| group.explain(gone, closure, paths));
        }
        let mut slack = trials.iter().map(|trial| trial.cost - needed).min().unwrap_or(0);
        for &(cost, lit) in &self.dropped {
            slack -= cost;
            if slack < 0 {
                paths.atoms.push((!lit).into());
            }
        }
    }

    /// Keeping a soft precedence also keeps its two features. This drops one if together they would
    /// exceed the value's upper bound.
    fn forbid_overshooting(&self, keep: &[Lit], state: &mut State) -> Result<(), Conflict> {
        let Weights { features, soft, value, .. } = &self.weights;
        let elements = features.iter().copied().zip(keep.iter().copied());
        let elements = elements.chain(soft.iter().map(|&(weight, link)| (weight, link.lit)));
        let kept: Vec<(i64, Lit)> = elements.filter(|it| it.0 > 0 && state.is_true(it.1)).collect();
        let ceiling = state.upper(*value);
        let room = ceiling - kept.iter().map(|it| it.0).sum::<i64>();
        for &(weight, Link { from, to, lit }) in soft {
            let brought =
                [from, to].map(|it| if state.is_open(keep[it]) { features[it] } else { 0 });
            if state.is_open(lit) && weight + brought[0] + brought[1] > room {
                let reason = kept.iter().map(|it| Atom::from(it.1));
                state.imply((!lit).into(), reason.chain([value.at_most(ceiling)]))?;
            }
        }
        Ok(())
    }
}
