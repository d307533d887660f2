//! Rewrites a stretch of a row so that its automata accept it.
//!
//! Rules on runs of shifts forbid nearly every change of one day. A shortest path through the automata
//! finds the changes of several days that they allow. Its lengths are random, so that each try gives
//! another, but they favour the letters that are there already.

use std::sync::Arc;

use fastrand::Rng;
use hashbrown::HashMap;

use crate::local::network::{Network, State};
use crate::model::IntSet;
use crate::structure::flow::{Machine, Node};

/// A row with more values, or whose automata have more states together, isn't rewritten. Each letter
/// of a stretch takes up to their product in steps.
const MOST_VALUES: u64 = 64;
/// Each product may take half a megabyte. Rows beyond the 256th kind get only the general moves.
const MOST_PRODUCTS: usize = 256;
const MOST_STATES: usize = 2_000;
/// A stretch has from 2 to 10 letters. Longer ones mostly break something else.
const LONGEST_STRETCH: usize = 10;
const REJECTED: u32 = u32::MAX;

/// All automata on one row, as one. It starts in state 0.
struct Product {
    values: Box<[i64]>,
    /// For each state, the next state for each of the values.
    next: Vec<u32>,
    is_accepting: Vec<bool>,
}

struct Row {
    letters: Box<[Node]>,
    product: Arc<Product>,
}

/// The rows whose letters are all decisions or constants.
pub struct Words {
    rows: Vec<Row>,
    /// By decision: a row that has it, and where.
    places: Vec<Option<(usize, usize)>>,
}

/// A state that some letters lead to.
#[derive(Clone, Copy)]
struct Reached {
    state: u32,
    length: u32,
    /// Where the path came from, and by which value.
    from: usize,
    value: usize,
}

/// One worker's space for a shortest path.
#[derive(Default)]
pub struct Paths {
    reached: Vec<Reached>,
    /// By state: where it last stood in `reached`.
    places: Vec<usize>,
}

impl Product {
    fn new(machines: &[Arc<Machine>], values: &IntSet) -> Option<Self> {
        let start = Vec::from_iter(machines.iter().map(|it| it.start));
        let (mut numbers, mut states) = (HashMap::<_, _>::from([(start.clone(), 0)]), vec![start]);
        let mut product =
            Self { values: values.values().collect(), next: Vec::new(), is_accepting: Vec::new() };
        while let Some(state) = states.get(product.is_accepting.len()).cloned() {
            let parts = machines.iter().zip(&state);
            product
                .is_accepting
                .push(parts.clone().all(|(machine, &it)| machine.is_accepting[it as usize]));
            for &value in &product.values {
                let next: Option<Vec<u32>> =
                    parts.clone().map(|(machine, &it)| machine.next(it, value)).collect();
                product.next.push(next.map_or(REJECTED, |next| {
                    *numbers.entry(next).or_insert_with_key(|next| {
                        states.push(next.clone());
                        states.len() as u32 - 1
                    })
                }));
            }
            if states.len() > MOST_STATES {
                return None;
            }
        }
        Some(product)
    }

    fn leaving(&self, state: u32) -> &[u32] {
        &self.next[state as usize * self.values.len()..][..self.values.len()]
    }

    /// How many of the values it reads from a state on, and where it then is.
    fn run(&self, mut state: u32, values: impl Iterator<Item = i64>) -> (usize, u32) {
        let read = values.map_while(|value| {
            state = Some(self.leaving(state)[self.values.binary_search(&value).ok()?])
                .filter(|&it| it != REJECTED)?;
            Some(())
        });
        (read.count(), state)
    }
}

impl Words {
    pub fn new(network: &Network) -> Self {
        let mut machines: HashMap<&[Node], Vec<Arc<Machine>>> = HashMap::new();
        network
            .words
            .iter()
            .for_each(|it| machines.entry(&it.letters).or_default().push(Arc::clone(&it.machine)));
        let (mut products, mut words) =
            (HashMap::new(), Self { rows: Vec::new(), places: vec![None; network.domains.len()] });
        for letters in network.words.iter().map(|it| &it.letters) {
            let domain = |&letter: &Node| {
                network
                    .domains
                    .get(letter.index())
                    .cloned()
                    .or(network.formula(letter).constant().map(IntSet::single))
            };
            let domains: Option<Vec<IntSet>> = letters.iter().map(domain).collect();
            let Some((machines, domains)) = machines.remove(&letters[..]).zip(domains) else {
                continue;
            };
            let values = IntSet::from_ranges(domains.iter().flat_map(|it| it.ranges()).copied());
            if values.size() > MOST_VALUES {
                continue;
            }
            // Equal machines are one already, so their addresses tell them apart.
            let key = (Vec::from_iter(machines.iter().map(Arc::as_ptr)), values.clone());
            let has_room = products.len() < MOST_PRODUCTS;
            let build = || has_room.then(|| Product::new(&machines, &values))?.map(Arc::new);
            let product = products.entry(key).or_insert_with(build);
            let Some(product) = product.clone() else { continue };
            for (place, letter) in
                letters.iter().enumerate().filter(|it| network.is_decision(*it.1))
            {
                words.places[letter.index()] = Some((words.rows.len(), place));
            }
            words.rows.push(Row { letters: letters.clone(), product });
        }
        words
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// Gives a letter its value, and changes those around it as the automata need.
    pub fn rewrite(
        &self,
        (letter, wanted): (Node, i64),
        paths: &mut Paths,
        state: &mut State,
        rng: &mut Rng,
    ) -> Option<()> {
        let (row, place) = self.places[letter.index()]?;
        let Row { letters, product } = &self.rows[row];
        let length = rng.usize(2..=LONGEST_STRETCH);
        let from = place.saturating_sub(rng.usize(..length));
        let to = (from + length).min(letters.len());
        // A fault further left has to be mended too, or nothing tells which state the stretch begins in.
        let (from, start) = product.run(0, letters[..from].iter().map(|&it| state.value(it)));
        let Paths { reached, places } = paths;
        places.resize(places.len().max(product.is_accepting.len()), 0);
        reached.clear();
        reached.push(Reached { state: start, length: 0, from: 0, value: 0 });
        let (mut layer, keeping) = (0..1, rng.u32(..2_000));
        for &node in &letters[from..to] {
            let (present, domain) = (state.value(node), state.network.domains.get(node.index()));
            for (number, &value) in product.values.iter().enumerate() {
                let is_allowed = if node == letter {
                    value == wanted
                } else {
                    value == present || domain.is_some_and(|it| it.contains(value))
                };
                if !is_allowed {
                    continue;
                }
                let step = rng.u32(..1_000) + if value == present { 0 } else { keeping };
                state.work += 1 + layer.len() as u64 / 2;
                for from in layer.clone() {
                    let next = product.leaving(reached[from].state)[number];
                    let Some(place) = places.get_mut(next as usize) else { continue };
                    let new = Reached {
                        state: next,
                        length: reached[from].length + step,
                        from,
                        value: number,
                    };
                    match reached
                        .get_mut(*place)
                        .filter(|it| *place >= layer.end && it.state == next)
                    {
                        Some(known) if new.length < known.length => *known = new,
                        Some(_) => {}
                        None => {
                            *place = reached.len();
                            reached.push(new);
                        }
                    }
                }
            }
            layer = layer.end..reached.len();
        }
        state.work += (from + layer.len() * (letters.len() - to) / 2) as u64;
        let rank = |&at: &usize| {
            let (read, last) =
                product.run(reached[at].state, letters[to..].iter().map(|&it| state.value(it)));
            (read, product.is_accepting[last as usize], u32::MAX - reached[at].length)
        };
        let mut at = layer.max_by_key(rank)?;
        for &node in letters[from..to].iter().rev() {
            state.assign(node, product.values[reached[at].value]);
            at = reached[at].from;
        }
        Some(())
    }
}
