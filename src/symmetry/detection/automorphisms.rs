//! A complete search for automorphisms, by McKay and Piperno's nauty in the `canonaut` crate.
//!
//! It works on adjacency matrices, so it gets only the nodes that still share a colour.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use canonaut::refine::GraphContext;
use canonaut::structs::{CanonautOptions, Statistics, add_one_edge};
use hashbrown::HashMap;

use super::colouring::Colouring;
use super::graph::{Edge, Graph, Moves, Node};

const MOST_VERTICES: usize = 2048;
/// A node of nauty's search tree is charged the square of the number of vertices, divided by this,
/// plus the fixed amount below. Raising the divisor lets nauty search larger graphs for longer.
const PAIRS_PER_UNIT_OF_WORK: usize = 4;
const LEAST_WORK_PER_SEARCH_NODE: usize = 2000;

/// The state that nauty's callbacks update. They take no argument for user data, so it has to live
/// in a thread-local.
#[derive(Default)]
struct Search {
    generators: Vec<Vec<u32>>,
    nodes_left: usize,
}

thread_local!(static SEARCH: RefCell<Search> = RefCell::default());

struct OutOfWork;

/// Returns generators of the automorphism group, which still have to be verified. If the `work`
/// runs out, they generate only a subgroup.
pub fn generators(graph: &Graph, colouring: &Colouring, work: usize) -> Vec<Moves> {
    let mut cells: Vec<Vec<Node>> = colouring.cells().collect();
    cells.sort_unstable();
    let nodes = cells.concat();
    if nodes.is_empty() || nodes.len() > MOST_VERTICES {
        return Vec::new();
    }
    let vertex_of: HashMap<Node, usize> = nodes.iter().copied().zip(0..).collect();
    let mut colours: Vec<(u64, u32)> =
        nodes.iter().map(|&node| (colouring.colours[node as usize], u32::MAX)).collect();
    let mut edges = Vec::new();
    for (vertex, &node) in nodes.iter().enumerate() {
        let is_kept = |edge: &&Edge| edge.leads_to_operand() && vertex_of.contains_key(&edge.node);
        let operands: Vec<&Edge> = graph.edges(node).iter().filter(is_kept).collect();
        // nauty has no edge labels, so a role becomes a vertex in the middle of its edge. That is
        // skipped where the operands' colours already tell their roles apart.
        let colour = |edge: &Edge| colouring.colours[edge.node as usize];
        let roles: HashMap<u64, u32> = operands.iter().map(|it| (colour(it), it.role)).collect();
        let needs_roles = operands.iter().any(|edge| roles[&colour(edge)] != edge.role);
        for edge in operands {
            if needs_roles {
                edges.extend([(vertex, colours.len()), (colours.len(), vertex_of[&edge.node])]);
                colours.push((colours[vertex].0, edge.role));
            } else {
                edges.push((vertex, vertex_of[&edge.node]));
            }
        }
    }
    if colours.len() > MOST_VERTICES {
        return Vec::new();
    }
    let moves = |images: Vec<u32>| {
        let images = images.into_iter().map_while(|image| nodes.get(image as usize).copied());
        nodes.iter().copied().zip(images).filter(|(from, to)| from != to).collect()
    };
    run_nauty(&colours, &edges, work).into_iter().map(moves).collect()
}

/// Each generator lists the image of every vertex.
fn run_nauty(colours: &[impl Ord], edges: &[(usize, usize)], work: usize) -> Vec<Vec<u32>> {
    let count = colours.len();
    let words = canonaut::utilities::words_needed(count);
    let mut matrix = vec![0; count * words];
    edges.iter().for_each(|&(a, b)| add_one_edge(&mut matrix, a, b, words as u32));
    let mut order: Vec<u32> = (0..count as u32).collect();
    order.sort_by_key(|&vertex| &colours[vertex as usize]);
    let has_same_colour = |pair: &[u32]| colours[pair[0] as usize] == colours[pair[1] as usize];
    let mut cell_goes_on: Vec<u32> =
        order.windows(2).map(|pair| has_same_colour(pair).into()).chain([0]).collect();

    let mut options = CanonautOptions {
        default_partition: false,
        user_automorphism_procedure: Some(|_, images, _, _, _, _| {
            SEARCH.with_borrow_mut(|search| search.generators.push(images.to_vec()));
        }),
        user_node_procedure: Some(|_, _, _, _, _, _, _, _, _| count_search_node()),
        ..CanonautOptions::default()
    };
    let nodes_left = work / (count * count / PAIRS_PER_UNIT_OF_WORK + LEAST_WORK_PER_SEARCH_NODE);
    SEARCH.set(Search { generators: Vec::new(), nodes_left });
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        canonaut::search::canonicalize(
            &matrix,
            &mut order,
            &mut cell_goes_on,
            None,
            &mut vec![0; count],
            &mut options,
            &mut Statistics::default(),
            &mut [],
            words as u32,
            count as u32,
            None,
            &mut GraphContext::new(count),
        );
    }));
    match outcome {
        Err(cause) if !cause.is::<OutOfWork>() => resume_unwind(cause),
        _ => SEARCH.take().generators,
    }
}

/// Counts a search node, and stops nauty by unwinding once the work is used up. Its other way to
/// stop would also stop the searches on other threads.
fn count_search_node() {
    let left = SEARCH.with_borrow_mut(|search| {
        search.nodes_left = search.nodes_left.saturating_sub(1);
        search.nodes_left
    });
    if left == 0 {
        resume_unwind(Box::new(OutOfWork));
    }
}
