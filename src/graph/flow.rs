//! Maximum flows and minimum cuts with real capacities, by shortest augmenting paths (Edmonds and
//! Karp, *Theoretical Improvements in Algorithmic Efficiency for Network Flow Problems*).

use super::Traversal;

/// An arc with no more room than this is full.
const NO_ROOM: f64 = 1e-9;

pub struct FlowNetwork {
    /// By node: the arcs that leave it, each as its head and its number. Arcs `2i` and `2i + 1`
    /// are each other's reverse.
    arcs: Vec<Vec<(usize, usize)>>,
    /// By arc: its capacity less its flow.
    room: Vec<f64>,
    /// The flow sent along each arc since the last `keep`.
    changes: Vec<(usize, f64)>,
    traversal: Traversal,
}

impl FlowNetwork {
    pub fn new(nodes: usize) -> Self {
        let (arcs, traversal) = (vec![Vec::new(); nodes], Traversal::new(nodes));
        Self { arcs, room: Vec::new(), changes: Vec::new(), traversal }
    }

    /// Adds an arc and its reverse, with their capacities.
    pub fn connect(&mut self, from: usize, to: usize, forward: f64, backward: f64) {
        if from != to && (forward > NO_ROOM || backward > NO_ROOM) {
            self.arcs[from].push((to, self.room.len()));
            self.arcs[to].push((from, self.room.len() + 1));
            self.room.extend([forward, backward]);
        }
    }

    /// Sends up to `demand` more flow from the sources to the sink. If less fits, returns the
    /// sources' side of the minimum cut that is nearest to them. Adds the arcs scanned to `work`,
    /// and gives up once that reaches `deadline`.
    pub fn cut_below(
        &mut self,
        mut demand: f64,
        sources: &[usize],
        sink: usize,
        work: &mut u64,
        deadline: u64,
    ) -> Option<&[usize]> {
        while demand > NO_ROOM && *work < deadline {
            let Self { arcs, room, changes, traversal } = self;
            let open = |node: usize| arcs[node].iter().copied().filter(|arc| room[arc.1] > NO_ROOM);
            // The search ends at the sink, so no path leads through it.
            let is_sink = |node| (node == sink).then_some(());
            let arrived = traversal.find_map(sources.iter().copied(), open, is_sink);
            *work += traversal.reached.iter().map(|&node| 1 + arcs[node].len() as u64).sum::<u64>();
            if arrived.is_none() {
                return Some(&self.traversal.reached);
            }
            // One search gives a path to every neighbour of the sink that it reached, so augment
            // along all of them.
            for &(last, back) in arcs[sink].iter().filter(|arc| traversal.contains(arc.0)) {
                let path = || std::iter::once(back ^ 1).chain(traversal.path_from(last));
                let flow = path().map(|arc| room[arc]).fold(demand, f64::min);
                if flow > NO_ROOM {
                    demand -= flow;
                    for arc in path() {
                        room[arc] -= flow;
                        room[arc ^ 1] += flow;
                        changes.push((arc, flow));
                        *work += 1;
                    }
                }
            }
        }
        None
    }

    /// Makes the present flow the one that `undo` returns to.
    pub fn keep(&mut self) {
        self.changes.clear();
    }

    pub fn undo(&mut self) {
        for (arc, flow) in self.changes.drain(..) {
            self.room[arc] += flow;
            self.room[arc ^ 1] -= flow;
        }
    }
}
