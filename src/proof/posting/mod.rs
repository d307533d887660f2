//! Posts an encoding on an engine, so that every inference has a row or a block for its source.

mod blocks;

use hashbrown::HashMap;

use super::elaboration::Vocabulary;
use super::encoding::{Encoding, Lit, Pattern, Relation, Row, Term, Var};
use crate::engine::{self, Atom, Base, Engine, Int, Source};
use crate::lower::{Encoder, Failure, Lowered, Posted, Settings, Sum};
use crate::model::{Assignment, VarId};
use crate::relaxation::{Level, System};

const TOO_LARGE: Failure = Failure::TooLarge("a coefficient beyond 2^63");

struct Poster<'a> {
    encoding: &'a Encoding,
    encoder: Encoder,
    /// The variables that some posted row has. The others are left out of the engine.
    ints: HashMap<Var, Int>,
    vocabulary: Vocabulary,
}

/// A traced engine for the model's first `count` variables. If posting has refuted the model, it has
/// only a part of that, and its trace ends in the contradiction.
pub fn post_traced(
    encoding: &Encoding,
    count: usize,
    settings: Settings,
) -> (Lowered, Vocabulary, Posted) {
    let mut poster = Poster::new(encoding, Engine::with_tracer(), settings);
    let ints = Vec::from_iter(encoding.variables.all().take(count).map(|it| poster.int(it)));
    let outcome = poster.post_all();
    let mut lowered = poster.encoder.finish(std::iter::empty::<VarId>(), System::default());
    (lowered.order, lowered.ints) = (ints.clone(), ints);
    (lowered, poster.vocabulary, outcome)
}

/// Extends a solution of the model to all variables of the encoding.
pub fn complete(encoding: &Encoding, Assignment(values): &Assignment) -> Posted<Vec<i64>> {
    let mut poster = Poster::new(encoding, Engine::new(), Settings::default());
    poster.ints.extend(encoding.variables.all().zip(values.iter().map(|&it| Int::constant(it))));
    let ints = Vec::from_iter(encoding.variables.all().map(|it| poster.int(it)));
    poster.stated_rows().try_for_each(|it| poster.row(it))?;
    let mut engine = poster.encoder.finish(std::iter::empty::<VarId>(), System::default()).engine;
    // Backtracking restores this count of the first integers, which are all fixed.
    let fixed = engine.new_cell(0);
    loop {
        if engine.propagate().is_err() {
            engine.analyse()?;
            engine.backjump();
            continue;
        }
        let first = engine.state.get(fixed) as usize;
        let Some(open) = (first..ints.len()).find(|&it| engine.state.fixed(ints[it]).is_none())
        else {
            return Ok(ints.iter().map(|&it| engine.state.lower(it)).collect());
        };
        engine.state.set(fixed, open as i64);
        let lowest = ints[open].at_most(engine.state.lower(ints[open]));
        let decision = engine.most_active().map_or(lowest, Atom::from);
        engine.decide(decision);
    }
}

impl<'a> Poster<'a> {
    fn new(encoding: &'a Encoding, engine: Engine, settings: Settings) -> Self {
        let (encoder, vocabulary) = (
            Encoder::new(engine, Vec::new(), settings),
            Vocabulary::new(encoding.variables.clone()),
        );
        Self { encoding, encoder, ints: HashMap::new(), vocabulary }
    }

    /// All but the rows on bits and literals, whose meaning the engine knows.
    fn stated_rows(&self) -> std::ops::Range<usize> {
        0..self.encoding.starts[self.encoding.starts.len() - 1]
    }

    fn post_all(&mut self) -> Posted {
        let (blocks, mut next) = (self.encoding.blocks.iter().zip((0..).map(Source::Global)), 0);
        for (block, source) in blocks.clone() {
            (next..block.rows.start).try_for_each(|it| self.row(it))?;
            next = if self.replace(block, source)? { block.rows.end } else { block.rows.start };
        }
        (next..self.stated_rows().end).try_for_each(|it| self.row(it))?;
        // Equations go last, since the others give values their literals.
        let (equations, others): (Vec<_>, Vec<_>) =
            blocks.partition(|it| matches!(it.0.pattern, Pattern::Equation { .. }));
        others
            .into_iter()
            .chain(equations)
            .try_for_each(|(block, source)| self.strengthen(block, source))
    }

    fn int(&mut self, var: Var) -> Int {
        *self.ints.entry(var).or_insert_with(|| {
            let (low, high) = self.encoding.variables.bounds(var);
            let int = self.encoder.engine.new_int(low, high);
            match int.base {
                Base::Var(own) => _ = self.vocabulary.integers.insert(own.integer(), var),
                Base::Lit(engine::Lit::FALSE) => {}
                Base::Lit(own) => {
                    _ = self
                        .vocabulary
                        .booleans
                        .insert(own.boolean(), self.encoding.variables.at_least(var, high))
                }
            }
            int
        })
    }

    fn atom(&mut self, lit: Lit) -> Atom {
        if lit.is_constant() {
            return engine::Lit::constant(lit == Lit::TRUE).into();
        }
        let int = self.int(lit.var);
        let is_bound = matches!(lit.relation, Relation::AtLeast | Relation::Below);
        if is_bound { int.at_least(lit.value) } else { int.equals(lit.value) }
            .negated_if(lit.is_negated())
    }

    fn lit(&mut self, lit: Lit) -> engine::Lit {
        let atom = self.atom(lit);
        self.encoder.engine.literal(atom)
    }

    fn term(&mut self, term: Term) -> Int {
        match term {
            Term::Int(var) => self.int(var),
            Term::Is(lit) => self.lit(lit).into(),
        }
    }

    fn cite(&self, source: Source) {
        self.encoder.engine.state.trace(|it| it.cite(source));
    }

    /// A row as a condition, and a sum that is then at most its bound.
    fn sum(&mut self, Row { guard, sum }: &Row) -> Posted<(engine::Lit, Sum)> {
        let terms = sum
            .terms
            .iter()
            .map(|&(factor, term)| Some(((-factor).try_into().ok()?, self.term(term))));
        let terms = Option::<Vec<_>>::from_iter(terms).ok_or(TOO_LARGE)?;
        let mut posted = self.encoder.sum(terms, 0)?;
        posted.bound += sum.constant;
        Ok((self.lit(*guard), posted))
    }

    /// The atoms of a row that says just that one of them is true.
    fn clause(&mut self, Row { guard, sum }: &Row) -> Option<Vec<Atom>> {
        let lit = |&(factor, term): &(i128, Term)| match term {
            Term::Is(lit) if factor.abs() == 1 => Some(lit.negated_if(factor < 0)),
            _ => None,
        };
        let lits = Option::<Vec<_>>::from_iter(sum.terms.iter().map(lit))?;
        let is_clause = self.encoding.variables.range(sum).0 == -1;
        is_clause.then(|| lits.into_iter().chain([!*guard]).map(|it| self.atom(it)).collect())
    }

    fn row(&mut self, index: usize) -> Posted {
        let row = &self.encoding.rows[index];
        self.cite(Source::Row(index as u32));
        if let Some(atoms) = self.clause(row) {
            return self.encoder.relaxed_clause(Level::Second, atoms);
        }
        let (condition, sum) = self.sum(row)?;
        self.encoder.at_most(condition, sum)
    }
}
