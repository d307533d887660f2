//! Writes hints as the rules of VeriPB 3, and keeps track of the constraints' numbers.
//!
//! A constraint is written when it is first cited. Facts and definitions stay until they are deleted one
//! by one. All else is a lemma, and lemmas are deleted in batches, to be written again if need be.

use std::io::{self, Write};

use hashbrown::HashMap;

use super::hint::{Hint, Lemma};
use super::vocabulary::Vocabulary;
use crate::proof::encoding::opb::Text;
use crate::proof::encoding::{Encoding, Lit, Relation, Row, Term};

/// The lemmas are deleted once there are 100,000. With more, fewer are written twice, and the checker
/// needs more memory.
const MOST_LEMMAS: usize = 100_000;

pub struct Writer<'a> {
    vocabulary: &'a Vocabulary,
    text: Text,
    /// The number of the latest constraint.
    latest: u64,
    incumbent: u64,
    facts: HashMap<u32, u64>,
    definitions: HashMap<Lit, u64>,
    /// The lemmas that haven't been deleted, and the lowest number that one can have.
    lemmas: Vec<u64>,
    first_lemma: u64,
    /// Those of them that are sums, by their multipliers and parts.
    sums: HashMap<Box<[(i128, u64)]>, u64>,
}

impl<'a> Writer<'a> {
    pub fn new(encoding: &Encoding, vocabulary: &'a Vocabulary) -> Self {
        let (mut text, latest) = (Text::default(), encoding.rows.len() as u64);
        text.word("pseudo-Boolean proof version 3.0\n").word("f").number(latest).word(";\n");
        let definitions =
            encoding.definitions.iter().map(|(&lit, &row)| (lit, row as u64 + 1)).collect();
        let (incumbent, facts, lemmas, sums) = Default::default();
        Self {
            vocabulary,
            text,
            latest,
            incumbent,
            facts,
            definitions,
            lemmas,
            first_lemma: latest + 1,
            sums,
        }
    }

    /// States a solution, given by variable. If there is a cost, it has to be lower from then on.
    pub fn solution(&mut self, values: &[i64], encoding: &Encoding) {
        let variables = &encoding.variables;
        self.text.word(if encoding.cost.is_some() { "soli" } else { "sol" });
        for (var, &value) in variables.all().zip(values) {
            let (low, high) = variables.bounds(var);
            match variables.bits(var) {
                1 => {
                    _ = self
                        .text
                        .lit(variables.at_least(var, high).negated_if(value == low), variables)
                }
                bits => (0..bits)
                    .for_each(|it| _ = self.text.bit(value.abs_diff(low) >> it & 1 == 0, var, it)),
            }
        }
        for &lit in encoding.definitions.keys().filter(|it| !it.is_negated()) {
            let value = values[lit.var.index()];
            let holds = if lit.relation == Relation::Equal {
                value == lit.value
            } else {
                value >= lit.value
            };
            self.text.lit(lit.negated_if(!holds), variables);
        }
        self.text.word(";\n");
        self.latest += u64::from(encoding.cost.is_some());
        self.incumbent = self.latest;
    }

    /// Derives a constraint that stays, and returns its number.
    pub fn state(&mut self, hint: &Hint) -> u64 {
        match hint {
            Hint::Lemma(lemma) => self.rup(lemma),
            Hint::Sum(parts) => {
                let parts = self.numbers(parts);
                self.pol(&parts)
            }
            _ => {
                let number = self.number(hint);
                self.pol(&[(1, number)])
            }
        }
    }

    pub fn state_fact(&mut self, fact: u32, hint: &Hint) {
        let number = self.state(hint);
        self.facts.insert(fact, number);
    }

    /// Deletes facts that nothing cites any more, and the lemmas if there are many.
    pub fn forget(&mut self, facts: &[u32]) {
        let mut numbers = Vec::from_iter(facts.iter().filter_map(|it| self.facts.remove(it)));
        if self.lemmas.len() >= MOST_LEMMAS {
            numbers.append(&mut self.lemmas);
            self.sums.clear();
            self.first_lemma = self.latest + 1;
        }
        if !numbers.is_empty() {
            self.text.word("deld");
            numbers.into_iter().for_each(|it| _ = self.text.number(it));
            self.text.word(";\n");
        }
    }

    pub fn conclude(&mut self, conclusion: &str) {
        self.text.word("output NONE ;\n").word("conclusion").word(conclusion).word(";\n");
        self.text.word("end pseudo-Boolean proof ;\n");
    }

    pub fn flush(&mut self, sink: &mut impl Write) -> io::Result<()> {
        self.text.flush(sink)
    }

    fn number(&mut self, hint: &Hint) -> u64 {
        match hint {
            &Hint::Row(row) => row as u64 + 1,
            Hint::Fact(fact) => self.facts[fact],
            Hint::Incumbent => self.incumbent,
            &Hint::Definition(lit) => self.definition(lit),
            &Hint::Order(strong, weak) => {
                let parts = [(1, self.definition(strong)), (1, self.definition(!weak))];
                self.sum(&parts)
            }
            Hint::Sum(parts) => {
                let parts = self.numbers(parts);
                self.sum(&parts)
            }
            Hint::Lemma(lemma) => {
                if lemma.number.get() < self.first_lemma {
                    lemma.number.set(self.rup(lemma));
                    self.lemmas.push(self.latest);
                }
                lemma.number.get()
            }
            Hint::Flag(rows, side) => {
                if !self.definitions.contains_key(&rows[0].guard) {
                    self.define((**rows).clone());
                }
                self.definitions[&rows[*side].guard]
            }
            Hint::Quotient(hint, divisor) => {
                let number = self.number(hint);
                self.text.word("pol").number(number).number(*divisor).word("d");
                self.lemmas.push(self.latest + 1);
                self.end_rule()
            }
        }
    }

    fn numbers(&mut self, parts: &[(i128, Hint)]) -> Vec<(i128, u64)> {
        parts.iter().map(|(factor, hint)| (*factor, self.number(hint))).collect()
    }

    fn sum(&mut self, parts: &[(i128, u64)]) -> u64 {
        if let Some(&number) = self.sums.get(parts) {
            return number;
        }
        let number = self.pol(parts);
        self.sums.insert(parts.into(), number);
        self.lemmas.push(number);
        number
    }

    fn definition(&mut self, lit: Lit) -> u64 {
        if let Some(&number) = self.definitions.get(&lit) {
            return number;
        }
        let variables = &self.vocabulary.variables;
        self.define([lit, !lit].map(|it| variables.definition(it)));
        self.definitions[&lit]
    }

    /// A literal has to be defined before anything else is said of it.
    fn declare(&mut self, lits: impl Iterator<Item = Lit>) {
        let variables = &self.vocabulary.variables;
        lits.filter(|it| variables.bits(it.var) > 1).for_each(|it| _ = self.definition(it));
    }

    /// Brings in a new variable, by the rows that have its two literals for guards.
    fn define(&mut self, rows: [Row; 2]) {
        let variables = &self.vocabulary.variables;
        let terms = self.vocabulary.spell_out(rows[0].sum.clone()).terms.into_iter();
        self.declare(
            terms.filter_map(|it| if let Term::Is(lit) = it.1 { Some(lit) } else { None }),
        );
        for row in rows {
            let inequality = self.vocabulary.spell_out(variables.inequality(&row));
            self.text.word("red").inequality(&inequality, variables).word(":");
            self.text
                .lit(row.guard.positive(), variables)
                .word("->")
                .number(u8::from(row.guard.is_negated()));
            let number = self.end_rule();
            self.definitions.insert(row.guard, number);
        }
    }

    fn rup(&mut self, Lemma { lits, hints, .. }: &Lemma) -> u64 {
        let numbers = Vec::from_iter(hints.iter().map(|it| self.number(it)));
        let variables = &self.vocabulary.variables;
        let open = lits.iter().filter(|it| !it.is_constant());
        self.declare(open.clone().copied());
        self.text.word("rup");
        open.for_each(|&it| _ = self.text.word("1").lit(!it, variables));
        self.text.word(if lits.contains(&Lit::FALSE) { ">= 0 : ~" } else { ">= 1 : ~" });
        numbers.into_iter().for_each(|it| _ = self.text.number(it));
        self.end_rule()
    }

    fn pol(&mut self, parts: &[(i128, u64)]) -> u64 {
        self.text.word("pol");
        // The parts are added as a balanced tree, since each addition takes as long as its result.
        for (&(factor, number), count) in parts.iter().zip(1_u32..) {
            self.text.number(number);
            if factor != 1 {
                self.text.number(factor).word("*");
            }
            (0..count.trailing_zeros()).for_each(|_| _ = self.text.word("+"));
        }
        (1..parts.len().count_ones()).for_each(|_| _ = self.text.word("+"));
        self.end_rule()
    }

    fn end_rule(&mut self) -> u64 {
        self.text.word(";\n");
        self.latest += 1;
        self.latest
    }
}
