//! A flow, laid out for moves: each node with a list of the nodes that read it.
//!
//! It never changes, so all workers share one. Each has its own `State`.

mod folding;
mod fusion;
mod queue;
mod state;

use std::fmt;
use std::sync::Arc;

use hashbrown::HashMap;

pub use state::{Mark, State};

use crate::model::IntSet;
use crate::structure::flow::{Flow, Formula, Node, Outer, Range, Sum, Tour, Word};
use folding::Folds;
use fusion::Fused;

/// Following a link takes about 10 ns, which is half of a tick.
pub const WORK_PER_TICK: u64 = 2;
/// A tally finds a value's count in an array if its counts fill at least a quarter of that, and
/// otherwise by hashing.
const LEAST_DENSITY: u64 = 4;
const NONE: u32 = u32::MAX;

/// The decisions are the first nodes, in the flow's order. Every node comes after its inputs.
pub struct Network {
    /// These two are by node.
    pub formulas: Vec<Formula>,
    pub ranges: Vec<Range>,
    /// By decision.
    pub domains: Vec<IntSet>,
    /// No node is in it twice.
    pub penalties: Vec<Node>,
    pub cost: Option<Node>,
    pub words: Vec<Word>,
    pub tours: Vec<Tour>,
    /// By node, and one more that ends the last node's lists.
    wirings: Vec<Wiring>,
    edges: Vec<Edge>,
    watches: Vec<Watch>,
    shortcuts: Vec<Shortcut>,
    counts: Vec<Counts>,
    /// How many numbers a state has.
    cells: usize,
}

/// What a move needs to know of a node, kept together for the cache.
#[derive(Default)]
struct Wiring {
    /// A sum's function. Any other formula has to be looked up.
    outer: Option<Outer>,
    is_folded: bool,
    /// Where its edges, watches and shortcuts begin.
    edges: u32,
    watches: u32,
    shortcuts: u32,
    /// Its number among the penalties, if it is one.
    penalty: u32,
    /// Where its further cells begin, if it has any.
    cells: u32,
}

/// A change is multiplied by the weight, and added to the reader's inner sum. With a weight of 0 it
/// only wakes the reader.
#[derive(Clone, Copy)]
struct Edge {
    reader: u32,
    weight: i64,
}

/// From one input of a folded node to the sum that reads it. The node is the table's entry at
/// `own_weight · input + other_weight · other + constant`.
struct Shortcut {
    table: Arc<[i64]>,
    own_weight: i32,
    other_weight: i32,
    constant: i32,
    other: Node,
    edge: Edge,
}

/// A reader that needs more than an edge.
#[derive(Clone, Copy)]
enum Watch {
    Tally {
        counts: u32,
        weight: i64,
    },
    Maximum(u32),
    Minimum(u32),
    /// The cell that heads the list of the lookups which point to this entry.
    Entry(u32),
    Operand {
        measure: u32,
        position: u32,
    },
}

/// The counts of one tally, by value. Equal counts are one node.
enum Counts {
    Dense { low: i64, nodes: Box<[u32]> },
    Sparse(HashMap<i64, u32>),
}

impl Shortcut {
    /// Those of a folded node, each with its input.
    fn all(sum: &Sum, edge: Edge) -> impl Iterator<Item = (Node, Self)> {
        let Outer::Table(table) = &sum.outer else { unreachable!("only tables are folded") };
        sum.terms.iter().map(move |&(weight, input)| {
            let (other_weight, other) =
                sum.terms.iter().copied().find(|it| it.1 != input).unwrap_or((0, input));
            let [own_weight, other_weight, constant] =
                [weight, other_weight, sum.constant].map(|it| it as i32);
            (
                input,
                Self { table: Arc::clone(table), own_weight, other_weight, constant, other, edge },
            )
        })
    }
}

impl Counts {
    fn new(counts: &[(i64, u32)]) -> Self {
        let values = counts.iter().map(|it| it.0);
        let (low, high) = (values.clone().min().unwrap_or(0), values.max().unwrap_or(0));
        if high.abs_diff(low) > LEAST_DENSITY * (counts.len() as u64 + 4) {
            return Self::Sparse(counts.iter().copied().collect());
        }
        let mut nodes = vec![NONE; (high - low) as usize + 1];
        counts.iter().for_each(|&(value, node)| nodes[(value - low) as usize] = node);
        Self::Dense { low, nodes: nodes.into() }
    }

    #[inline]
    fn get(&self, value: i64) -> Option<u32> {
        match self {
            Self::Dense { low, nodes } => {
                nodes.get(value.wrapping_sub(*low) as usize).copied().filter(|&it| it != NONE)
            }
            Self::Sparse(nodes) => nodes.get(&value).copied(),
        }
    }
}

impl Network {
    pub fn new(flow: &Flow) -> Self {
        let letters = flow.words.iter().flat_map(|it| &it.letters);
        let in_tours = flow.tours.iter().flat_map(|it| it.successors.iter().chain([&it.penalty]));
        let wanted = Vec::from_iter(
            flow.penalties.iter().chain(&flow.cost).chain(letters).chain(in_tours).copied(),
        );
        let mut fused = Fused::new(flow, &wanted);
        let mut rename = |nodes: &[Node]| Box::from_iter(nodes.iter().map(|&it| fused.node(it)));
        let mut penalties = rename(&flow.penalties).into_vec();
        penalties.sort_unstable();
        penalties.dedup();
        let cost = rename(flow.cost.as_slice()).first().copied();
        let words: Vec<Word> = flow
            .words
            .iter()
            .map(|it| Word { letters: rename(&it.letters), ..it.clone() })
            .collect();
        let tour = |it: &Tour| Tour {
            successors: rename(&it.successors),
            penalty: rename(&[it.penalty])[0],
            ..*it
        };
        let tours: Vec<Tour> = flow.tours.iter().map(tour).collect();
        penalties.iter_mut().for_each(|it| *it = fused.wrap(*it));
        let read_by_moves = words
            .iter()
            .flat_map(|it| &it.letters)
            .chain(tours.iter().flat_map(|it| &it.successors));
        let folds = fused.fold(penalties.iter().chain(&cost).chain(read_by_moves).copied());
        let Fused { formulas, ranges, .. } = fused;
        let domains = flow.decisions.iter().map(|it| it.domain.clone()).collect();
        let (wirings, edges, watches, shortcuts, counts, cells) = Default::default();
        let mut network = Self {
            formulas,
            ranges,
            domains,
            penalties,
            cost,
            words,
            tours,
            wirings,
            edges,
            watches,
            shortcuts,
            counts,
            cells,
        };
        network.wire(&folds);
        network
    }

    pub fn formula(&self, node: Node) -> &Formula {
        &self.formulas[node.index()]
    }

    pub fn range(&self, node: Node) -> Range {
        self.ranges[node.index()]
    }

    pub fn is_decision(&self, node: Node) -> bool {
        node.index() < self.domains.len()
    }

    /// Its nodes and the links between them.
    pub fn size(&self) -> usize {
        self.formulas.len() + self.edges.len() + self.watches.len() + self.shortcuts.len()
    }

    fn wire(&mut self, folds: &Folds) {
        let (mut edges, mut watches, mut shortcuts) = (Vec::new(), Vec::new(), Vec::new());
        let mut counts: HashMap<Node, Vec<(i64, u32)>> = HashMap::new();
        for (reader, formula) in (0..).zip(&self.formulas) {
            if let &Formula::Count { tally, value } = formula {
                counts.entry(tally).or_default().push((value, reader));
            }
        }
        self.cells = 2 * self.formulas.len();
        for (reader, formula) in (0..).zip(&self.formulas) {
            let (cells, wake) = (self.cells as u32, Edge { reader, weight: 0 });
            match formula {
                Formula::Decision | Formula::Count { .. } => {}
                Formula::Sum(sum) => match folds[reader as usize] {
                    Some((Node(reader), weight)) => {
                        shortcuts.extend(Shortcut::all(sum, Edge { reader, weight }))
                    }
                    None => {
                        let stored =
                            sum.terms.iter().filter(|term| folds[term.1.index()].is_none());
                        edges.extend(stored.map(|&(weight, it)| (it, Edge { reader, weight })));
                    }
                },
                Formula::Arithmetic(_, operands) => edges.extend(operands.map(|it| (it, wake))),
                Formula::Extremum { is_maximum, terms } => {
                    let watch =
                        if *is_maximum { Watch::Maximum(reader) } else { Watch::Minimum(reader) };
                    watches.extend(terms.iter().map(|&it| (it, watch)));
                    self.cells += 1;
                }
                Formula::Array(entries) => {
                    watches.extend(
                        entries.iter().zip(cells..).map(|(&it, head)| (it, Watch::Entry(head))),
                    );
                    self.cells += entries.len();
                }
                Formula::Lookup { index, .. } => {
                    edges.push((*index, wake));
                    self.cells += 2;
                }
                Formula::Tally(terms) => {
                    let watch =
                        |weight: i64| Watch::Tally { counts: self.counts.len() as u32, weight };
                    watches.extend(terms.iter().map(|&(weight, it)| (it, watch(weight))));
                    self.counts
                        .push(Counts::new(&counts.remove(&Node(reader)).unwrap_or_default()));
                }
                Formula::Measure(_, operands) => {
                    let watch = |(&it, position): (&Node, u32)| {
                        (it, Watch::Operand { measure: reader, position })
                    };
                    watches.extend(operands.iter().zip(0..).map(watch));
                    self.cells += operands.len();
                }
            }
            let outer = match formula {
                Formula::Sum(sum) => Some(sum.outer.clone()),
                Formula::Count { .. } => Some(Outer::Identity),
                _ => None,
            };
            let is_folded = folds[reader as usize].is_some();
            self.wirings.push(Wiring {
                outer,
                is_folded,
                penalty: NONE,
                cells,
                ..Wiring::default()
            });
        }
        self.wirings.push(Wiring::default());
        self.penalties
            .iter()
            .zip(0..)
            .for_each(|(node, number)| self.wirings[node.index()].penalty = number);
        self.edges = by_source(edges, &mut self.wirings, |it| &mut it.edges);
        self.watches = by_source(watches, &mut self.wirings, |it| &mut it.watches);
        // Those to one sum then stand together, and are added up before it is touched.
        shortcuts.sort_by_key(|it| it.1.edge.reader);
        self.shortcuts = by_source(shortcuts, &mut self.wirings, |it| &mut it.shortcuts);
    }
}

impl fmt::Display for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} decisions, {} constraints", self.domains.len(), self.penalties.len())
    }
}

/// Sorts links by the node that they leave, and notes in each wiring where its own begin.
fn by_source<T>(
    mut links: Vec<(Node, T)>,
    wirings: &mut [Wiring],
    start: fn(&mut Wiring) -> &mut u32,
) -> Vec<T> {
    links.sort_by_key(|link| link.0);
    let mut next = 0;
    for (node, wiring) in wirings.iter_mut().enumerate() {
        *start(wiring) = next as u32;
        next += links[next..].iter().take_while(|link| link.0.index() == node).count();
    }
    links.into_iter().map(|link| link.1).collect()
}
