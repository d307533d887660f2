//! What the first rank tells the others before the search, so that they need none of its files.

use std::hash::Hash;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::handover;
use super::wire::Wire;
use crate::sharing::fingerprint;
use crate::solve::MOST_WORKERS;

/// Where the first rank gets the FlatZinc.
pub enum Source {
    Launcher,
    /// `None` for standard input.
    File(Option<PathBuf>),
}

pub struct Briefing {
    pub rank: usize,
    /// The FlatZinc.
    pub text: Vec<u8>,
    /// By rank.
    pub workers: Vec<usize>,
}

/// All ranks get a briefing, or none does. The first has the error, unless the run was stopped.
pub fn exchange(
    wire: &dyn Wire,
    source: Source,
    threads: usize,
) -> Result<Option<Briefing>, String> {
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
    let text = match source {
        _ if rank > 0 => Ok(Some(Vec::new())),
        Source::Launcher => handover::receive(io::stdin(), io::stdout())
            .map_err(|error| format!("the launcher hasn't passed on the model: {error}")),
        Source::File(file) => read_input(file.as_deref()).map(Some),
    };
    let is_read = wire.gather(matches!(text, Ok(Some(_))).into())[0] == 1;
    let Some(text) = text?.filter(|_| is_read) else { return Ok(None) };
    let text = wire.broadcast(text);
    let workers = wire.gather(threads.min(MOST_WORKERS) as u64);
    let workers = workers.into_iter().map(|it| it as usize).collect();
    Ok(Some(Briefing { rank, text, workers }))
}

/// The first rank whose value isn't that of rank 0.
fn odd_one_out(wire: &dyn Wire, own: impl Hash) -> Option<usize> {
    let hashes = wire.gather(fingerprint(own));
    hashes.iter().position(|&hash| hash != hashes[0])
}

pub fn read_input(file: Option<&Path>) -> Result<Vec<u8>, String> {
    let Some(path) = file else {
        let mut text = Vec::new();
        io::stdin().read_to_end(&mut text).map_err(|error| format!("<stdin>: {error}"))?;
        return Ok(text);
    };
    fs::read(path).map_err(|error| format!("{}: {error}", path.display()))
}
