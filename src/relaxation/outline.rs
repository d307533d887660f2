//! The **outline**: the sums, clauses and globals that lowering notes, from which an LP may be
//! built later.
//!
//! Each note holds in every solution of the engine. Noting is cheap and makes no literal, so a
//! model that never gets an LP hardly pays for it. Sizes are counted in **operands**, roughly the
//! nonzeros that the rows will have.

use smallvec::SmallVec;

use crate::engine::{Atom, Base, Int, Lit, State};
use crate::propagators::{Link, Task, Term};
use crate::structure::Load;

/// Building the LP is charged 15 ticks for each operand. Raising this makes a large model wait
/// longer for its LP, since the credit has to cover that first.
const TICKS_PER_OPERAND: usize = 15;

/// Rows come in two levels, by how much they are likely to be worth. The second includes the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Sums, and what ties integers, selectors and literals together.
    First,
    /// Clauses, conditional sums and envelopes, which are many and often weak.
    Second,
}

/// How many operands the notes of each level may have. A level that needs more is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Room {
    pub first: usize,
    pub second: usize,
}

impl Room {
    /// Beyond these sizes, one solve of the LP takes longer than a whole search could spare.
    /// Raising them lets larger models try one, and takes memory for notes that are seldom used.
    pub const USUAL: Self = Self { first: 1_000_000, second: 300_000 };
    pub const UNLIMITED: Self = Self { first: usize::MAX, second: usize::MAX };

    /// Takes `size` from a level, and returns whether that had room for it.
    pub(super) fn take(&mut self, level: Level, size: usize) -> bool {
        let left = self.of(level);
        *left = left.saturating_sub(size);
        *left > 0
    }

    fn of(&mut self, level: Level) -> &mut usize {
        if level == Level::First { &mut self.first } else { &mut self.second }
    }
}

/// `condition → Σ terms ≤ bound`.
pub(super) struct Sum<'a> {
    pub condition: Lit,
    pub terms: &'a [Term],
    pub bound: i64,
    pub level: Level,
}

/// A [`Sum`] whose terms end at `end` in the common list.
struct StoredSum {
    condition: Lit,
    end: usize,
    bound: i64,
    level: Level,
}

/// Exactly one selector is true, and each integer takes the value that it lists for that one.
pub struct Choice {
    pub selectors: Vec<Lit>,
    pub outcomes: Vec<(Int, Vec<i64>)>,
}

/// A constraint that isn't noted as sums, because its rows depend on the root's bounds, or are too
/// many to list and have to be found as cuts.
pub enum CutSource {
    /// `result` is the entry beside the one true selector.
    Element {
        entries: Vec<(Lit, Int)>,
        result: Int,
    },
    /// `result ≤ max(terms)`.
    Maximum {
        terms: Vec<Int>,
        result: Int,
    },
    Product {
        left: Int,
        right: Int,
        result: Int,
    },
    AllDifferent(Vec<Int>),
    Cumulative {
        tasks: Vec<Task>,
        capacity: Int,
    },
    /// One arc leaves each node, and those that aren't loops form at most one cycle.
    Circuit {
        nodes: usize,
        arcs: Vec<Link>,
        loads: Vec<Load>,
    },
    Subgraph(Subgraph),
    /// The chosen edges form `trees` trees. Each has a resource, or without `resources` an edge.
    Forest {
        nodes: usize,
        edges: Vec<Link>,
        resources: Option<Vec<bool>>,
        trees: Int,
    },
    /// The hard arcs between kept nodes, and the chosen soft arcs, form no cycle.
    Precedences {
        kept: Vec<Lit>,
        hard: Vec<(usize, usize)>,
        soft: Vec<Link>,
    },
    /// The chosen arcs form no cycle, and their heads are chosen.
    Acyclic {
        nodes: Vec<Lit>,
        arcs: Vec<Link>,
    },
}

/// The root reaches all chosen nodes by chosen edges. `roots` and `sinks` have a literal for each
/// node, which says that it is the root or the sink.
pub struct Subgraph {
    pub nodes: Vec<Lit>,
    pub edges: Vec<Link>,
    pub roots: Vec<Lit>,
    pub is_directed: bool,
    pub is_tree: bool,
    /// Only for a path.
    pub sinks: Option<Vec<Lit>>,
}

#[derive(Default)]
pub struct Outline {
    terms: Vec<Term>,
    sums: Vec<StoredSum>,
    pub(super) choices: Vec<Choice>,
    pub(super) cut_sources: Vec<CutSource>,
    /// The size limits, and how much of them is still free.
    pub(super) room: Room,
    left: Room,
}

impl Outline {
    pub fn new(room: Room) -> Self {
        Self { room, left: room, ..Self::default() }
    }

    /// Notes `condition → Σ terms ≤ bound`. With a condition it needs a big-M, and is on the second
    /// level.
    pub fn sum(&mut self, condition: Lit, terms: &[Term], bound: i128) {
        let level = if condition == Lit::TRUE { Level::First } else { Level::Second };
        self.sum_on(level, condition, terms, bound);
    }

    fn sum_on(&mut self, level: Level, condition: Lit, terms: &[Term], bound: i128) {
        if let Ok(bound) = i64::try_from(bound) {
            self.store(condition, terms.iter().copied(), bound, level);
        }
    }

    /// Whether `size` operands would take less than half of the room that the second level has
    /// left. A large encoding asks this first, so that it doesn't crowd out all other constraints.
    pub fn can_spare(&self, size: usize) -> bool {
        self.left.first > 0 && size < self.left.second / 2
    }

    /// Notes `Σ terms ≤ bound` on the second level, for an encoding that has too many sums for the
    /// first.
    pub fn spare_sum(&mut self, terms: &[Term], bound: i128) {
        self.sum_on(Level::Second, Lit::TRUE, terms, bound);
    }

    pub fn at_most_one(&mut self, lits: &[Lit]) {
        if lits.len() > 1 {
            self.store(Lit::TRUE, lits.iter().map(|&lit| counting(lit)), 1, Level::First);
        }
    }

    /// Notes a clause. It must have been posted, so that its atoms have literals.
    pub fn clause(&mut self, level: Level, atoms: impl IntoIterator<Item = Atom>, state: &State) {
        if self.left.first == 0 || *self.left.of(level) == 0 {
            return;
        }
        let open = atoms.into_iter().filter(|&atom| !state.holds(!atom));
        let lits = open.map(|atom| state.existing_literal(atom).filter(|&lit| state.is_open(lit)));
        let Some(lits) = lits.collect::<Option<SmallVec<[Lit; 4]>>>() else { return };
        if matches!(lits[..], [first, second] if first == !second) {
            return;
        }
        let negations = lits.iter().map(|&lit| counting(!lit));
        self.store(Lit::TRUE, negations, lits.len() as i64 - 1, level);
    }

    /// Notes a choice of `size` operands. `make` is called only if there is room for it.
    pub fn choice(&mut self, size: usize, make: impl FnOnce() -> Choice) {
        // A model may have large tables beside its sums, so one that doesn't fit is just left out.
        if size < self.left.first / 2 && self.left.take(Level::First, size) {
            self.choices.push(make());
        }
    }

    /// Notes a cut source of `size` operands. `make` is called only if there is room for it.
    pub fn cut_source(&mut self, size: usize, make: impl FnOnce() -> CutSource) {
        if self.left.take(Level::First, size) {
            self.cut_sources.push(make());
        }
    }

    /// Whether there is anything to relax, and room for its first level.
    pub fn is_usable(&self) -> bool {
        self.left.first > 0 && self.size(Level::Second) > 0
    }

    /// The operands that were noted, up to a level.
    pub fn size(&self, level: Level) -> usize {
        let second = if self.reaches(level) == Level::Second {
            self.room.second - self.left.second
        } else {
            0
        };
        self.room.first - self.left.first + second
    }

    /// The work of building a relaxation with the rows up to a level.
    pub fn building_ticks(&self, level: Level) -> usize {
        TICKS_PER_OPERAND * self.size(level)
    }

    /// The highest level up to this one that had room.
    pub(super) fn reaches(&self, level: Level) -> Level {
        if self.left.second > 0 { level } else { Level::First }
    }

    /// Whether the second level had room, and adds any rows to the first.
    pub fn has_second_level(&self) -> bool {
        let has_envelope = |it: &CutSource| {
            matches!(
                it,
                CutSource::Element { .. } | CutSource::Maximum { .. } | CutSource::Product { .. }
            )
        };
        self.left.second > 0
            && (self.left.second < self.room.second || self.cut_sources.iter().any(has_envelope))
    }

    /// The sums of all levels up to this one.
    pub(super) fn sums(&self, level: Level) -> impl Iterator<Item = Sum<'_>> {
        let mut start = 0;
        let sums = self.sums.iter().map(move |&StoredSum { condition, end, bound, level }| {
            let terms = &self.terms[std::mem::replace(&mut start, end)..end];
            Sum { condition, terms, bound, level }
        });
        sums.filter(move |sum| sum.level == Level::First || level == Level::Second)
    }

    fn store(
        &mut self,
        condition: Lit,
        terms: impl ExactSizeIterator<Item = Term>,
        bound: i64,
        level: Level,
    ) {
        if self.left.first > 0 && self.left.take(level, terms.len() + 1) {
            self.terms.extend(terms);
            self.sums.push(StoredSum { condition, end: self.terms.len(), bound, level });
        }
    }
}

fn counting(lit: Lit) -> Term {
    Term { coefficient: 1, base: Base::Lit(lit) }
}
