//! The kept features and soft precedences form no cycle (Lesaint, Mehta, O'Sullivan, Quesada and
//! Wilson, *A Soft Global Precedence Constraint*). This file has the rules of its section 4.1.
//! Clauses say that a link needs its ends, and a sum defines the value.

mod closure;
mod forward_cost;
mod packing;
mod value;

pub use forward_cost::ForwardCost;
pub use value::Weights;

use super::Link;
use crate::engine::{
    Atom, Cell, Change, Conflict, Lit, Priority, Propagator, State, Subscriptions,
};
use crate::graph::Bits;
use closure::{Closure, Paths, Witness};
use value::ValueBounds;

/// What the propagator is made from.
pub struct Subscription {
    /// By feature.
    pub keep: Box<[Lit]>,
    pub hard: Vec<(usize, usize)>,
    /// The precedences that hold where a literal does. None is a loop.
    pub links: Vec<Link>,
    /// Row by row, the literals of an order that has to contain ψ on the kept features.
    pub before: Option<Box<[Lit]>>,
    /// Absent if they are too large to add up.
    pub weights: Option<Weights>,
}

/// Holds up to `64 · W` features. Tags count through the features, the links, and the pairs of
/// `before` that may become false.
pub struct SoftPrec<const W: usize> {
    closure: Closure<W>,
    /// How many pairs of the closure are in force.
    pairs: Option<Cell>,
    /// They enter the closure in the first run.
    hard: Vec<(usize, usize)>,
    before: Option<Box<[Lit]>>,
    /// By feature: those from which a link leads to it.
    linked_from: Box<[Bits<W>]>,
    bounds: Option<ValueBounds<W>>,
    paths: Paths<W>,
    tags: Vec<u32>,
}

impl<const W: usize> SoftPrec<W> {
    pub const MOST_FEATURES: usize = Bits::<W>::CAPACITY;

    pub fn new(subscription: Subscription) -> Self {
        let Subscription { keep, hard, links, before, weights } = subscription;
        let mut linked_from: Box<[Bits<W>]> = vec![Bits::EMPTY; keep.len()].into();
        links.iter().for_each(|link| linked_from[link.to].insert(link.from));
        Self {
            paths: Paths::new(keep.len()),
            closure: Closure::new(keep, links),
            pairs: None,
            hard,
            before,
            linked_from,
            bounds: weights.map(ValueBounds::new),
            tags: Vec::new(),
        }
    }

    fn close(&mut self, tags: &[u32], state: &mut State) -> Result<(), Conflict> {
        for (from, to) in std::mem::take(&mut self.hard) {
            self.join(Bits::single(from), Bits::single(to), Witness::Hard, state)?;
        }
        let (features, links) = (self.closure.keep.len(), self.closure.links.len());
        let alive: Bits<W> =
            (0..features).filter(|&it| !state.is_false(self.closure.keep[it])).collect();
        for tag in tags.iter().map(|&tag| tag as usize) {
            let Closure { keep, successors, predecessors, .. } = &self.closure;
            if tag < features {
                if state.is_true(keep[tag]) {
                    let (sources, targets) = (predecessors[tag] & alive, successors[tag] & alive);
                    self.join(sources, targets, Witness::Feature(tag as u32), state)?;
                    self.order_around(tag, sources, targets, state)?;
                }
            } else if let Some(&Link { from, to, lit }) = self.closure.links.get(tag - features) {
                if state.is_true(lit) {
                    let sources = predecessors[from] & alive | Bits::single(from);
                    let targets = successors[to] & alive | Bits::single(to);
                    self.join(sources, targets, Witness::Link((tag - features) as u32), state)?;
                }
            } else {
                let pair = tag - features - links;
                if successors[pair / features].contains(pair % features) {
                    self.order(pair / features, pair % features, state)?;
                }
            }
        }
        Ok(())
    }

    /// Transitivity: puts each source before each target.
    fn join(
        &mut self,
        sources: Bits<W>,
        targets: Bits<W>,
        witness: Witness,
        state: &mut State,
    ) -> Result<(), Conflict> {
        state.spend(W * sources.len());
        for from in sources.iter() {
            for to in (targets - self.closure.successors[from]).iter() {
                self.closure.add(from, to, witness);
                if from == to {
                    self.imply_by_path(!self.closure.keep[from], (from, to), &[], state)?;
                    continue;
                }
                if self.linked_from[from].contains(to) {
                    self.forbid_links_against(from, to, state)?;
                }
                self.order(from, to, state)?;
            }
        }
        Ok(())
    }

    /// Asymmetry.
    fn forbid_links_against(
        &mut self,
        from: usize,
        to: usize,
        state: &mut State,
    ) -> Result<(), Conflict> {
        let mut index = self.closure.links.partition_point(|it| (it.from, it.to) < (to, from));
        while let Some(&link) = self.closure.links.get(index)
            && (link.from, link.to) == (to, from)
        {
            self.imply_by_path(!link.lit, (from, to), &[], state)?;
            index += 1;
        }
        Ok(())
    }

    fn order_around(
        &mut self,
        feature: usize,
        sources: Bits<W>,
        targets: Bits<W>,
        state: &mut State,
    ) -> Result<(), Conflict> {
        if self.before.is_some() {
            sources.iter().try_for_each(|from| self.order(from, feature, state))?;
            targets.iter().try_for_each(|to| self.order(feature, to, state))?;
        }
        Ok(())
    }

    /// For a pair of ψ: one of the two is dropped, or `before` has them.
    #[inline]
    fn order(&mut self, from: usize, to: usize, state: &mut State) -> Result<(), Conflict> {
        let (Some(before), keep) = (&self.before, &self.closure.keep) else { return Ok(()) };
        let mut broken = [keep[from], keep[to], !before[from * keep.len() + to]];
        broken.sort_by_key(|&lit| state.is_true(lit));
        if state.is_true(broken[1]) {
            self.imply_by_path(!broken[0], (from, to), &broken[1..], state)?;
        }
        Ok(())
    }

    fn imply_by_path(
        &mut self,
        lit: Lit,
        (from, to): (usize, usize),
        given: &[Lit],
        state: &mut State,
    ) -> Result<(), Conflict> {
        if state.is_true(lit) {
            return Ok(());
        }
        self.paths.clear();
        self.paths.add(from, to, &self.closure);
        let given = given.iter().map(|&lit| Atom::from(lit));
        state.imply(lit.into(), self.paths.atoms.iter().copied().chain(given))
    }
}

impl<const W: usize> Propagator for SoftPrec<W> {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.pairs = Some(on.new_cell(0));
        let keep = self.closure.keep.iter().copied();
        let links = self.closure.links.iter().map(|link| link.lit);
        let unordered = self.before.iter().flatten().map(|&lit| !lit);
        for (tag, lit) in (0..).zip(keep.clone().chain(links).chain(unordered)) {
            on.tagged(Change::True(lit), tag);
        }
        if let Some(bounds) = &self.bounds {
            keep.for_each(|lit| on.change(Change::True(!lit)));
            bounds.subscribe(on);
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let pairs = self.pairs.expect("a propagator subscribes before it runs");
        self.closure.truncate(state.get(pairs) as usize);
        let (inferences, mut tags) = (state.inferences(), std::mem::take(&mut self.tags));
        state.take_tags(&mut tags);
        // A link relies on the paths through its ends, so features go first.
        tags.sort_unstable();
        let outcome = self.close(&tags, state);
        self.tags = tags;
        state.set(pairs, self.closure.len() as i64);
        outcome?;
        match &mut self.bounds {
            // Skip the bounds if this run has inferred anything. That wakes it again, and they are
            // worth more once the consequences are known.
            Some(bounds) if state.inferences() == inferences => {
                bounds.propagate(&self.closure, &mut self.paths, state)
            }
            _ => Ok(()),
        }
    }
}
