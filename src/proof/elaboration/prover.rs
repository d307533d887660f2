//! Proves one fact of the trace, from the root as it was then and the facts before it.

use std::rc::Rc;

use hashbrown::HashMap;

use super::hint::{Hint, Inequality};
use super::store::Store;
use super::{ElaborationError, Evidence};
use crate::engine::{Fact, Source, Step};
use crate::proof::encoding::{Encoding, Lit, Sum};

/// The inequalities of up to 100,000 sources are kept at hand. More would only take memory.
const MOST_INEQUALITIES: usize = 100_000;

pub struct Prover<'a> {
    pub evidence: &'a Evidence<'a>,
    pub encoding: &'a Encoding,
    /// The cost of the best solution.
    best: Option<i128>,
    inequalities: HashMap<Source, Inequality>,
}

impl<'a> Prover<'a> {
    pub fn new(evidence: &'a Evidence<'a>, best: Option<i128>) -> Self {
        Self { evidence, encoding: evidence.encoding, best, inequalities: HashMap::new() }
    }

    pub fn prove(&mut self, index: usize, store: &mut Store) -> Result<Hint, ElaborationError> {
        let Evidence { facts, vocabulary, .. } = self.evidence;
        match &facts[index] {
            Fact::Nogood(atoms, steps) => self.replay(
                atoms.iter().map(|&it| vocabulary.lit(it)).collect(),
                steps.unpack(),
                store,
            ),
            &Fact::Root(source, atom) => {
                self.replay(vec![!vocabulary.lit(atom)], vec![(source, atom)], store)
            } //PROVE
        }
    }

    /// Analysis also looks at reasons that it can't use, so a step may fail without harm.
    fn replay(
        &mut self,
        lits: Vec<Lit>,
        mut steps: Vec<Step>,
        store: &mut Store,
    ) -> Result<Hint, ElaborationError> {
        let vocabulary = &self.evidence.vocabulary;
        let lemma = store.prove(lits, |store| {
            loop {
                let count = steps.len();
                steps.retain(|&(source, atom)| {
                    !store.derive(vocabulary.lit(atom), |it| self.refute(source, it))
                });
                if store.is_refuted() || steps.len() == count {
                    break store.is_refuted();
                }
            }
        });
        lemma.map(Hint::Lemma).ok_or_else(|| {
            let step =
                steps.first().map(|&(source, atom)| (self.describe(source), vocabulary.lit(atom)));
            ElaborationError::Unjustified(
                step.map_or("a nogood".into(), |(source, lit)| format!("{lit:?} by {source}")),
            )
        })
    }

    fn refute(&mut self, source: Source, store: &mut Store) -> bool {
        let Evidence { facts, vocabulary, .. } = self.evidence;
        match source {
            Source::Fact(fact) => match &facts[fact as usize] {
                Fact::Nogood(atoms, _) => store
                    .refute_by_nogood(atoms.iter().map(|&it| vocabulary.lit(it)), Hint::Fact(fact)),
                _ => self.refute_by(source, store),
            },
            _ => self.refute_by(source, store),
        }
    }

    pub fn refute_by(&mut self, source: Source, store: &mut Store) -> bool {
        self.inequality(source).is_some_and(|it| store.refute_by(&it, self.encoding))
    }

    pub fn row(&mut self, row: usize) -> Inequality {
        self.inequality(Source::Row(row as u32)).expect("a row is an inequality")
    }

    /// `None` if the source isn't linear.
    pub fn inequality(&mut self, source: Source) -> Option<Inequality> {
        if let Some(known) = self.inequalities.get(&source) {
            return Some(known.clone());
        }
        let Encoding { variables, rows, cost, .. } = self.encoding;
        let (sum, hint) = match source {
            Source::Row(row) => {
                (variables.inequality(&rows[row as usize]), Hint::Row(row as usize))
            }
            Source::Incumbent => (
                Sum { terms: Vec::new(), constant: self.best? - 1 } - cost.clone()?,
                Hint::Incumbent,
            ),
            _ => return None,
        };
        if self.inequalities.len() >= MOST_INEQUALITIES {
            self.inequalities.clear();
        }
        Some(
            self.inequalities
                .entry(source)
                .or_insert(Inequality { sum: Rc::new(sum), hint })
                .clone(),
        )
    }

    fn describe(&self, source: Source) -> String {
        let constraint = |row: usize| match self.encoding.starts.partition_point(|&it| it <= row) {
            0 => "a domain".into(),
            number => format!("constraint number {number}"),
        };
        match source {
            Source::Channelling => "the bounds of an integer".into(),
            Source::Row(row) => constraint(row as usize),
            Source::Global(block) => constraint(self.encoding.blocks[block as usize].rows.start),
            Source::Incumbent => "the best solution".into(),
            Source::Fact(fact) => match self.evidence.facts[fact as usize] {
                Fact::Nogood(..) => "a learnt clause".into(),
                _ => "a linear inequality".into(),
            },
        }
    }
}
