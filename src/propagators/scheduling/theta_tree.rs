//! The Θ-Λ-tree of Vilím, *Edge Finding Filtering Algorithm for Discrete Cumulative Resources in
//! O(kn log n)*. Its leaves are tasks in order of their earliest starts.

/// Far below any envelope, and safe to add energies to.
const NOTHING: i64 = i64::MIN / 2;

/// An amount, and the leaf of Λ that it counts.
type Grey = (i64, usize);

#[derive(Clone, Copy)]
struct Node {
    energy: i64,
    /// The greatest, over the leaves of Θ, of the area before a leaf and the energy from it on.
    envelope: i64,
    /// The same two with one leaf of Λ.
    grey_energy: Grey,
    grey_envelope: Grey,
}

const EMPTY: Node =
    Node { energy: 0, envelope: NOTHING, grey_energy: (NOTHING, 0), grey_envelope: (NOTHING, 0) };

#[derive(Default)]
pub(super) struct ThetaTree {
    /// The root is at 1, and the leaves fill the second half.
    nodes: Vec<Node>,
}

impl ThetaTree {
    /// Puts every leaf, given by the area before it and its energy, in Θ.
    pub fn fill(&mut self, leaves: impl ExactSizeIterator<Item = (i64, i64)>) {
        let half = leaves.len().next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(half, EMPTY);
        self.nodes.extend(leaves.map(|(area, energy)| Node {
            energy,
            envelope: area + energy,
            ..EMPTY
        }));
        self.nodes.resize(2 * half, EMPTY);
        (1..half).rev().for_each(|index| self.combine(index));
    }

    /// Makes room for so many leaves, none of which is in Θ or Λ.
    pub fn clear(&mut self, leaves: usize) {
        self.nodes.clear();
        self.nodes.resize(2 * leaves.next_power_of_two(), EMPTY);
    }

    /// Puts a leaf in Θ.
    pub fn insert(&mut self, leaf: usize, area: i64, energy: i64) {
        self.replace(leaf, Node { energy, envelope: area + energy, ..EMPTY });
    }

    pub fn envelope(&self) -> i64 {
        self.nodes[1].envelope
    }

    /// The greatest envelope with one leaf of Λ, and that leaf.
    pub fn grey_envelope(&self) -> Grey {
        self.nodes[1].grey_envelope
    }

    /// Moves a leaf from Θ to Λ.
    pub fn make_grey(&mut self, leaf: usize) {
        let Node { energy, envelope, .. } = self.nodes[self.nodes.len() / 2 + leaf];
        self.replace(
            leaf,
            Node { grey_energy: (energy, leaf), grey_envelope: (envelope, leaf), ..EMPTY },
        );
    }

    pub fn remove(&mut self, leaf: usize) {
        self.replace(leaf, EMPTY);
    }

    fn replace(&mut self, leaf: usize, node: Node) {
        let mut index = self.nodes.len() / 2 + leaf;
        self.nodes[index] = node;
        while index > 1 {
            index /= 2;
            self.combine(index);
        }
    }

    fn combine(&mut self, index: usize) {
        let (left, right) = (self.nodes[2 * index], self.nodes[2 * index + 1]);
        let plus = |(amount, leaf): Grey, more: i64| (amount + more, leaf);
        self.nodes[index] = Node {
            energy: left.energy + right.energy,
            envelope: right.envelope.max(left.envelope + right.energy),
            grey_energy: plus(left.grey_energy, right.energy)
                .max(plus(right.grey_energy, left.energy)),
            grey_envelope: (right.grey_envelope)
                .max(plus(left.grey_envelope, right.energy))
                .max(plus(right.grey_energy, left.envelope)),
        };
    }
}
