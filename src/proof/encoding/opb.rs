//! The encoding as text, in the OPB format.
//!
//! For the integer number 7, `x7_b0` is its lowest bit, `x7_ge3` says that it is at least 3, and
//! `x7_eq3` that it is 3. If it has only two values, `x7` says that it has the higher.

use std::io::{self, Write};

use super::Encoding;
use super::sum::{Lit, Relation, Sum, Term, Var};
use super::variables::Variables;

/// The checker numbers the rows from 1, in this order.
pub fn write(encoding: &Encoding, sink: &mut impl Write) -> io::Result<()> {
    let (Encoding { variables, rows, starts, cost, .. }, mut text) = (encoding, Text::default());
    if let Some(cost) = cost {
        text.word("min:");
        let constant = text.terms(cost, variables);
        text.number(constant).word(";\n");
    }
    let mut starts = starts[..starts.len() - 1].iter().zip(1..).peekable();
    for (index, row) in rows.iter().enumerate() {
        while let Some((_, number)) = starts.next_if(|it| *it.0 == index) {
            text.word("* constraint").number(number).word("\n");
        }
        if index == encoding.starts[encoding.starts.len() - 1] {
            text.word("* upper bounds, and the meanings of literals\n");
        }
        text.inequality(&variables.inequality(row), variables).word(";\n");
        text.flush(sink)?;
    }
    text.flush(sink)
}

/// Words and numbers on their way to a file, with a space between each two on a line.
#[derive(Default)]
pub struct Text(Vec<u8>);

impl Text {
    pub fn word(&mut self, word: &str) -> &mut Self {
        if self.0.last().is_some_and(|&it| it != b'\n') && word != "\n" {
            self.0.push(b' ');
        }
        self.join(word)
    }

    fn join(&mut self, word: &str) -> &mut Self {
        self.0.extend_from_slice(word.as_bytes());
        self
    }

    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    fn name(&mut self, is_negated: bool, var: Var) -> &mut Self {
        self.word(if is_negated { "~x" } else { "x" }).join(itoa::Buffer::new().format(var.0))
    }

    pub fn bit(&mut self, is_negated: bool, var: Var, place: u32) -> &mut Self {
        self.name(is_negated, var).join("_b").join(itoa::Buffer::new().format(place))
    }

    /// The literal is not a constant.
    pub fn lit(&mut self, lit: Lit, variables: &Variables) -> &mut Self {
        self.name(lit.is_negated(), lit.var);
        if variables.bits(lit.var) > 1 {
            let is_bound = matches!(lit.relation, Relation::AtLeast | Relation::Below);
            self.join(if is_bound { "_ge" } else { "_eq" })
                .join(itoa::Buffer::new().format(lit.value));
        }
        self
    }

    /// Writes a normalised sum over bits and literals, and returns the constant that is left. A negative term is
    /// written on the negated literal, since VeriPB 3.0.2 can overflow when it does that itself.
    fn terms(&mut self, sum: &Sum, variables: &Variables) -> i128 {
        let mut constant = sum.constant;
        for &(factor, term) in &sum.terms {
            constant += variables.span(term).map(|it| it * factor)[usize::from(factor < 0)];
            match term {
                Term::Is(lit) => {
                    _ = self.number(factor.abs()).lit(lit.negated_if(factor < 0), variables)
                }
                Term::Int(var) => {
                    for place in 0..variables.bits(var) {
                        self.number(factor.abs() << place).bit(factor < 0, var, place);
                    }
                }
            }
        }
        constant
    }

    /// That a normalised sum is at least 0.
    pub fn inequality(&mut self, sum: &Sum, variables: &Variables) -> &mut Self {
        let constant = self.terms(sum, variables);
        self.word(">=").number(-constant)
    }

    pub fn flush(&mut self, sink: &mut impl Write) -> io::Result<()> {
        sink.write_all(&self.0)?;
        self.0.clear();
        Ok(())
    }
}
