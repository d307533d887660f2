//! The bytes of a file before any grammar: its encoding, its line ends and its format.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

const BUFFER_BYTES: usize = 1 << 16;

/// Turns UTF-16 into UTF-8 and drops a byte-order mark. All else passes unchanged, since FlatZinc
/// needs no more than ASCII outside its strings and comments.
pub fn decode(mut source: impl Read) -> io::Result<impl BufRead> {
    let mut start = Vec::new();
    source.by_ref().take(2).read_to_end(&mut start)?;
    let unmarked_encoding = match start[..] {
        [1..=127, 0] => Some(UTF_16LE),
        [0, 1..=127] => Some(UTF_16BE),
        _ => None,
    };
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding(unmarked_encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(start).chain(source));
    Ok(BufReader::with_capacity(BUFFER_BYTES, decoder))
}

/// Moves to the first byte that isn't white space, and returns its line.
pub fn skip_blanks(input: &mut impl BufRead) -> io::Result<usize> {
    let (mut line, mut previous) = (1, 0);
    while let Some(&byte) = input.fill_buf()?.first().filter(|byte| byte.is_ascii_whitespace()) {
        line += usize::from(breaks_line(previous, byte));
        previous = byte;
        input.consume(1);
    }
    Ok(line)
}

pub fn starts_as_json(input: &mut impl BufRead) -> io::Result<bool> {
    Ok(input.fill_buf()?.starts_with(b"{"))
}

/// Lines end in LF, CR or CRLF.
pub fn breaks_line(previous: u8, byte: u8) -> bool {
    byte == b'\r' || (byte == b'\n' && previous != b'\r')
}

pub fn count_line_breaks(bytes: &[u8]) -> usize {
    let Some((&first, rest)) = bytes.split_first() else { return 0 };
    let later = bytes.iter().zip(rest).filter(|&(&previous, &byte)| breaks_line(previous, byte));
    usize::from(breaks_line(0, first)) + later.count()
}
