//! Rewrites a statement into the part of FlatZinc that the `flatzinc` crate accepts.
//!
//! Spacing becomes regular and integers decimal. Whatever else the crate may refuse or misread
//! (quoted names, strings, unions, nested calls, arrays of mixed types) is set aside under a
//! stand-in name: `n0`, `n1` and so on. Calls are parsed and set aside as they close, innermost
//! first, so the crate never recurses.

use std::fmt::Write;

use flatzinc::expressions::{annotations, set_literal};
use flatzinc::{AnnExpr, Annotation, BoolExpr, IntExpr, SetLiteral};
use winnow::ModalResult;
use winnow::error::InputError;

use super::SyntaxError;
use super::tokens::{Token, tokens, unescaped};
use crate::flatzinc::syntax::{
    Call, Expr, Name, quote, written_float, written_float_set, written_set,
};

/// How deep brackets may nest.
const MAX_NESTING: usize = 100;

/// The result of one of the crate's parsers, with an error that is only a position.
pub type Parsed<'t, T> = ModalResult<T, InputError<&'t str>>;

type Tokens<'t, 'a> = &'t [(usize, Token<'a>)];

pub struct Respelling<'a> {
    statement: &'a str,
    /// Ends in a semicolon, as the crate expects.
    pub text: String,
    /// Pairs of an offset in `text` and the offset in `statement` that it comes from.
    origins: Vec<(usize, usize)>,
    stand_ins: Vec<Expr<'a>>,
}

impl<'a> Respelling<'a> {
    pub fn of(statement: &'a str) -> Result<Self, SyntaxError> {
        let mut this =
            Self { statement, text: String::new(), origins: Vec::new(), stand_ins: Vec::new() };
        let tokens = tokens(statement)?;
        let mut rest = &tokens[..];
        // For each open bracket, where its call starts in the text, if it is one to set aside.
        let mut open = Vec::new();
        while let [(offset, token), ..] = *rest {
            if !open.is_empty() && !this.continues_list(token) {
                return Err(this.error_at(offset));
            }
            this.origins.push((this.text.len(), offset));
            rest = this.write_next(rest, &mut open)?;
            if open.len() > MAX_NESTING {
                let cause = format!("brackets nest more than {MAX_NESTING} deep");
                return Err(SyntaxError { offset, cause });
            }
        }
        this.origins.push((this.text.len(), statement.len()));
        this.text.push(';');
        Ok(this)
    }

    /// Checks that elements and commas alternate. We do this here because the crate would report
    /// the mistake at the start of the list, which may be many lines away.
    fn continues_list(&self, token: Token) -> bool {
        let follows_element = !self.text.ends_with(['(', '[', ',']);
        match token {
            Token::Symbol(")" | "]") => true,
            Token::Symbol(",") => follows_element,
            _ => !follows_element,
        }
    }

    /// Writes the first token, or the group that it starts, and returns the tokens after that.
    fn write_next<'t>(
        &mut self,
        tokens: Tokens<'t, 'a>,
        open: &mut Vec<Option<usize>>,
    ) -> Result<Tokens<'t, 'a>, SyntaxError> {
        use Token::{Bool, Float, Int, Name, Symbol};
        let ahead = |index: usize| tokens.get(index).map(|&(_, token)| token);
        let mut used = 1;
        match (tokens[0].1, ahead(1)) {
            (Symbol("{"), _) | (Int(_) | Float(_), Some(Symbol(".."))) => {
                return self.write_set(tokens);
            }
            (Name(array), Some(Symbol("["))) => {
                let (Some(Int(index)), Some(Symbol("]"))) = (ahead(2), ahead(3)) else {
                    return Err(self.error_at(tokens[0].0));
                };
                self.set_aside(Expr::Entry(array, index));
                used = 4;
            }
            (Name(name), Some(Symbol("("))) if ahead(2) == Some(Symbol(")")) => {
                self.set_aside(Expr::Name(name.into()));
                used = 3;
            }
            (Name(name), Some(Symbol("("))) => {
                open.push((self.text != "constraint ").then_some(self.text.len()));
                self.set_aside(Expr::Name(name.into()));
                self.text.push('(');
                used = 2;
            }
            (Symbol("["), _) => {
                open.push(None);
                self.text.push('[');
            }
            (Symbol(closing @ (")" | "]")), _) => {
                self.text.push_str(closing);
                if let Some(start) = open.pop().flatten() {
                    self.set_call_aside(start)?;
                }
            }
            (Symbol(","), Some(Symbol(")" | "]"))) => {}
            (Symbol(keyword), _) if keyword.starts_with(char::is_alphabetic) => {
                self.write_word(format_args!("{keyword} "));
            }
            (Symbol(mark), _) => self.text.push_str(mark),
            (Int(value), _) => self.write_word(format_args!("{value}")),
            (Name(name), _) => self.set_aside(Expr::Name(name.into())),
            (Bool(value), _) => self.set_aside(Expr::Bool(value)),
            (Float(value), _) => self.set_aside(Expr::Float(value)),
            (Token::String(text), _) => self.set_aside(Expr::String(unescaped(text).into())),
        }
        Ok(&tokens[used..])
    }

    /// Sets aside a set literal, or a union of them.
    fn write_set<'t>(&mut self, mut tokens: Tokens<'t, 'a>) -> Result<Tokens<'t, 'a>, SyntaxError> {
        let (mut ranges, mut float_ranges) = (Vec::new(), Vec::new());
        loop {
            let offset = tokens[0].0;
            let length = match tokens[0].1 {
                Token::Symbol("{") => tokens.iter().position(|each| each.1 == Token::Symbol("}")),
                _ => Some(2),
            };
            let (literal, rest) = length
                .and_then(|last| tokens.split_at_checked(last + 1))
                .ok_or_else(|| self.error_at(offset))?;
            // Every integer token came from an `i64`.
            match parse_set(literal).ok_or_else(|| self.error_at(offset))? {
                SetLiteral::IntRange(low, high) => ranges.push((low as i64, high as i64)),
                SetLiteral::SetInts(all) => {
                    ranges.extend(all.iter().map(|&v| (v as i64, v as i64)))
                }
                SetLiteral::BoundedFloat(..) => {
                    float_ranges.extend(floats(literal).zip(floats(literal).skip(1)));
                }
                SetLiteral::SetFloats(_) => float_ranges.extend(floats(literal).map(|it| (it, it))),
            }
            if let [(_, Token::Symbol("union")), _, ..] = rest {
                tokens = &rest[1..];
            } else {
                self.set_aside(if float_ranges.is_empty() {
                    Expr::Set(written_set(ranges))
                } else {
                    let others = ranges.iter().map(|it| (written_float(it.0), written_float(it.1)));
                    Expr::FloatSet(written_float_set(others.chain(float_ranges)))
                });
                return Ok(rest);
            }
        }
    }

    /// Replaces the call that runs from `start` to the end of the text.
    fn set_call_aside(&mut self, start: usize) -> Result<(), SyntaxError> {
        let as_annotation = format!("::{}", &self.text[start..]);
        let mut rest = as_annotation.as_str();
        let parsed: Parsed<_> = annotations(&mut rest);
        let call =
            parsed.ok().filter(|_| rest.is_empty()).and_then(|mut all| self.call(all.pop()?));
        let call = call.ok_or_else(|| self.error(self.text.len() - start))?;
        self.text.truncate(start);
        self.origins.truncate(self.origins.partition_point(|origin| origin.0 <= start));
        self.set_aside(Expr::Call(Box::new(call)));
        Ok(())
    }

    fn set_aside(&mut self, expr: Expr<'a>) {
        let number = self.stand_ins.len();
        self.write_word(format_args!("n{number}"));
        self.stand_ins.push(expr);
    }

    fn write_word(&mut self, word: std::fmt::Arguments) {
        if self.text.ends_with(|last: char| last.is_ascii_alphanumeric()) {
            self.text.push(' ');
        }
        self.text.write_fmt(word).expect("a string takes any text");
    }

    /// What a name in the text stands for.
    pub fn restore(&self, stand_in: &str) -> Option<Expr<'a>> {
        self.stand_ins.get(stand_in.strip_prefix('n')?.parse::<usize>().ok()?).cloned()
    }

    pub fn name(&self, stand_in: &str) -> Option<Name<'a>> {
        match self.restore(stand_in)? {
            Expr::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Converts one of the crate's expressions. The kinds that aren't handled here can't occur,
    /// since they were set aside.
    pub fn expr(&self, parsed: flatzinc::Expr) -> Option<Expr<'a>> {
        use flatzinc::Expr as Theirs;
        let array = |elements: Option<_>| elements.map(Expr::Array);
        match parsed {
            Theirs::VarParIdentifier(stand_in) => self.restore(&stand_in),
            Theirs::Int(value) => value.try_into().ok().map(Expr::Int),
            Theirs::ArrayOfBool(all) => {
                array(all.into_iter().map(|each: BoolExpr| self.expr(each.into())).collect())
            }
            Theirs::ArrayOfInt(all) => {
                array(all.into_iter().map(|each: IntExpr| self.expr(each.into())).collect())
            }
            _ => None,
        }
    }

    fn call(&self, parsed: Annotation) -> Option<Call<'a>> {
        let argument = |argument| match argument {
            AnnExpr::Expr(expr) => self.expr(expr),
            AnnExpr::Annotations(_) | AnnExpr::String(_) => None,
        };
        let arguments = parsed.expressions.into_iter().map(argument).collect::<Option<_>>()?;
        Some(Call { name: self.name(&parsed.id)?, arguments })
    }

    /// A syntax error where `unread` bytes of the text were left.
    pub fn error(&self, unread: usize) -> SyntaxError {
        let position = self.text.len() - unread;
        let after = self.origins.partition_point(|origin| origin.0 <= position);
        self.error_at(self.origins[after.saturating_sub(1)].1)
    }

    fn error_at(&self, offset: usize) -> SyntaxError {
        let cause = match self.statement[offset..].lines().next() {
            Some(rest) => format!("syntax error at {}", quote(rest)),
            None => "syntax error: the statement ends too early".into(),
        };
        SyntaxError { offset, cause }
    }
}

fn floats(tokens: Tokens) -> impl Iterator<Item = f64> {
    tokens.iter().filter_map(|token| match token.1 {
        Token::Int(value) => Some(written_float(value)),
        Token::Float(value) => Some(value),
        _ => None,
    })
}

/// Parses one range, or one list in braces.
fn parse_set(tokens: Tokens) -> Option<SetLiteral> {
    let has_floats = tokens.iter().any(|each| matches!(each.1, Token::Float(_)));
    let mut text = String::new();
    for &(_, token) in tokens {
        match token {
            // The crate only checks the form of a float set, as a bound of one may be `infinity`.
            Token::Int(_) | Token::Float(_) if has_floats => text.push_str("0.0 "),
            Token::Int(value) => write!(text, "{value} ").ok()?,
            Token::Symbol(mark) => text.push_str(mark),
            _ => return None,
        }
    }
    let parsed: Result<_, winnow::error::ErrMode<()>> = set_literal(&mut &*text.replace(",}", "}"));
    parsed.ok()
}
