//! A short cut for declarations and constraints in the form that the compiler writes them.
//!
//! It copies no names and never backtracks, which makes it several times as fast as the grammar.
//! It reports no errors: at anything unusual it gives up, and the grammar decides.

use super::tokens::{Token, number, word};
use crate::flatzinc::syntax::{
    BaseType, Call, ConstraintItem, Declaration, Expr, Item, Type, array_length, is_name_start,
    name_length, written_float_set, written_set,
};
use crate::model::IntSet;

pub fn item(statement: &str) -> Option<Item<'_>> {
    let mut cursor = Cursor { statement, position: 0 };
    let item = if cursor.accept("constraint ") {
        let call = cursor.call().filter(|call| !call.arguments.is_empty())?;
        Item::Constraint(ConstraintItem { call, annotations: cursor.annotations()? })
    } else {
        Item::Declaration(cursor.declaration()?)
    };
    cursor.rest().is_empty().then_some(item)
}

struct Cursor<'a> {
    statement: &'a str,
    position: usize,
}

impl<'a> Cursor<'a> {
    fn declaration(&mut self) -> Option<Declaration<'a>> {
        let declared_type = self.declared_type()?;
        self.expect(": ")?;
        let name = self.name()?.into();
        let annotations = self.annotations()?;
        let value = if self.accept("= ") { Some(self.expr()?) } else { None };
        Some(Declaration { name, declared_type, annotations, value })
    }

    fn declared_type(&mut self) -> Option<Type> {
        let mut length = None;
        if self.accept("array [") {
            length = Some(array_length(&self.set()?)?);
            self.expect("] of ")?;
        }
        let is_variable = self.accept("var ");
        let base = if self.accept("bool") {
            BaseType::Bool
        } else if self.accept("float") {
            BaseType::any_float()
        } else if let Some(low) = self.float() {
            self.expect("..")?;
            BaseType::Float(written_float_set([(low, self.float()?)]))
        } else {
            let base = if self.accept("set of ") { BaseType::Set } else { BaseType::Int };
            base(if self.accept("int") { IntSet::unbounded() } else { self.set()? })
        };
        Some(Type { length, is_variable, base })
    }

    fn annotations(&mut self) -> Option<Vec<Call<'a>>> {
        let mut annotations = Vec::new();
        self.skip_spaces();
        while self.accept("::") {
            self.skip_spaces();
            annotations.push(self.call()?);
            self.skip_spaces();
        }
        Some(annotations)
    }

    fn call(&mut self) -> Option<Call<'a>> {
        let name = self.name()?.into();
        let arguments = if self.accept("(") { self.list(Self::expr, ")")? } else { Vec::new() };
        Some(Call { name, arguments })
    }

    fn expr(&mut self) -> Option<Expr<'a>> {
        if self.accept("[") { self.list(Self::scalar, "]").map(Expr::Array) } else { self.scalar() }
    }

    fn scalar(&mut self) -> Option<Expr<'a>> {
        match *self.rest().first()? {
            first if is_name_start(first) => match self.word() {
                Token::Name(name) => Some(Expr::Name(name.into())),
                Token::Bool(value) => Some(Expr::Bool(value)),
                _ => None,
            },
            b'{' => self.set().map(Expr::Set),
            b'"' => {
                let inside = self.rest()[1..].iter().position(|byte| b"\"\\".contains(byte))?;
                let text = &self.statement[self.position + 1..][..inside];
                self.position += 1 + inside;
                self.expect("\"").map(|()| Expr::String(text.into()))
            }
            _ => {
                if let Some(value) = self.float() {
                    return Some(Expr::Float(value));
                }
                let first = self.int()?;
                Some(if self.accept("..") {
                    Expr::Set(written_set([(first, self.int()?)]))
                } else {
                    Expr::Int(first)
                })
            }
        }
    }

    fn set(&mut self) -> Option<IntSet> {
        if self.accept("{") {
            return Some(self.list(Self::int, "}")?.into_iter().collect());
        }
        let low = self.int()?;
        self.expect("..")?;
        Some(written_set([(low, self.int()?)]))
    }

    /// The elements after an opening bracket.
    fn list<T>(
        &mut self,
        element: impl Fn(&mut Self) -> Option<T>,
        closing: &str,
    ) -> Option<Vec<T>> {
        let mut elements = Vec::new();
        while !self.accept(closing) {
            if !elements.is_empty() {
                self.expect(",")?;
                self.skip_spaces();
            }
            elements.push(element(self)?);
        }
        Some(elements)
    }

    fn int(&mut self) -> Option<i64> {
        let sign = if self.accept("-") { -1 } else { 1 };
        let (start, mut magnitude) = (self.position, 0i64);
        while let Some(digit @ b'0'..=b'9') = self.rest().first() {
            magnitude = magnitude.checked_mul(10)?.checked_add(i64::from(digit - b'0'))?;
            self.position += 1;
        }
        (self.position > start).then_some(sign * magnitude)
    }

    /// Parses a float. It consumes nothing unless a number with a decimal point comes next.
    fn float(&mut self) -> Option<f64> {
        let whole = self.rest().iter().position(|&byte| !matches!(byte, b'-' | b'0'..=b'9'))?;
        if !matches!(self.rest()[whole..], [b'.', b'0'..=b'9', ..]) {
            return None;
        }
        let Ok((Token::Float(value), length)) = number(&self.statement[self.position..]) else {
            return None;
        };
        self.position += length;
        Some(value)
    }

    fn name(&mut self) -> Option<&'a str> {
        match (is_name_start(*self.rest().first()?), self.word()) {
            (true, Token::Name(name)) => Some(name),
            _ => None,
        }
    }

    fn word(&mut self) -> Token<'a> {
        let start = self.position;
        self.position += name_length(self.rest());
        word(&self.statement[start..self.position])
    }

    fn skip_spaces(&mut self) {
        while self.accept(" ") {}
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        self.accept(text).then_some(())
    }

    #[inline(always)]
    fn accept(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text.as_bytes());
        self.position += if is_next { text.len() } else { 0 };
        is_next
    }

    fn rest(&self) -> &'a [u8] {
        &self.statement.as_bytes()[self.position..]
    }
}

#[cfg(test)]
mod tests {
    use super::super::grammar;

    const COMPILER_OUTPUT: [&str; 15] = [
        "var -1.5..2.0e+3: f:: output_var",
        "var float: g = 0.25",
        "constraint float_lin_le([1.0,-2.5e-7],[f,g],-0.5)",
        "var bool: X_INTRODUCED_12_ ::var_is_introduced :: is_defined_var",
        "var -3..14: x:: output_var",
        "var {1,3,4}: holes = 3",
        "var int: trueish",
        "var set of 1..3: s:: output_var = {}",
        "array [1..2] of int: weights = [-1,9223372036854775807]",
        "array [1..0] of var bool: none = []",
        "array [1..2] of set of int: sets = [1..2,{4,6}]",
        "array [1..2] of var int: xs:: output_array([0..0,1..2]) = [x,2]",
        "constraint bool_clause([a,false],[])",
        "constraint set_in_reif(x,{1,3},b):: defines_var(b):: mzn_path(\"a;b\")",
        "constraint int_lin_eq(weights,[x,y],-7):: domain",
    ];

    #[test]
    fn takes_compiler_output_as_the_grammar_does() {
        for statement in COMPILER_OUTPUT {
            assert_eq!(super::item(statement), Some(grammar::item(statement).unwrap()));
        }
    }

    #[test]
    fn agrees_with_the_grammar_on_whatever_else_it_takes() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut taken = 0;
        for _ in 0..50_000 {
            let mut statement = rng.choice(COMPILER_OUTPUT).unwrap().to_owned();
            for _ in 0..rng.usize(1..=2) {
                let start = rng.usize(..statement.len());
                let end = statement.len().min(start + rng.usize(..3));
                let donor = rng.choice(COMPILER_OUTPUT).unwrap();
                let piece = &donor[rng.usize(..donor.len() - 3)..][..rng.usize(..4)];
                statement.replace_range(start..end, piece);
            }
            let general = grammar::item(&statement);
            if let Some(item) = super::item(&statement) {
                assert_eq!(Some(item), general.ok(), "{statement}");
                taken += 1;
            }
        }
        assert!(taken > 5_000);
    }
}
