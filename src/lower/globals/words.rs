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

/// An automaton with no more transitions than this, over all places, is fast enough as clauses.
const MOST_UNROLLED: u64 = 20_000;
/// A table pays if there are so many transitions for each word.
const TRANSITIONS_PER_WORD: u64 = 4;
/// Limits the states at all places, and the classes in all words, which are both kept for a moment.
const MOST_ENTRIES: usize = 1 << 23;
/// Limits the table's bit sets, which have a bit for each word, place and class.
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
        // By place and state: in how many ways a word can go on.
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

/// The variables spell a word that the automaton accepts. Returns whether a table sees to that.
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
    // Beside a single value, the only other class needs no literal of its own.
    match &members[..] {
        [first, _] if first.len() == 1 => Ok(vec![first[0], !first[0]]),
        [_, second] if second.len() == 1 => Ok(vec![!second[0], second[0]]),
        _ => members.iter().map(|lits| encoder.any(lits)).collect(),
    }
}
