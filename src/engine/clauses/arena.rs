//! All clauses of three or more literals, side by side in one allocation.

use crate::engine::Lit;

/// Where a clause starts in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::engine) struct ClauseRef(pub(super) u32);

/// The header words before a clause's literals. They are stored with the type `Lit`, so that the
/// arena is one plain vector and needs no cast.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Length,
    /// Where the last search for a watch stopped (Gent, *Optimal Implementation of Watched
    /// Literals and More General Techniques*).
    Cursor,
    /// The index of a learnt clause's record, or [`Arena::ORIGINAL`].
    Record,
}

pub(super) const HEADER: usize = 3;

#[derive(Default)]
pub(super) struct Arena {
    words: Vec<Lit>,
}

impl Arena {
    pub const ORIGINAL: u32 = u32::MAX;

    pub fn with_capacity(words: usize) -> Self {
        Self { words: Vec::with_capacity(words) }
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn add(&mut self, lits: &[Lit], record: u32) -> ClauseRef {
        let start = u32::try_from(self.words.len()).expect("clauses take less than 16 GiB");
        self.words.extend([Lit(lits.len() as u32), Lit(2), Lit(record)]);
        self.words.extend_from_slice(lits);
        ClauseRef(start)
    }

    #[inline]
    pub fn field(&self, clause: ClauseRef, field: Field) -> u32 {
        self.words[clause.0 as usize + field as usize].0
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        &self.words[start..start + self.field(clause, Field::Length) as usize]
    }

    /// The clause's cursor and literals.
    #[inline]
    pub fn edit(&mut self, clause: ClauseRef) -> (&mut u32, &mut [Lit]) {
        let (header, rest) = self.words[clause.0 as usize..].split_at_mut(HEADER);
        let length = header[Field::Length as usize].0 as usize;
        (&mut header[Field::Cursor as usize].0, &mut rest[..length])
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> + '_ {
        let exists = |start: usize| (start < self.words.len()).then_some(ClauseRef(start as u32));
        std::iter::successors(exists(0), move |&clause| {
            exists(clause.0 as usize + HEADER + self.lits(clause).len())
        })
    }
}
