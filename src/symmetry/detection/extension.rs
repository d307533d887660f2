//! Extends a swap of a few nodes to an automorphism that moves as few other nodes as possible.
//!
//! Each node has two colours, one as a source and one as a target, and it is mapped to the node
//! whose target colour equals its source colour. A node whose two colours differ is *displaced*.
//! Only displaced nodes cost any work, so swapping two rows takes time in proportion to those rows,
//! and not to the model (Darga, Sakallah and Markov, *Faster Symmetry Discovery using Sparsity of
//! Symmetries*).

use super::colouring::mix;
use super::graph::{Graph, Moves, Node};
use crate::symmetry::Budget;

const WORK_PER_NODE: usize = 16;

/// A node's colour as a source, and its colour as a target.
type Colours = [u64; 2];

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The sum of the hashes of its displaced neighbours' colours.
    pull: Colours,
    is_touched: bool,
    is_displaced: bool,
}

pub struct Extender<'a> {
    graph: &'a Graph<'a>,
    /// By node.
    slots: Vec<Slot>,
    /// The nodes that can't be mapped to themselves.
    displaced: Vec<(Node, Colours)>,
}

impl<'a> Extender<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        Self { graph, slots: vec![Slot::default(); graph.labels.len()], displaced: Vec::new() }
    }

    /// Extends `seeds` to a permutation, which still has to be verified. Where several nodes could
    /// be a node's image, it picks one if `may_guess` is set, and otherwise gives up.
    pub fn extend(
        &mut self,
        seeds: &Moves,
        colours: &[u64],
        may_guess: bool,
        budget: &mut Budget,
    ) -> Option<Moves> {
        self.displaced.drain(..).for_each(|(node, _)| self.slots[node as usize] = Slot::default());
        let sources: Moves = seeds.iter().map(|(&from, &to)| (to, from)).collect();
        for (&node, &source) in &sources {
            let colour = |tag: Node| mix(colours[node as usize], tag.into());
            self.displace(node, [colour(node), colour(source)]);
        }
        self.refine(colours, false, budget)?;
        loop {
            let [sources, targets] = self.refine(colours, true, budget)?;
            let Some(tie) = sources.windows(2).position(|pair| pair[0].0 == pair[1].0) else {
                let node = |entry: (u64, usize)| self.displaced[entry.1].0;
                return Some(
                    sources.into_iter().map(node).zip(targets.into_iter().map(node)).collect(),
                );
            };
            if !may_guess {
                return None;
            }
            self.pair_up(sources[tie].1, targets[tie].1);
        }
    }

    fn displace(&mut self, node: Node, colours: Colours) {
        self.slots[node as usize].is_displaced = true;
        self.displaced.push((node, colours));
    }

    /// Breaks a tie by mapping one displaced node to another, and that one back if the colours
    /// allow.
    fn pair_up(&mut self, source: usize, target: usize) {
        let mut pairs = vec![(source, target)];
        if self.displaced[target].1[0] == self.displaced[source].1[1] {
            pairs.push((target, source));
        }
        for (source, target) in pairs {
            let colour = mix(self.displaced[source].1[0], source as u64);
            self.displaced[source].1[0] = colour;
            self.displaced[target].1[1] = colour;
        }
    }

    /// Refines the displaced nodes' colours until they are stable. Returns two lists of a colour
    /// and an index into `displaced`, sorted by source and by target colour, or `None` if their
    /// colours differ. With `is_anchored`, all other nodes count as fixed points, which splits more
    /// ties.
    fn refine(
        &mut self,
        colours: &[u64],
        is_anchored: bool,
        budget: &mut Budget,
    ) -> Option<[Vec<(u64, usize)>; 2]> {
        let mut cells = 0;
        loop {
            let count = self.displaced.len();
            let work = self.spread(colours, is_anchored);
            budget.spend(work + WORK_PER_NODE * self.displaced.len())?;
            let sides = [0, 1].map(|side| {
                let mut sorted: Vec<_> =
                    self.displaced.iter().map(|it| it.1[side]).zip(0..).collect();
                sorted.sort_unstable();
                sorted
            });
            if !sides[0].iter().zip(&sides[1]).all(|(source, target)| source.0 == target.0) {
                return None;
            }
            let earlier =
                std::mem::replace(&mut cells, sides[0].chunk_by(|a, b| a.0 == b.0).count());
            if self.displaced.len() == count && (cells == earlier || cells == count) {
                return Some(sides);
            }
        }
    }

    /// One round: the displaced nodes recolour their neighbours. Returns the work done.
    fn spread(&mut self, colours: &[u64], is_anchored: bool) -> usize {
        let (mut touched, mut work) = (Vec::new(), 0);
        for (node, own) in &mut self.displaced {
            let mut anchor = 0_u64;
            work += 2 * self.graph.edges(*node).len();
            for edge in self.graph.edges(*node) {
                let slot = &mut self.slots[edge.node as usize];
                for (pull, &colour) in slot.pull.iter_mut().zip(&*own) {
                    *pull = pull.wrapping_add(mix(colour, edge.role.into()));
                }
                if is_anchored && !slot.is_displaced {
                    anchor = anchor.wrapping_add(mix(edge.node.into(), edge.role.into()));
                }
                if !std::mem::replace(&mut slot.is_touched, true) {
                    touched.push(edge.node);
                }
            }
            *own = own.map(|colour| mix(colour, anchor));
        }
        for (node, own) in &mut self.displaced {
            let pull = self.slots[*node as usize].pull;
            *own = [0, 1].map(|side| mix(own[side], pull[side]));
        }
        for node in touched {
            let Slot { pull, is_displaced, .. } = self.slots[node as usize];
            self.slots[node as usize] = Slot { is_displaced, ..Slot::default() };
            if !is_displaced && pull[0] != pull[1] {
                self.displace(node, pull.map(|pull| mix(colours[node as usize], pull)));
            }
        }
        work
    }
}
