//! What the first rank tells the others before the search, so that they need none of its files.

use std::hash::Hash;
use std::io::{self, Read};
use std::{env, fs};

use super::wire::Wire;
use crate::cli::flags::Flags;
use crate::sharing::fingerprint;
use crate::solve::MOST_WORKERS;

pub struct Briefing {
    pub rank: usize,
    pub flags: Flags,
    /// The FlatZinc.
    pub text: Vec<u8>,
    /// By rank.
    pub workers: Vec<usize>,
}

/// All ranks get a briefing, or all get an error.
pub fn exchange(wire: &dyn Wire, flags: Flags) -> Result<Briefing, String> {
    // Two builds of one version may number their variables differently, so the whole file counts.
    let build = (env!("CARGO_PKG_VERSION"), env::current_exe().and_then(fs::read).ok());
    if let Some(odd) = odd_one_out(wire, build) {
        return Err(format!("rank {odd} runs another version or build of Lazuli than rank 0"));
    }
    if let Some(odd) = odd_one_out(wire, Vec::from_iter(env::args_os().skip(1))) {
        return Err(format!(
            "rank {odd} has other arguments than rank 0; set LAZULI_MPI=0 for separate runs"
        ));
    }
    let rank = wire.rank();
    let text = if rank == 0 { read_input(&flags) } else { Ok(Vec::new()) };
    let is_read = wire.gather(text.is_ok().into())[0] == 1;
    let text = text.and_then(|it| is_read.then(|| wire.broadcast(it)).ok_or_else(String::new))?;
    let workers = wire.gather(flags.threads().min(MOST_WORKERS) as u64);
    Ok(Briefing { rank, flags, text, workers: workers.into_iter().map(|it| it as usize).collect() })
}

/// The first rank whose value isn't that of rank 0.
fn odd_one_out(wire: &dyn Wire, own: impl Hash) -> Option<usize> {
    let hashes = wire.gather(fingerprint(own));
    hashes.iter().position(|&hash| hash != hashes[0])
}

/// A launched rank gets it on standard input, which stays open, and so after its length.
pub fn read_input(flags: &Flags) -> Result<Vec<u8>, String> {
    let from_stdin = || -> io::Result<Vec<u8>> {
        let (mut length, mut text) = ([u8::MAX; 8], Vec::new());
        if flags.launched {
            io::stdin().read_exact(&mut length)?;
        }
        io::stdin().take(u64::from_le_bytes(length)).read_to_end(&mut text)?;
        Ok(text)
    };
    match flags.file().filter(|_| !flags.launched) {
        Some(path) => fs::read(path).map_err(|error| format!("{}: {error}", path.display())),
        None => from_stdin().map_err(|error| format!("<stdin>: {error}")),
    }
}
