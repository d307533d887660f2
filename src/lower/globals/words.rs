//! An automaton that accepts few words, as a table of those.
//!
//! Symbols that every state treats alike form a **class**, and words are spelt in classes. The places
//! of a shape on a board are such a language: thousands of words, through millions of transitions.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::engine::{Int, Lit};
use crate::lower::cells::{MOST_CELLS_OF_ONE, reachable_transitions};
use crate::lower::encoder::{Encoder, Lean, Posted};
use crate::model::globals::Automaton;
use crate::model::{Model, VarId};
use crate::propagators::{CompactTable, Supports};

/// An automaton that unrolls into at most 20,000 transitions is fast enough as clauses. A lower
/// limit would turn more into tables, which have no literals for states to learn about.
const MOST_UNROLLED: u64 = 20_000;
/// The table is taken only if there are at least 4 transitions for each word. A lower factor admits
/// tables that are hardly smaller than the clauses.
const TRANSITIONS_PER_WORD: u64 = 4;
/// Listing the words takes a counter for each place and state, and an entry for each place of each
/// word. Each may number 2^23, or about 8 million. A higher limit admits larger automata, with more
/// memory for a moment.
const MOST_ENTRIES: usize = 1 << 23;
/// The table has a bit for each word, place and class, and may take 2^27 bits, or 16 MB. A higher
/// limit admits more words, with more memory for each worker.
const MOST_BITS: usize = 1 << 27;

/// An automaton on the classes of its symbols.
struct Quotient<'a> {
    automaton: &'a Automaton,
    /// By class: the numbers of its symbols.
    classes: Vec<Vec<usize>>,
}

impl<'a> Quotient<'a> {
    fn new(automaton: &'a Automaton) -> Self {
        let (width, mut classes) = (automaton.symbols.len(), Vec::<Vec<usize>>::new());
        let mut by_effect: HashMap<Vec<i64>, usize> = HashMap::new();
        for symbol in 0..width {
            let effect =
                automaton.transitions.iter().skip(symbol).step_by(width).copied().collect();
            let class = *by_effect.entry(effect).or_insert(classes.len());
            classes.resize(classes.len().max(class + 1), Vec::new());
            classes[class].push(symbol);
        }
        Self { automaton, classes }
    }

    /// States count from 0 here. `None` if the state rejects the class.
    fn next(&self, state: usize, class: usize) -> Option<usize> {
        let cell = state * self.automaton.symbols.len() + self.classes[class][0];
        usize::try_from(self.automaton.transitions[cell] - 1).ok()
    }

    fn symbols(&self, class: usize) -> impl Iterator<Item = i64> {
        self.classes[class].iter().map(|&it| self.automaton.symbols[it])
    }

    /// The accepted words whose classes are `allowed` at their places, end to end. `None` if there
    /// are none, or more than `most`.
    fn words(&self, allowed: &[Vec<usize>], most: usize) -> Option<Vec<i64>> {
        let states = self.automaton.state_count();
        // By place and state: the number of ways to complete an accepted word from there.
        let mut ways = vec![0_u32; (allowed.len() + 1) * states];
        for (state, count) in ways[allowed.len() * states..].iter_mut().enumerate() {
            *count = self.automaton.accepting.contains(state as i64 + 1).into();
        }
        for (place, classes) in allowed.iter().enumerate().rev() {
            let (here, later) = ways[place * states..].split_at_mut(states);
            for (state, count) in here.iter_mut().enumerate() {
                let onward = classes.iter().filter_map(|&class| self.next(state, class));
                *count = onward.map(|next| later[next]).fold(0, u32::saturating_add);
            }
        }
        let start = self.automaton.start as usize - 1;
        if !(1..=most).contains(&(ways[start] as usize)) {
            return None;
        }
        let mut words = Vec::new();
        // Spell out each word from its rank among all the words.
        for mut rank in 0..ways[start] {
            let mut state = start;
            for (place, classes) in allowed.iter().enumerate() {
                for (class, next) in
                    classes.iter().filter_map(|&it| Some((it, self.next(state, it)?)))
                {
                    match rank.checked_sub(ways[(place + 1) * states + next]) {
                        Some(rest) => rank = rest,
                        None => {
                            words.push(class as i64);
                            state = next;
                            break;
                        }
                    }
                }
            }
        }
        Some(words)
    }
}

/// Posts an automaton as a table of its words, if those are few enough. Returns whether it did.
pub fn few_words(
    encoder: &mut Encoder,
    model: &Model,
    variables: &[VarId],
    automaton: &Automaton,
) -> Posted<bool> {
    let length = variables.len();
    let literals = (length * automaton.symbols.len()) as u64;
    if !(1..=MOST_CELLS_OF_ONE).contains(&literals)
        || length * automaton.state_count() > MOST_ENTRIES
    {
        return Ok(false);
    }
    let most_words = (MOST_ENTRIES / length) as u64;
    let enough = MOST_UNROLLED.max(TRANSITIONS_PER_WORD * most_words);
    let transitions = reachable_transitions(automaton, variables, enough, model);
    if encoder.fits_clauses(transitions, MOST_UNROLLED) {
        return Ok(false);
    }
    let (quotient, ints) = (Quotient::new(automaton), encoder.ints(variables));
    let possible = |&int: &Int| {
        let is_possible = |&class: &usize| {
            quotient.symbols(class).any(|it| encoder.engine.state.contains(int, it))
        };
        (0..quotient.classes.len()).filter(is_possible).collect()
    };
    let allowed: Vec<Vec<usize>> = ints.iter().map(possible).collect();
    let most = most_words.min(transitions / TRANSITIONS_PER_WORD) as usize;
    let most = most.min(MOST_BITS / allowed.iter().map(Vec::len).sum::<usize>().max(1));
    let Some(words) = quotient.words(&allowed, most) else { return Ok(false) };

    let (supports, mut lits) = (Supports::new(length, &words, None), Vec::new());
    for (&int, range) in ints.iter().zip(&supports.columns) {
        let classes = supports.values[range.clone()].iter();
        let classes = classes.map(|&it| quotient.symbols(it as usize).collect());
        lits.extend(class_literals(encoder, int, classes.collect())?);
    }
    encoder.note(Lean::Words);
    encoder.engine.post(CompactTable::new(Arc::new(supports), lits.into(), None));
    Ok(true)
}

/// Keeps an integer within some disjoint classes of values, and returns a literal for each.
fn class_literals(encoder: &mut Encoder, int: Int, classes: Vec<Vec<i64>>) -> Posted<Vec<Lit>> {
    encoder.within(Lit::TRUE, int, &classes.iter().flatten().copied().collect())?;
    let mut members: Vec<Vec<Lit>> = Vec::new();
    for class in classes {
        members.push(class.into_iter().map(|it| encoder.takes(int, it)).collect());
    }
    // If there are two classes and one is a single value, the other is its negation, and needs no
    // new literal.
    match &members[..] {
        [first, _] if first.len() == 1 => Ok(vec![first[0], !first[0]]),
        [_, second] if second.len() == 1 => Ok(vec![!second[0], second[0]]),
        _ => members.iter().map(|lits| encoder.any(lits)).collect(),
    }
}
