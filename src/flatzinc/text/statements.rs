//! Cuts text into statements at the semicolons outside strings, quoted names and comments.

use std::borrow::Cow;
use std::io::BufRead;

use super::SyntaxError;
use crate::flatzinc::ReadError;
use crate::flatzinc::input::count_line_breaks;

pub struct Statements<R> {
    input: R,
    /// The current statement, which is all that is held of the input.
    buffer: Vec<u8>,
    /// The line that the input has reached.
    line: usize,
}

pub struct Statement<'a> {
    /// From the first token up to the semicolon, with blanks in place of comments.
    pub text: Cow<'a, str>,
    pub line: usize,
}

impl Statement<'_> {
    pub fn locate(&self, SyntaxError { offset, cause }: SyntaxError) -> ReadError {
        let line = self.line + count_line_breaks(&self.text.as_bytes()[..offset]);
        ReadError::Invalid { line, cause }
    }
}

/// What a byte is part of.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Code,
    /// A string or a name that this byte closes.
    Quoted(u8),
    LineComment,
    BlockComment,
}

impl<R: BufRead> Statements<R> {
    pub fn new(input: R, first_line: usize) -> Self {
        Self { input, buffer: Vec::new(), line: first_line }
    }

    pub fn next(&mut self) -> Result<Option<Statement<'_>>, ReadError> {
        let (context, is_terminated) = self.fill_buffer()?;
        let blanks = self.buffer.len() - self.buffer.trim_ascii_start().len();
        let (before, bytes) = self.buffer.split_at(blanks);
        let line = self.line + count_line_breaks(before);
        self.line = line + if has_any(bytes, *b"\n\r") { count_line_breaks(bytes) } else { 0 };

        let cause = match context {
            Context::Quoted(_) => "a quotation mark is never closed",
            Context::BlockComment => "a comment is never closed",
            _ if bytes.is_empty() && !is_terminated => return Ok(None),
            // The specification's own examples leave the last semicolon out.
            _ if is_terminated || bytes.trim_ascii_end().ends_with(b"satisfy") => {
                let text = str::from_utf8(bytes)
                    .map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed);
                return Ok(Some(Statement { text, line }));
            }
            _ => "the input ends before this statement's `;`",
        };
        Err(ReadError::Invalid { line, cause: cause.into() })
    }

    /// An error on the line that the input has reached.
    pub fn error(&self, cause: &str) -> ReadError {
        ReadError::Invalid { line: self.line, cause: cause.into() }
    }

    /// Reads a statement, and tells where it stopped and whether that was at a semicolon.
    fn fill_buffer(&mut self) -> Result<(Context, bool), ReadError> {
        self.buffer.clear();
        let mut context = Context::Code;
        loop {
            let start = self.buffer.len();
            if self.input.read_until(b';', &mut self.buffer)? == 0 {
                return Ok((context, false));
            }
            let piece = &mut self.buffer[start..];
            if context != Context::Code || has_any(piece, *b"\"'%/") {
                context = blank_comments(piece, context);
            }
            if context == Context::Code && piece.ends_with(b";") {
                self.buffer.pop();
                return Ok((context, true));
            }
        }
    }
}

/// Whether any of the bytes is one of the `wanted`. It has no early exit, so that it compiles to
/// vector instructions.
fn has_any<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> bool {
    let is_wanted = |byte: u8| wanted.iter().fold(false, |found, &each| found | (each == byte));
    bytes.iter().fold(false, |found, &byte| found | is_wanted(byte))
}

/// Overwrites comments with spaces, line ends apart, and returns the context at the end.
fn blank_comments(bytes: &mut [u8], mut context: Context) -> Context {
    use Context::{BlockComment, Code, LineComment, Quoted};
    let is_comment = |context| matches!(context, LineComment | BlockComment);
    let mut position = 0;
    while position < bytes.len() {
        let (next, length) = match (context, &bytes[position..]) {
            (Code, &[quote @ (b'"' | b'\''), ..]) => (Quoted(quote), 1),
            (Code, [b'%', ..]) => (LineComment, 1),
            (Code, [b'/', b'*', ..]) => (BlockComment, 2),
            (Quoted(b'"'), [b'\\', _, ..]) => (context, 2),
            (Quoted(quote), &[byte, ..]) if byte == quote => (Code, 1),
            (LineComment, [b'\n' | b'\r', ..]) => (Code, 1),
            (BlockComment, [b'*', b'/', ..]) => (Code, 2),
            _ => (context, 1),
        };
        if (is_comment(context) || is_comment(next)) && !matches!(bytes[position], b'\n' | b'\r') {
            bytes[position..position + length].fill(b' ');
        }
        context = next;
        position += length;
    }
    context
}
