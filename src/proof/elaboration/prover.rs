//! Proves one fact of the trace, from the root as it was then and the facts before it.

use std::rc::Rc;

use hashbrown::HashMap;

use super::hint::{Hint, Inequality, Lemma};
use super::linear::Occurrences;
use super::store::Store;
use super::{ElaborationError, Evidence};
use crate::engine::{Fact, Source, Step};
use crate::proof::encoding::{Block, Encoding, Lit, Pattern, Row, Sum, Var};

/// Up to 100,000 inequalities are kept at hand, and as many lemmas. With more, fewer are made twice.
const MOST_KEPT: usize = 100_000;
/// Millions of coefficients below this can be added up in 128 bits.
const LARGEST_COEFFICIENT: u128 = 1 << 104;

pub struct Prover<'a> {
    pub evidence: &'a Evidence<'a>,
    pub encoding: &'a Encoding,
    /// The cost of the best solution.
    best: Option<i128>,
    inequalities: HashMap<Source, Inequality>,
    /// The lemmas that rest on the encoding alone, by a row of their constraint and their literals.
    lemmas: HashMap<(usize, Vec<Lit>), Rc<Lemma>>,
    /// By a variable and two bounds: the lemma that it takes a value between them.
    pub covers: HashMap<(Var, i64, i64), Inequality>,
    /// Empty stores for proving such lemmas.
    spare_stores: Vec<Store<'a>>,
    flags: u32,
    pub occurrences: Option<Occurrences>,
}

impl<'a> Prover<'a> {
    pub fn new(evidence: &'a Evidence<'a>, best: Option<i128>) -> Self {
        let (inequalities, lemmas, covers, spare_stores, flags, occurrences) = Default::default();
        Self {
            evidence,
            encoding: evidence.encoding,
            best,
            inequalities,
            lemmas,
            covers,
            spare_stores,
            flags,
            occurrences,
        }
    }

    pub fn prove(&mut self, index: usize, store: &mut Store) -> Result<Hint, ElaborationError> {
        let Evidence { facts, vocabulary, .. } = self.evidence;
        let (hint, what) = match &facts[index] {
            Fact::Nogood(atoms, steps) => {
                return self.replay(
                    atoms.iter().map(|&it| vocabulary.lit(it)).collect(),
                    steps.unpack(),
                    store,
                );
            }
            &Fact::Root(source, atom) => {
                return self.replay(vec![!vocabulary.lit(atom)], vec![(source, atom)], store);
            }
            Fact::Claim(claim) => {
                (self.prove_claim(vocabulary.sum(claim), store), "a row of the relaxation")
            }
            Fact::Combination(parts) => {
                (self.combine(parts, []).map(|it| it.hint), "a sum of rows")
            }
            Fact::Cut(sum, cut) => (self.prove_cut(sum, cut, store), cut.name()),
            // A total is spelt out as its parts, so its definition says that 0 is 0.
            Fact::Total(..) => {
                (Some(Hint::Lemma(Lemma::new(vec![Lit::FALSE], Vec::new(), true))), "a total")
            }
        };
        hint.ok_or_else(|| ElaborationError::Unjustified(what.into()))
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
                Fact::Total(..) => {
                    self.both_sides(source).iter().any(|it| store.refute_by(it, self.encoding))
                }
                _ => self.refute_by(source, store),
            },
            Source::Global(block) => {
                self.refute_block(&self.encoding.blocks[block as usize], store)
            }
            _ => self.refute_by(source, store),
        }
    }

    fn refute_block(&mut self, Block { rows, pattern }: &Block, store: &mut Store) -> bool {
        match pattern {
            Pattern::Table(_) | Pattern::Element { .. } | Pattern::Extremum { .. } => {
                self.refute_guards(rows.clone(), store)
            }
            Pattern::Equation { .. } | Pattern::Redundant => {
                let mut variables = Vec::from_iter(
                    self.encoding.rows[rows.start].sum.terms.iter().map(|it| it.1.var()),
                );
                variables.sort_by_key(|&it| store.high(it).abs_diff(store.low(it)));
                self.refute_values(rows.clone(), &variables, store)
            }
            Pattern::Product { bits, .. } => self.refute_values(rows.clone(), bits, store),
            Pattern::AllDifferent { variables, rows, .. } => {
                self.refute_all_different(variables, rows, store)
            }
            Pattern::Circuit(arcs) => self.refute_subtour(arcs, store),
            Pattern::Cumulative(resource) => self.refute_overload(resource, store),
        }
    }

    /// A lemma that needs nothing of the root, and so is proved only once. `row` tells constraints apart.
    pub fn timeless(
        &mut self,
        row: usize,
        lits: Vec<Lit>,
        refute: impl FnOnce(&mut Self, &mut Store) -> bool,
    ) -> Option<Rc<Lemma>> {
        let key = (row, lits);
        if let Some(lemma) = self.lemmas.get(&key) {
            return Some(Rc::clone(lemma));
        }
        let mut store = self
            .spare_stores
            .pop()
            .unwrap_or_else(|| Store::timeless(&self.evidence.vocabulary.variables));
        let lemma = store.prove(key.1.clone(), |it| refute(self, it));
        self.spare_stores.push(store);
        if self.lemmas.len() >= MOST_KEPT {
            self.lemmas.clear();
        }
        self.lemmas.extend(lemma.clone().map(|it| (key, it)));
        lemma
    }

    /// A new flag that is true exactly if a sum is at least 0, and the inequalities for its two values.
    pub fn flag(&mut self, sum: Sum) -> (Lit, [Inequality; 2]) {
        let variables = &self.evidence.vocabulary.variables;
        let flag = variables.at_least(Var(variables.all().len() as u32 + self.flags), 1);
        self.flags += 1;
        let sum = variables.normalise(sum);
        let rows =
            Rc::new([Row { guard: flag, sum: sum.clone() }, Row { guard: !flag, sum: -sum - 1 }]);
        let side = |side: usize| Inequality {
            sum: variables.inequality(&rows[side]).into(),
            hint: Hint::Flag(Rc::clone(&rows), side),
        };
        (flag, [0, 1].map(side))
    }

    /// The sum of some inequalities, with positive multipliers. `None` if its numbers are too large.
    pub fn add_up(&self, parts: &[(i128, Inequality)]) -> Option<Inequality> {
        let mut total = Sum::default();
        for (factor, Inequality { sum, .. }) in parts {
            total.constant = total.constant.checked_add(sum.constant.checked_mul(*factor)?)?;
            for &(coefficient, term) in &sum.terms {
                total.terms.push((
                    coefficient
                        .checked_mul(*factor)
                        .filter(|it| it.unsigned_abs() < LARGEST_COEFFICIENT)?,
                    term,
                ));
            }
        }
        let hint = Hint::Sum(parts.iter().map(|it| (it.0, it.1.hint.clone())).collect());
        Some(Inequality { sum: self.evidence.vocabulary.variables.normalise(total).into(), hint })
    }

    /// The same for sources, and some more inequalities beside them.
    pub fn combine<const N: usize>(
        &mut self,
        sources: &[(i128, Source)],
        more: [(i128, Inequality); N],
    ) -> Option<Inequality> {
        let parts =
            sources.iter().map(|&(factor, source)| Some((factor, self.inequality(source)?)));
        let parts = Option::<Vec<_>>::from_iter(parts.chain(more.map(Some)))?;
        self.add_up(&parts)
    }

    pub fn refute_by(&mut self, source: Source, store: &mut Store) -> bool {
        self.inequality(source).is_some_and(|it| store.refute_by(&it, self.encoding))
    }

    /// The two inequalities of a total's definition.
    pub fn both_sides(&mut self, total: Source) -> Vec<Inequality> {
        let turn = |it: &Inequality| Inequality {
            sum: Rc::new(-(*it.sum).clone()),
            hint: it.hint.clone(),
        };
        self.inequality(total).map_or(Vec::new(), |it| vec![turn(&it), it])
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
            Source::Fact(fact) => {
                let Evidence { facts, vocabulary, .. } = self.evidence;
                let sum = match &facts[fact as usize] {
                    Fact::Claim(it) | Fact::Cut(it, _) => vocabulary.sum(it),
                    Fact::Combination(parts) => Rc::unwrap_or_clone(self.combine(parts, [])?.sum),
                    Fact::Total(total, parts) => vocabulary
                        .variables
                        .normalise(vocabulary.sum(parts) - vocabulary.var(*total)),
                    Fact::Nogood(..) | Fact::Root(..) => return None,
                };
                (sum, Hint::Fact(fact))
            }
            _ => return None,
        };
        if self.inequalities.len() >= MOST_KEPT {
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
