//! Limits how many elements pairs of sets have in common, using bit sets.
//!
//! The model has a set variable for each intersection, and there are far more of those than of the
//! sets. So the intersections and their sizes get values only once all the sets are fixed, and
//! search never spends time on them.

use crate::engine::{
    Atom, Base, Cell, Change, Conflict, Int, Lit, Priority, Propagator, State, Subscriptions,
};

pub struct Overlap {
    pub sets: [usize; 2],
    /// For each element that both may have: its literal in each, and in the intersection.
    pub members: Box<[[Lit; 3]]>,
    /// Of the intersection.
    pub size: Int,
}

/// A tag is a set's number times the number of elements, plus an element.
pub struct Overlaps {
    /// By set and element.
    members: Box<[Box<[Lit]>]>,
    overlaps: Box<[Overlap]>,
    /// By set: the others, each with the most that the two may share.
    neighbours: Vec<Vec<(usize, u32)>>,
    /// By set: the words of the elements that it is known to have.
    known: Vec<Box<[Cell]>>,
    /// How many members are open.
    open: Option<Cell>,
    tags: Vec<u32>,
}

fn elements(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
    })
}

impl Overlaps {
    /// All sets have a literal for each of the same elements.
    pub fn new(members: Box<[Box<[Lit]>]>, overlaps: Box<[Overlap]>, state: &State) -> Self {
        let mut neighbours = vec![Vec::new(); members.len()];
        for &Overlap { sets: [a, b], size, .. } in &overlaps {
            let most = state.upper(size).clamp(0, u32::MAX.into()) as u32;
            neighbours[a].push((b, most));
            neighbours[b].push((a, most));
        }
        Self { members, overlaps, neighbours, known: Vec::new(), open: None, tags: Vec::new() }
    }

    #[inline]
    fn combined(
        &self,
        [a, b]: [usize; 2],
        state: &State,
        combine: fn(i64, i64) -> i64,
    ) -> impl Iterator<Item = u64> {
        self.known[a]
            .iter()
            .zip(&self.known[b])
            .map(move |(&a, &b)| combine(state.get(a), state.get(b)) as u64)
    }

    /// For two sets that already share the `most` elements allowed: keeps each one's other elements
    /// out of the other set. Fails if they share more.
    fn separate(&self, sets: [usize; 2], most: usize, state: &mut State) -> Result<(), Conflict> {
        let common = |state: &State, count: usize| -> Vec<Atom> {
            let shared = elements(self.combined(sets, state, |a, b| a & b)).take(count);
            shared.flat_map(|element| sets.map(|set| self.members[set][element].into())).collect()
        };
        let lits = |element: usize| sets.map(|set| self.members[set][element]);
        let is_undecided = |&element: &usize| lits(element).iter().all(|&it| !state.is_false(it));
        if elements(self.combined(sets, state, |a, b| a & b)).nth(most).is_some() {
            return state.fail(common(state, most + 1));
        }
        let lone: Vec<usize> =
            elements(self.combined(sets, state, |a, b| a ^ b)).filter(is_undecided).collect();
        if lone.is_empty() {
            return Ok(());
        }
        let reason = common(state, most);
        lone.into_iter().map(lits).try_for_each(|[a, b]| {
            let (has, other) = if state.is_true(a) { (a, b) } else { (b, a) };
            state.imply((!other).into(), reason.iter().copied().chain([has.into()]))
        })
    }

    fn define_intersections(&self, state: &mut State) -> Result<(), Conflict> {
        for Overlap { members, size, .. } in &self.overlaps {
            state.spend(members.len());
            for &[a, b, both] in members {
                match [a, b].into_iter().find(|&it| state.is_false(it)) {
                    Some(missing) => state.imply_lit(!both, !missing)?,
                    None => state.imply(both.into(), [a.into(), b.into()])?,
                }
            }
            let (present, absent): (Vec<Lit>, Vec<Lit>) =
                members.iter().map(|it| it[2]).partition(|&it| state.is_true(it));
            let count = present.len() as i64;
            state.imply(size.at_least(count), present.into_iter().map(Atom::from))?;
            state.imply(size.at_most(count), absent.into_iter().map(|it| Atom::from(!it)))?;
        }
        Ok(())
    }
}

impl Propagator for Overlaps {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        let lits = self.members.iter().flatten().copied();
        let count = lits.clone().filter(|&lit| on.state().is_open(lit)).count();
        let open = *self.open.insert(on.new_cell(count as i64));
        for (lit, tag) in lits.zip(0..) {
            on.tagged(Change::True(lit), tag);
            [lit, !lit].into_iter().for_each(|it| on.drain(open, 1, Base::Lit(it)));
        }
        for members in &self.members {
            self.known.push(members.chunks(64).map(|_| on.new_cell(0)).collect());
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let (mut tags, width) = (std::mem::take(&mut self.tags), self.members[0].len());
        state.take_tags(&mut tags);
        tags.sort_unstable();
        for &tag in &tags {
            let (set, element) = (tag as usize / width, tag as usize % width);
            let (word, has) =
                (self.known[set][element / 64], state.is_true(self.members[set][element]));
            state.set(word, state.get(word) | i64::from(has) << (element % 64));
        }
        for grown in tags.chunk_by(|a, b| *a as usize / width == *b as usize / width) {
            let set = grown[0] as usize / width;
            state.spend(self.neighbours[set].len());
            for &(other, most) in &self.neighbours[set] {
                if self
                    .combined([set, other], state, |a, b| a & b)
                    .map(u64::count_ones)
                    .sum::<u32>()
                    >= most
                {
                    self.separate([set, other], most as usize, state)?;
                }
            }
        }
        self.tags = tags;
        let open = self.open.expect("it has subscribed");
        state.set_threshold(open, 1);
        if state.get(open) == 0 { self.define_intersections(state) } else { Ok(()) }
    }
}
