//! FlatZinc items as they are written, the same for text and JSON. Names are not yet resolved.

use std::borrow::Cow;

use crate::model::{IntSet, ordinals};
use crate::real::{Interval, to_ordinal};

/// Borrowed from the statement where that is possible, as large files hold millions of names.
pub type Name<'a> = Cow<'a, str>;

#[derive(Clone, Debug, PartialEq)]
pub enum Item<'a> {
    Declaration(Declaration<'a>),
    Constraint(ConstraintItem<'a>),
    Solve(SolveItem<'a>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub declared_type: Type,
    pub annotations: Vec<Call<'a>>,
    pub value: Option<Expr<'a>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    /// `None` unless this is an array.
    pub length: Option<u64>,
    pub is_variable: bool,
    pub base: BaseType,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BaseType {
    Bool,
    /// With its domain.
    Int(IntSet),
    /// With its universe: the elements that it may hold.
    Set(IntSet),
    /// With the ordinals of its domain.
    Float(IntSet),
    FloatSet,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ConstraintItem<'a> {
    pub call: Call<'a>,
    pub annotations: Vec<Call<'a>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SolveItem<'a> {
    pub method: Method<'a>,
    pub annotations: Vec<Call<'a>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Method<'a> {
    Satisfy,
    Minimize(Expr<'a>),
    Maximize(Expr<'a>),
}

/// A predicate or an annotation, with its arguments if it has any.
#[derive(Clone, Debug, PartialEq)]
pub struct Call<'a> {
    pub name: Name<'a>,
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr<'a> {
    Bool(bool),
    Int(i64),
    Float(f64),
    Set(IntSet),
    /// By its ordinals.
    FloatSet(IntSet),
    /// Without its quotation marks and escapes.
    String(Cow<'a, str>),
    Name(Name<'a>),
    /// `array[index]`, from older FlatZinc.
    Entry(&'a str, i64),
    Array(Vec<Expr<'a>>),
    Call(Box<Call<'a>>),
}

impl<'a> Expr<'a> {
    /// Reads the expression as an annotation, in which a bare name is a call without arguments.
    pub fn into_call(self) -> Option<Call<'a>> {
        match self {
            Self::Name(name) => Some(Call { name, arguments: Vec::new() }),
            Self::Call(call) => Some(*call),
            _ => None,
        }
    }
}

/// The set of the ranges as written. A range that ends at `i64::MIN`, below every possible value,
/// is moved up to end at `NO_LOWER`, so that it stays in the set and can be reported.
pub fn written_set(ranges: impl IntoIterator<Item = (i64, i64)>) -> IntSet {
    let ranges = ranges.into_iter().filter(|(low, high)| low <= high);
    IntSet::from_ranges(ranges.map(|(low, high)| (low, high.max(IntSet::NO_LOWER))))
}

/// The ordinals of some ranges of floats. Infinity may be the end of a range, but isn't a value, so
/// a range that holds nothing else is dropped.
pub fn written_float_set(ranges: impl IntoIterator<Item = (f64, f64)>) -> IntSet {
    let ranges = ranges.into_iter().filter(|&(low, high)| low <= f64::MAX && high >= f64::MIN);
    IntSet::from_ranges(ranges.map(|(low, high)| (to_ordinal(low), to_ordinal(high))))
}

/// An integer that is written where a float belongs. `infinity` is read as an integer at first.
pub fn written_float(value: i64) -> f64 {
    if value.unsigned_abs() == IntSet::NO_UPPER as u64 {
        value as f64 * f64::INFINITY
    } else {
        value as f64
    }
}

impl BaseType {
    pub fn any_float() -> Self {
        Self::Float(ordinals(Interval::ALL))
    }
}

/// The length of an array with these indices, if they are `1..n`.
pub fn array_length(indices: &IntSet) -> Option<u64> {
    matches!(indices.ranges(), [] | [(1, _)]).then(|| indices.size())
}

pub fn is_name_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

/// The number of bytes at the start of `text` that can be part of an unquoted name.
pub fn name_length(text: &[u8]) -> usize {
    const IN_NAME: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    text.iter().position(|&byte| !IN_NAME[usize::from(byte)]).unwrap_or(text.len())
}

/// A space in place of any character that a reader could take for the end of a line.
pub fn within_line(character: char) -> char {
    if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') {
        ' '
    } else {
        character
    }
}

/// A piece of the input for a message: short, and without control characters.
pub fn quote(text: &str) -> String {
    const MAX_CHARACTERS: usize = 60;
    let shown: String = text.chars().take(MAX_CHARACTERS).map(within_line).collect();
    let ellipsis = if text.chars().nth(MAX_CHARACTERS).is_some() { "..." } else { "" };
    format!("`{shown}{ellipsis}`")
}
