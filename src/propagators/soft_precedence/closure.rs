//! The paper's relation ψ, a transitive closure: `ψ(a, b)` says that `a` precedes `b` if both are
//! kept. Each pair records how it was derived, so that a reason can list its path.

use crate::engine::{Atom, Lit};
use crate::graph::Bits;
use crate::propagators::Link;

/// What first gave a pair its path.
#[derive(Clone, Copy)]
pub(super) enum Witness {
    Hard,
    /// The path leads through this kept feature.
    Feature(u32),
    /// The path takes this true link, which implies that its ends are kept.
    Link(u32),
}

pub(super) struct Closure<const W: usize> {
    /// By feature.
    pub keep: Box<[Lit]>,
    /// The precedences that hold where a literal does, sorted by their ends.
    pub links: Box<[Link]>,
    pub successors: Box<[Bits<W>]>,
    pub predecessors: Box<[Bits<W>]>,
    /// Row by row. Meaningful for the pairs of ψ.
    witnesses: Box<[Witness]>,
    /// The pairs in the order in which they were added.
    pairs: Vec<(u32, u32)>,
}

impl<const W: usize> Closure<W> {
    pub fn new(keep: Box<[Lit]>, mut links: Vec<Link>) -> Self {
        links.sort_by_key(|link| (link.from, link.to));
        let rows: Box<[Bits<W>]> = vec![Bits::EMPTY; keep.len()].into();
        Self {
            witnesses: vec![Witness::Hard; keep.len() * keep.len()].into(),
            keep,
            links: links.into(),
            successors: rows.clone(),
            predecessors: rows,
            pairs: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Adds a new pair.
    pub fn add(&mut self, from: usize, to: usize, witness: Witness) {
        self.successors[from].insert(to);
        self.predecessors[to].insert(from);
        self.witnesses[from * self.keep.len() + to] = witness;
        self.pairs.push((from as u32, to as u32));
    }

    /// Forgets all but the first `len` pairs.
    pub fn truncate(&mut self, len: usize) {
        for (from, to) in self.pairs.drain(len..) {
            self.successors[from as usize].remove(to as usize);
            self.predecessors[to as usize].remove(from as usize);
        }
    }

    /// The features that can't be kept together with one: the paper's M.
    pub fn incompatible(&self, feature: usize) -> Bits<W> {
        self.successors[feature] & self.predecessors[feature]
    }
}

/// Builds a reason from the paths of several pairs, without repeating a path or a kept feature.
pub(super) struct Paths<const W: usize> {
    pub atoms: Vec<Atom>,
    named: Bits<W>,
    /// By feature: the successors whose paths are in the reason.
    told: Box<[Bits<W>]>,
    /// The rows of `told` that aren't empty.
    rows: Bits<W>,
}

impl<const W: usize> Paths<W> {
    pub fn new(features: usize) -> Self {
        let told = vec![Bits::EMPTY; features].into();
        Self { atoms: Vec::new(), named: Bits::EMPTY, told, rows: Bits::EMPTY }
    }

    pub fn clear(&mut self) {
        self.atoms.clear();
        self.rows.iter().for_each(|row| self.told[row] = Bits::EMPTY);
        (self.named, self.rows) = (Bits::EMPTY, Bits::EMPTY);
    }

    /// Adds the paths from one feature to some of its successors.
    pub fn add_all(&mut self, from: usize, targets: Bits<W>, closure: &Closure<W>) {
        (targets - self.told[from]).iter().for_each(|to| self.add(from, to, closure));
    }

    pub fn add(&mut self, from: usize, to: usize, closure: &Closure<W>) {
        if self.told[from].contains(to) {
            return;
        }
        self.told[from].insert(to);
        self.rows.insert(from);
        match closure.witnesses[from * closure.keep.len() + to] {
            Witness::Hard => {}
            Witness::Feature(middle) => {
                let middle = middle as usize;
                if !self.named.contains(middle) {
                    self.named.insert(middle);
                    self.atoms.push(closure.keep[middle].into());
                }
                self.add(from, middle, closure);
                self.add(middle, to, closure);
            }
            Witness::Link(link) => {
                let link = closure.links[link as usize];
                self.atoms.push(link.lit.into());
                for (from, to) in [(from, link.from), (link.to, to)] {
                    if from != to {
                        self.add(from, to, closure);
                    }
                }
            }
        }
    }
}
