//! The FlatZinc's way from the launching process to the first rank, which may be on another machine.
//!
//! Standard input and output are all that every launcher carries between the two. MPICH's aborts
//! as soon as the pipe to the rank is full, so the rank asks for the text a piece at a time.

use std::io::{self, Read, Write};

/// The line by which the rank asks.
const REQUEST: &[u8] = b"%%%lazuli-next-piece\n";
/// Half of what a pipe holds on Linux. Smaller pieces would take more round trips.
const PIECE_BYTES: usize = 32 << 10;

/// A launcher may put the rank's number before each line.
pub fn is_request(line: &[u8]) -> bool {
    line.ends_with(REQUEST)
}

/// Sends the length, and then a piece for each request, until either runs out.
pub fn send(text: &[u8], requests: impl Iterator, input: &mut impl Write) -> io::Result<()> {
    input.write_all(&(text.len() as u64).to_le_bytes())?;
    text.chunks(PIECE_BYTES).zip(requests).try_for_each(|(piece, _)| input.write_all(piece))
}

/// Reads no further than the text, since the input stays open. `None` if the sender closes it before,
/// which is how that stops a run.
pub fn receive(mut input: impl Read, mut output: impl Write) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut text) = ([0; 8], Vec::new());
    input.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    while (text.len() as u64) < length {
        output.write_all(REQUEST)?;
        output.flush()?;
        let start = text.len();
        text.resize(start + (length - start as u64).min(PIECE_BYTES as u64) as usize, 0);
        match input.read_exact(&mut text[start..]) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
            outcome => outcome?,
        }
    }
    Ok(Some(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_piece_is_asked_for_and_none_is_sent_before() {
        assert!(receive(io::empty(), io::sink()).is_err());
        for length in [0, 1, PIECE_BYTES, 3 * PIECE_BYTES + 7] {
            let text: Vec<u8> = (0..length).map(|index| (index % 251) as u8).collect();
            let sent_for = |requests: usize| {
                let mut sent = Vec::new();
                send(&text, 0..requests, &mut sent).unwrap();
                sent
            };
            let (pieces, mut asked) = (length.div_ceil(PIECE_BYTES), Vec::new());
            assert_eq!(receive(&sent_for(pieces)[..], &mut asked).unwrap().as_ref(), Some(&text));
            assert_eq!(asked, REQUEST.repeat(pieces));
            for requests in 0..pieces {
                assert_eq!(sent_for(requests).len(), 8 + requests * PIECE_BYTES);
                assert_eq!(receive(&sent_for(requests)[..], io::sink()).unwrap(), None);
            }
        }
    }
}
