//! The tokens of a statement that has no comments left.

use super::SyntaxError;
use crate::flatzinc::Cause;
use crate::flatzinc::syntax::{is_name_start, name_length, quote};
use crate::model::IntSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// A keyword or a punctuation mark.
    Symbol(&'a str),
    Name(&'a str),
    Bool(bool),
    Int(i64),
    Float(f64),
    /// As it is written, with its quotation marks.
    String(&'a str),
}

const PUNCTUATION: [&str; 11] = ["::", "..", ":", ",", "=", "(", ")", "[", "]", "{", "}"];

/// Each token with its offset.
pub fn tokens(statement: &str) -> Result<Vec<(usize, Token<'_>)>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut rest = statement.trim_start();
    while !rest.is_empty() {
        let offset = statement.len() - rest.len();
        let (token, length) = first_token(rest).map_err(|cause| SyntaxError { offset, cause })?;
        tokens.push((offset, token));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The token that an unquoted word is.
pub fn word(text: &str) -> Token<'_> {
    match text {
        "true" => Token::Bool(true),
        "false" => Token::Bool(false),
        "infinity" => Token::Int(IntSet::NO_UPPER),
        "array" | "bool" | "constraint" | "float" | "int" | "maximize" | "minimize" | "of"
        | "satisfy" | "set" | "solve" | "union" | "var" => Token::Symbol(text),
        _ => Token::Name(text),
    }
}

/// The token at the start of `text`, and its length.
fn first_token(text: &str) -> Result<(Token<'_>, usize), Cause> {
    let bytes = text.as_bytes();
    match bytes[0] {
        first if is_name_start(first) => {
            let length = name_length(bytes);
            Ok((word(&text[..length]), length))
        }
        b'0'..=b'9' | b'-' | b'+' => number(text),
        b'"' => {
            let length = string_length(bytes);
            Ok((Token::String(&text[..length]), length))
        }
        b'\'' => {
            let length = text[1..].find('\'').map_or(text.len(), |inside| inside + 2);
            Ok((Token::Name(&text[..length]), length))
        }
        _ => match PUNCTUATION.into_iter().find(|&mark| text.starts_with(mark)) {
            Some(mark) => Ok((Token::Symbol(mark), mark.len())),
            None => Err(format!("syntax error at {}", quote(text))),
        },
    }
}

/// The text of a written string. Escaped white space becomes a space, as only labels are made of it.
pub fn unescaped(written: &str) -> String {
    let (mut text, mut characters) = (String::new(), written.chars().skip(1));
    while let Some(character) = characters.next().filter(|&it| it != '"') {
        text.extend(match character {
            '\\' => {
                characters.next().map(|it| if matches!(it, 'n' | 'r' | 't') { ' ' } else { it })
            }
            plain => Some(plain),
        });
    }
    text
}

fn string_length(bytes: &[u8]) -> usize {
    let mut is_escaped = false;
    let closing = bytes[1..].iter().position(|&byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    });
    closing.map_or(bytes.len(), |inside| inside + 2)
}

pub fn number(text: &str) -> Result<(Token<'_>, usize), Cause> {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let sign_length = usize::from(text.starts_with(['-', '+']));
    let length = sign_length + unsigned_length(&text.as_bytes()[sign_length..]);
    let (written, unsigned) = (&text[..length], &text[sign_length..length]);
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        _ => (10, unsigned),
    };
    let token = if unsigned == "infinity" {
        Token::Int(sign * IntSet::NO_UPPER)
    } else if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)) {
        let value = u64::from_str_radix(digits, radix)
            .ok()
            .and_then(|magnitude| i64::try_from(i128::from(sign) * i128::from(magnitude)).ok());
        Token::Int(value.ok_or_else(|| format!("{} does not fit in 64 bits", quote(written)))?)
    } else {
        let starts_with_digit = unsigned.starts_with(|first: char| first.is_ascii_digit());
        let value = written.parse().ok().filter(|_| starts_with_digit);
        Token::Float(value.ok_or_else(|| format!("{} is not a number", quote(written)))?)
    };
    Ok((token, length))
}

/// The length of a number without a sign. That includes a fraction and an exponent, but not the
/// dots of a range.
fn unsigned_length(bytes: &[u8]) -> usize {
    let mut length = name_length(bytes);
    if matches!(bytes[length..], [b'.', b'0'..=b'9', ..]) {
        length += 1 + name_length(&bytes[length + 1..]);
    }
    if let ([.., b'e' | b'E'], [b'-' | b'+', exponent @ ..]) = bytes.split_at(length) {
        length += 1 + name_length(exponent);
    }
    length
}
