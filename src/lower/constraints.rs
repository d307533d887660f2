//! Handing each of a model's constraints to its encoder.

use std::sync::Arc;

use super::element::Arrays;
use super::encoder::{Encoder, Encoding, Lean, Posted};
use super::floats::Floats;
use super::long_tables::LongTables;
use super::set_tests::LeanSets;
use super::settings::{Encodings, Settings};
use super::store::Store;
use super::{arithmetic, globals, sets, table};
use crate::engine::{Int, Lit};
use crate::model::{Comparison, Condition, Constraint, Model, SetComparison, SetConstraint};
use crate::propagators::{Lookup, Membership};
use crate::relaxation::{Level, System};

/// Holds the encoders that collect several constraints before they post them. Each is given only
/// the constraints of its own kind.
pub struct Constraints<'a> {
    model: &'a Model,
    store: &'a Store,
    settings: Settings,
    long_tables: LongTables,
    arrays: Arrays<'a>,
    lean_sets: LeanSets,
    floats: Floats<'a>,
}

impl<'a> Constraints<'a> {
    pub fn new(encoder: &Encoder, model: &'a Model, store: &'a Store, settings: Settings) -> Self {
        let (arrays, floats) = (Arrays::new(model, store), Floats::new(encoder, model, store));
        let (long_tables, lean_sets) = Default::default();
        Self { model, store, settings, long_tables, arrays, lean_sets, floats }
    }

    pub fn post(
        &mut self,
        encoder: &mut Encoder,
        encoding: Encoding,
        constraint: &'a Constraint,
    ) -> Posted {
        if encoding.is_lean() {
            encoder.note(if constraint.sets().is_empty() { Lean::Globals } else { Lean::SetTests });
        }
        match constraint {
            _ if encoding == Encoding::Overlap => Ok(()),
            Constraint::Holds(condition) => {
                self.implies(encoder, encoding, Lit::TRUE, condition, true)
            }
            Constraint::Implies(literal, condition) => {
                let lit = encoder.lit(*literal);
                self.implies(encoder, encoding, lit, condition, true)
            }
            Constraint::Equivalent(literal, condition) => {
                let lit = encoder.lit(*literal);
                self.equivalent(encoder, encoding, lit, condition)
            }
            &Constraint::Arithmetic { operation, left, right, result } => {
                let [left, right, result] = [left, right, result].map(|it| encoder.int(it));
                arithmetic::post(encoder, operation, left, right, result)
            }
            Constraint::Absolute { operand, result } => {
                arithmetic::absolute(encoder, encoder.int(*operand), encoder.int(*result))
            }
            Constraint::Maximum { terms, result } => {
                arithmetic::maximum(encoder, encoder.ints(terms), encoder.int(*result))
            }
            Constraint::Minimum { terms, result } => {
                let negated = terms.iter().map(|&term| -encoder.int(term)).collect();
                arithmetic::maximum(encoder, negated, -encoder.int(*result))
            }
            &Constraint::Element { index, first, ref array, result } => {
                let lookup =
                    Lookup { index: encoder.int(index), first, result: encoder.int(result) };
                self.arrays.post(encoder, encoding, array, lookup)
            }
            &Constraint::Set(SetConstraint::Element { index, first, ref array, result })
                if encoding.is_lean() =>
            {
                let index = encoder.int(index);
                for (value, position) in encoder.positions(index, first, array.len())? {
                    let (selector, sets) = (encoder.takes(index, value), [array[position], result]);
                    self.lean_sets.compare(selector, sets, SetComparison::Equal, true);
                }
                Ok(())
            }
            Constraint::Set(constraint) => sets::post(encoder, self.model, constraint),
            Constraint::Global(global) => {
                globals::post(encoder, encoding, global, self.model, self.settings.forward_cost)
            }
            Constraint::Float(constraint) => {
                self.floats.post(encoder, constraint);
                Ok(())
            }
        }
    }

    /// Posts what has waited for the whole model: the propagators that several constraints share,
    /// and the constraints whose encoding depends on which values the others have given literals.
    pub fn finish(self, encoder: &mut Encoder) -> Posted<System> {
        self.long_tables.finish(encoder)?;
        self.arrays.finish(encoder)?;
        encoder.post_pair_equalities()?;
        self.lean_sets.finish(encoder, self.model);
        Ok(self.floats.finish())
    }

    /// `lit → condition` if `holds`, and otherwise `lit → ¬condition`.
    fn implies(
        &mut self,
        encoder: &mut Encoder,
        encoding: Encoding,
        lit: Lit,
        condition: &Condition,
        holds: bool,
    ) -> Posted {
        if encoder.engine.state.is_false(lit) {
            return Ok(());
        }
        match condition {
            Condition::Linear(linear) => {
                let sum = encoder.linear_sum(linear)?;
                match (linear.comparison, holds) {
                    (Comparison::AtMost, true) => encoder.at_most(lit, sum),
                    (Comparison::AtMost, false) => encoder.at_most(lit, sum.negated().strict()),
                    (Comparison::Equal, true)
                        if encoding == Encoding::Domains && lit == Lit::TRUE =>
                    {
                        table::equal_on_domains(encoder, sum)
                    }
                    (Comparison::Equal, true) | (Comparison::NotEqual, false) => {
                        encoder.equal(lit, sum)
                    }
                    _ => encoder.not_equal(lit, sum),
                }
            }
            Condition::Any(literals) | Condition::All(literals) => {
                let lits = encoder.lits(literals);
                let mut wanted = lits.iter().map(|each| each.negated_if(!holds));
                if matches!(condition, Condition::Any(_)) == holds {
                    encoder.relaxed_clause(Level::Second, wanted.chain([!lit]))
                } else {
                    wanted.try_for_each(|each| encoder.relaxed_clause(Level::Second, [!lit, each]))
                }
            }
            Condition::Odd(literals) => {
                let (left, right) = encoder.parity_pair(literals)?;
                encoder.agree_if(lit, left, right.negated_if(holds))
            }
            Condition::In(it, set) if holds => encoder.within(lit, encoder.int(*it), set),
            Condition::In(it, set) => encoder.within(lit, encoder.int(*it), &set.complement()),
            Condition::Table(variables, rows) => match encoder.ints(variables) {
                columns if holds => self.table(encoder, lit, &columns, rows),
                columns => table::forbid_rows(encoder, lit, &columns, rows),
            },
            &Condition::Member(variable, set) => {
                let test = Membership { condition: lit, int: encoder.int(variable), is_in: holds };
                match encoding.is_lean() {
                    true => self.lean_sets.member(encoder, self.model, set, test),
                    false => sets::member(encoder, self.model, set, test),
                }
            }
            &Condition::Sets(left, comparison, right) if encoding.is_lean() => {
                self.lean_sets.compare(lit, [left, right], comparison, holds);
                Ok(())
            }
            &Condition::Sets(left, comparison, right) => {
                let truth = sets::compare(encoder, self.model, [left, right], comparison)?;
                encoder.clause([!lit, truth.negated_if(!holds)])
            }
        }
    }

    /// `lit ↔ condition`. That is two implications, except where those would each make the same
    /// auxiliary variables.
    fn equivalent(
        &mut self,
        encoder: &mut Encoder,
        encoding: Encoding,
        lit: Lit,
        condition: &Condition,
    ) -> Posted {
        match condition {
            Condition::Linear(linear) if linear.comparison != Comparison::AtMost => {
                let is_equal = lit.negated_if(linear.comparison == Comparison::NotEqual);
                encoder.equal_exactly_if(is_equal, encoder.linear_sum(linear)?)
            }
            Condition::Odd(literals) => {
                let (left, right) = encoder.parity_pair(literals)?;
                encoder.agree_if(lit, left, !right)?;
                encoder.agree_if(!lit, left, right)
            }
            &Condition::Sets(left, comparison, right) if !encoding.is_lean() => {
                let truth = sets::compare(encoder, self.model, [left, right], comparison)?;
                encoder.agree_if(Lit::TRUE, lit, truth)
            }
            _ => {
                self.implies(encoder, encoding, lit, condition, true)?;
                self.implies(encoder, encoding, !lit, condition, false)
            }
        }
    }

    /// If `lit` is true, the columns equal one of the rows. Other constraints may have the same rows,
    /// so what is derived from those is kept in the store.
    fn table(
        &mut self,
        encoder: &mut Encoder,
        lit: Lit,
        columns: &[Int],
        rows: &Arc<[i64]>,
    ) -> Posted {
        let (arity, rule) = (columns.len(), self.settings.encodings);
        if rule == Encodings::BySize
            && let Some(implicates) = self.store.implicates(arity, rows)
        {
            implicates.post(encoder, lit, columns)
        } else if lit != Lit::TRUE {
            table::table(encoder, lit, columns, rows)
        } else if let Some(supports) = self.store.supports(arity, rows, rule) {
            self.long_tables.post(encoder, columns, rows, supports)
        } else {
            table::required_table(encoder, columns, rows)
        }
    }
}
