//! Posts the symmetric images of a nogood that are unit or false (Chu, Garcia de la Banda, Mears
//! and Stuckey, *Symmetries and Lazy Clause Generation*).
//!
//! The group is far too large to enumerate. But just after a backjump, the nogood's *pivot*, the
//! atom that was refuted, is false. So an image can only propagate if its symmetry moves the pivot,
//! and only those exchanges are tried. The same is then done for each image that was posted. More
//! images become unit as search goes deeper, so the latest nogoods are looked at again.

use std::collections::VecDeque;

use super::Group;
use super::facts::{Dictionary, Fact, Relation};
use super::group::{Exchange, Place};
use super::nogood::{Nogood, Reader};
use crate::engine::{Atom, Basis, Conflict, Engine, Int, State};
use crate::model::CaseDefinition;

/// Mapping is paid from a credit, which gains one tick for every 64 ticks of search. That is what
/// symmetry costs where no image ever propagates. A lower number raises that cost, and finds rare
/// useful images sooner.
const TICKS_PER_FREE_TICK: u64 = 64;
/// Each image that propagates adds the ticks of this many average conflicts to the credit, for the
/// search that it saves. Raising this keeps mapping going where useful images are rarer.
const CONFLICTS_PER_IMAGE: u64 = 8;
/// The initial credit, and the most that can be saved up. A higher cap lets mapping go on for
/// longer after it has stopped paying.
const MOST_CREDIT: i64 = 1 << 22;

/// This many of the latest nogoods are mapped again at each fixpoint, for as long as their facts
/// hold. More would find more images, at a cost in every node.
const NOGOODS_WATCHED: usize = 2;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub nogoods_mapped: u64,
    pub images_propagated: u64,
}

pub struct Images<'a> {
    pub counters: Counters,
    basis: Basis,
    reader: Reader<'a>,
    /// The latest first.
    watched: VecDeque<Nogood>,
    /// The ticks that mapping may still spend.
    credit: i64,
    credited_ticks: u64,
    /// The ticks that were spent on looking for images. They earn no credit.
    own_ticks: u64,
    exchanges: Vec<Exchange>,
}

impl<'a> Images<'a> {
    /// `ints` has the engine's integer for each variable of the model. A variable that was added
    /// after the group was found has images only if it is in `definitions`.
    pub fn new(
        group: &'a Group,
        basis: Basis,
        definitions: &'a [CaseDefinition],
        ints: &[Int],
        state: &State,
    ) -> Self {
        let ceiling = group.ceiling.map(|ceiling| (ceiling, ints[ceiling.top.index()]));
        let dictionary = Dictionary::new(group, definitions, ints, state);
        Self {
            counters: Counters::default(),
            basis,
            reader: Reader { group, dictionary, ceiling },
            watched: VecDeque::new(),
            credit: MOST_CREDIT,
            credited_ticks: 0,
            own_ticks: 0,
            exchanges: Vec::new(),
        }
    }

    /// Reads the latest nogood, if there is credit. Call this between `analyse` and `backjump`.
    pub fn note_nogood(&mut self, engine: &mut Engine) {
        let ticks = self.search_ticks(engine);
        self.earn((ticks - self.credited_ticks) / TICKS_PER_FREE_TICK);
        let nogood = if self.credit > 0 { self.reader.read(self.basis, engine) } else { None };
        self.credited_ticks = self.search_ticks(engine);
        self.credit -= (self.credited_ticks - ticks) as i64;
        self.counters.nogoods_mapped += u64::from(nogood.is_some());
        if let Some(nogood) = nogood.filter(|nogood| !nogood.pivots.is_empty()) {
            self.watched.push_front(nogood);
        }
    }

    /// At a fixpoint: posts the images of the latest nogoods. Returns whether there were any.
    pub fn post(&mut self, engine: &mut Engine) -> Result<bool, Conflict> {
        let posted = self.counters.images_propagated;
        let mut watched = std::mem::take(&mut self.watched);
        watched.retain(|nogood| self.credit > 0 && self.is_in_force(nogood, &engine.state));
        watched.truncate(NOGOODS_WATCHED);
        let outcome = watched.iter().try_for_each(|nogood| self.post_images(nogood, engine));
        self.watched = watched;
        outcome.map(|()| self.counters.images_propagated > posted)
    }

    /// If a decision would only rule out some interchangeable values, returns an assignment for
    /// free search to make instead. Ruling values out breaks their symmetry without fixing
    /// anything, and few of the nogoods that depend on such a decision have unit images.
    pub fn assignment(&self, decision: Atom, state: &State) -> Option<Atom> {
        let Reader { group, dictionary, .. } = &self.reader;
        let statement =
            dictionary.statement(state.resolve(decision)).filter(|_| self.credit > 0)?;
        let takes = |point| dictionary.atom(Fact::of_value(point, Relation::Equal));
        let is_allowed = |point| statement.allows(dictionary.value(point));
        let points = group.points.get(&statement.variable)?.clone();
        let mut open = points.filter(|&point| !state.holds(!takes(point)));
        if !open.clone().any(|point| !is_allowed(point) && group.is_renamed(point)) {
            return None;
        }
        open.find(|&point| is_allowed(point)).map(takes)
    }

    /// Whether all of a nogood holds, but for its pivots.
    fn is_in_force(&mut self, nogood: &Nogood, state: &State) -> bool {
        self.credit -= (nogood.facts.len() + nogood.common.len()) as i64;
        let facts = nogood.facts.iter().map(|&fact| self.reader.dictionary.atom(fact));
        facts.chain(nogood.common.iter().copied()).all(|atom| state.holds(atom))
    }

    fn post_images(&mut self, nogood: &Nogood, engine: &mut Engine) -> Result<(), Conflict> {
        let ticks_per_conflict = self.search_ticks(engine) / engine.counters.conflicts;
        let with_pivot = |pivot: &Fact| [std::slice::from_ref(pivot), &nogood.facts].concat();
        let mut sources: VecDeque<Vec<Fact>> = nogood.pivots.iter().map(with_pivot).collect();
        while self.credit > 0
            && let Some(source) = sources.pop_front()
        {
            self.reader.group.exchanges_at(source[0].point, &mut self.exchanges);
            for index in 0..self.exchanges.len() {
                let exchange = self.exchanges[index];
                let credit = self.credit;
                let image = self.unit_image(&source, exchange, &engine.state);
                let work = credit.abs_diff(self.credit);
                self.own_ticks += work;
                engine.state.spend(work as usize);
                if let Some(image) = image
                    && self.stays_below(nogood.highest_level, exchange)
                {
                    self.counters.images_propagated += 1;
                    self.earn(CONFLICTS_PER_IMAGE * ticks_per_conflict);
                    let atoms = image.iter().map(|&fact| self.reader.dictionary.atom(fact));
                    let atoms: Vec<Atom> = atoms.chain(nogood.common.iter().copied()).collect();
                    engine.post_nogood(&atoms)?;
                    sources.push_back(image);
                }
            }
        }
        Ok(())
    }

    fn search_ticks(&self, engine: &Engine) -> u64 {
        engine.state.ticks() - self.own_ticks
    }

    fn earn(&mut self, work: u64) {
        self.credit = self.credit.saturating_add_unsigned(work).min(MOST_CREDIT);
    }

    /// Maps a nogood, all of whose facts hold except the first. Returns the image if it is unit or
    /// false, with its open fact first.
    fn unit_image(
        &mut self,
        source: &[Fact],
        exchange: Exchange,
        state: &State,
    ) -> Option<Vec<Fact>> {
        let Reader { group, dictionary, .. } = &self.reader;
        let image = |fact: &Fact| Fact { point: group.image(exchange, fact.point), ..*fact };
        let mut open = None;
        for (index, fact) in source.iter().enumerate() {
            self.credit -= 1;
            let moved = image(fact);
            if index > 0 && moved == *fact {
                continue;
            }
            let atom = dictionary.atom(moved);
            if !state.holds(atom) && (state.holds(!atom) || open.replace(index).is_some()) {
                return None;
            }
        }
        let mut image: Vec<Fact> = source.iter().map(image).collect();
        image.swap(0, open.unwrap_or(0));
        Some(image)
    }

    /// Whether an exchange takes the levels up to `highest` to levels up to `highest`. Only then is
    /// it a symmetry of the solutions that the nogood covers.
    fn stays_below(&self, highest: i64, exchange: Exchange) -> bool {
        let group = self.reader.group;
        let is_below =
            |point| matches!(group.places[point as usize], Place::Level(it) if it <= highest);
        group.levels.clone().all(|point| is_below(point) == is_below(group.image(exchange, point)))
    }
}
