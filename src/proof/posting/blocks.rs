//! Posts a block of rows as a propagator, or adds clauses that make its rows propagate better.
//!
//! The block is then their source, and `elaboration` has an argument for each kind.

use std::collections::{BTreeMap, BTreeSet};

use super::Poster;
use crate::engine::{self, Atom, Fact, Int, Source, Steps};
use crate::lower::Posted;
use crate::proof::encoding::{Arc, Block, Lit, Pattern, Resource, Row, Table, Var};
use crate::propagators::{
    AtMostMaximum, DifferentBounds, DifferentDomains, Element, Link, Network, NoSubtour, Product,
    Task, Timetable,
};

/// Values get clauses of their own only where there are at most 5,000 of them, or of their combinations.
/// A higher limit prunes more, with more clauses and longer proofs.
const MOST_VALUES: u64 = 5_000;
/// The time-table adds up usages in 64 bits.
const MOST_USAGE: i128 = 1 << 60;

impl Poster<'_> {
    /// Returns whether the block's rows have been taken care of.
    pub(super) fn replace(
        &mut self,
        Block { rows, pattern }: &Block,
        source: Source,
    ) -> Posted<bool> {
        self.cite(source);
        match pattern {
            Pattern::Equation { .. } | Pattern::AllDifferent { .. } => return Ok(false),
            Pattern::Redundant => rows.clone().try_for_each(|it| self.relax(it))?,
            // Most of these clauses would make the relaxation larger, and hardly tighter.
            Pattern::Table(_) => {
                for index in rows.clone() {
                    self.cite(Source::Row(index as u32));
                    match self.clause(&self.encoding.rows[index]) {
                        Some(atoms) => self.encoder.clause(atoms)?,
                        None => self.row(index)?,
                    }
                }
            }
            Pattern::Element { entries, .. } if entries.len() < 2 => return Ok(false),
            Pattern::Element { entries, result } => {
                let entries =
                    entries.iter().map(|&(lit, var)| (self.lit(lit), self.int(var))).collect();
                let element = Element::new(entries, self.int(*result));
                self.encoder.engine.post(element);
                rows.clone().try_for_each(|it| self.relax(it))?;
            }
            &Pattern::Extremum { sign, ref terms, result } => {
                let mut signed = |var| if sign > 0 { self.int(var) } else { -self.int(var) };
                let maximum = AtMostMaximum::new(
                    signed(result),
                    terms.iter().map(|&it| signed(it)).collect(),
                );
                self.encoder.engine.post(maximum);
            }
            &Pattern::Product { factors: [x, y], result, .. } => {
                let product = Product::new(self.int(x), self.int(y), self.int(result));
                self.encoder.engine.post(product);
            }
            Pattern::Circuit(arcs) => self.circuit(arcs),
            Pattern::Cumulative(resource) => return Ok(self.cumulative(resource)),
        }
        Ok(true)
    }

    /// Call it once all rows are posted, since it asks which values have literals.
    pub(super) fn strengthen(&mut self, Block { rows, pattern }: &Block, source: Source) -> Posted {
        match pattern {
            Pattern::Table(table) => self.supports(table, source),
            &Pattern::Equation { on_domains } if !rows.is_empty() => {
                self.equation(&self.encoding.rows[rows.start], on_domains, source)
            }
            Pattern::AllDifferent { variables, on_domains, .. } if variables.len() > 2 => {
                self.all_different(variables, *on_domains, source)
            }
            _ => Ok(()),
        }
    }

    /// Gives a row to the relaxation alone.
    fn relax(&mut self, index: usize) -> Posted {
        let (condition, sum) = self.sum(&self.encoding.rows[index])?;
        if !sum.terms.is_empty() && !self.encoder.engine.state.is_false(condition) {
            self.encoder.outline.sum(condition, &sum.terms, sum.bound);
        }
        Ok(())
    }

    /// Adds a clause that follows from a block. It is proved once, and only if it is needed.
    fn lemma(&mut self, source: Source, atoms: Vec<Atom>) -> Posted {
        let state = &self.encoder.engine.state;
        if atoms.iter().any(|&it| state.holds(it)) {
            return Ok(());
        }
        let nogood = atoms.iter().map(|&it| state.resolve(!it)).collect();
        state.trace(|it| _ = it.add(Fact::Nogood(nogood, Steps::pack(&[(source, Atom::FALSE)]))));
        self.encoder.clause(atoms)
    }

    /// A value needs the selector of a row that has it.
    fn supports(
        &mut self,
        Table { guard, columns, selectors, cells }: &Table,
        source: Source,
    ) -> Posted {
        let unless = self.atom(!*guard);
        for (column, &var) in columns.iter().enumerate() {
            let cells = cells.iter().skip(column).step_by(columns.len());
            if cells.clone().any(|it| it.1.abs_diff(it.0) > MOST_VALUES) {
                continue;
            }
            let (int, mut supports) = (self.int(var), BTreeMap::<i64, Vec<Atom>>::new());
            for (&(low, high), &selector) in cells.zip(selectors) {
                let selector = self.atom(selector);
                (low..=high).for_each(|it| supports.entry(it).or_default().push(selector));
            }
            let (low, high) = self.encoder.bounds(int);
            let values = supports.keys().copied().filter(|it| (low..=high).contains(it));
            let values = Vec::from_iter([low - 1].into_iter().chain(values).chain([high + 1]));
            for gap in values.windows(2).filter(|it| it[0] + 1 < it[1]) {
                self.lemma(source, vec![unless, int.at_most(gap[0]), int.at_least(gap[1])])?;
                for value in (gap[0] + 1..gap[1]).take(MOST_VALUES as usize) {
                    if self.encoder.engine.state.has_literal(int.equals(value)) {
                        self.lemma(source, vec![unless, int.differs_from(value)])?;
                    }
                }
            }
            for (value, selectors) in supports {
                self.lemma(source, [vec![unless, int.differs_from(value)], selectors].concat())?;
            }
        }
        Ok(())
    }

    /// A value of one variable needs a value of each other that goes with it.
    fn equation(&mut self, Row { guard, sum }: &Row, on_domains: bool, source: Source) -> Posted {
        let count = sum.terms.len();
        if count != 2 && (count != 3 || !on_domains) {
            return Ok(());
        }
        let mut terms =
            Vec::from_iter(sum.terms.iter().map(|&(factor, term)| (factor, self.term(term))));
        terms.sort_by_key(|it| self.encoder.size(it.1));
        let state = &self.encoder.engine.state;
        let has_values =
            |it: &(i128, Int)| state.size(it.1) > 2 && state.is_value_encoded(it.1.base);
        let sizes = terms.iter().map(|it| state.size(it.1));
        let is_small = sizes
            .clone()
            .take(count - 1)
            .fold(1, u64::saturating_mul)
            .max(sizes.max().unwrap_or(0))
            <= MOST_VALUES;
        if !is_small || !(on_domains || terms.iter().any(has_values)) {
            return Ok(());
        }
        let mut tuples = vec![(Vec::new(), sum.constant)];
        for &(factor, int) in &terms[..count - 1] {
            let extend = |(tuple, total): (Vec<i64>, i128)| {
                state
                    .values(int)
                    .map(move |it| ([&tuple[..], &[it]].concat(), total + factor * i128::from(it)))
            };
            tuples = tuples.into_iter().flat_map(extend).collect();
        }
        let (factor, last) = terms[count - 1];
        let complete = |(tuple, total): (Vec<i64>, i128)| {
            let value = i64::try_from(-total / factor).ok()?;
            (total % factor == 0 && state.contains(last, value))
                .then(|| [tuple, vec![value]].concat())
        };
        let (tuples, unless) =
            (Vec::from_iter(tuples.into_iter().filter_map(complete)), self.atom(!*guard));
        for (own, other) in (0..count)
            .flat_map(|it| (0..count).map(move |other| (it, other)))
            .filter(|it| it.0 != it.1)
        {
            let (int, partner) = (terms[own].1, terms[other].1);
            let mut supports = BTreeMap::from_iter(
                self.encoder.values(int).into_iter().map(|it| (it, BTreeSet::new())),
            );
            tuples.iter().for_each(|it| {
                _ = supports.get_mut(&it[own]).map(|values| values.insert(it[other]))
            });
            for (value, values) in supports {
                if !self.encoder.engine.state.values(partner).all(|it| values.contains(&it)) {
                    let partners = values.into_iter().map(|it| partner.equals(it));
                    self.lemma(
                        source,
                        [unless, int.differs_from(value)].into_iter().chain(partners).collect(),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn all_different(&mut self, variables: &[Var], on_domains: bool, source: Source) -> Posted {
        let ints = Vec::from_iter(variables.iter().map(|&it| self.int(it)));
        let values = Vec::from_iter(BTreeSet::from_iter(
            ints.iter().flat_map(|&it| self.encoder.values(it)),
        ));
        for &value in values.iter().filter(|_| values.len() <= ints.len()) {
            self.lemma(source, ints.iter().map(|it| it.equals(value)).collect())?;
        }
        self.cite(source);
        self.encoder.engine.post(DifferentBounds::new(&ints));
        if on_domains {
            let options = ints.iter().map(|&int| {
                let lits = values.iter().map(|&it| self.encoder.takes(int, it));
                lits.enumerate().filter(|it| it.1 != engine::Lit::FALSE).collect()
            });
            let options = options.collect();
            self.encoder.engine.post(DifferentDomains::new(ints.into(), values.into(), options));
        }
        Ok(())
    }

    fn circuit(&mut self, arcs: &[Vec<Arc>]) {
        let links = arcs
            .iter()
            .enumerate()
            .flat_map(|(from, leaving)| leaving.iter().map(move |it| (from, it)));
        let links =
            links.map(|(from, arc)| Link { from, to: arc.to, lit: self.lit(arc.chosen) }).collect();
        let nodes = vec![self.lit(Lit::TRUE); arcs.len()];
        self.encoder.engine.post(NoSubtour::new(Network::new(arcs.len(), links, true), nodes));
    }

    fn cumulative(&mut self, Resource { tasks, capacity, .. }: &Resource) -> bool {
        let variables = &self.encoding.variables;
        let fits =
            tasks.iter().map(|it| i128::from(variables.bounds(it[2]).1)).sum::<i128>() < MOST_USAGE;
        if fits {
            let task = |&[start, duration, usage, present]: &[Var; 4]| {
                let [start, duration, usage] = [start, duration, usage].map(|it| self.int(it));
                Task { start, duration, usage, present: self.lit(variables.at_least(present, 1)) }
            };
            let timetable = Timetable::new(tasks.iter().map(task).collect(), self.int(*capacity));
            self.encoder.engine.post(timetable);
        }
        fits
    }
}
