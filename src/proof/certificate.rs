//! The folder that a certificate is written to.
//!
//! The files are written in a hidden folder within it, and moved out once all are whole. The proof is moved
//! last, so a folder that has one is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, IntoInnerError, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::elaboration::{Conclusion, ElaborationError, Evidence, elaborate};
use super::encoding::opb;

const FLATZINC: &str = "model.fzn";
const ENCODING: &str = "model.opb";
const GUIDE: &str = "how-to-check.txt";
const PROOF: &str = "proof.pbp";

pub struct Folder {
    path: PathBuf,
    drafts: PathBuf,
}

impl Folder {
    /// Makes the folder, and removes an earlier run's proof and guide. The drafts go when the second result is
    /// dropped.
    pub fn prepare(path: &Path) -> io::Result<(Self, TempDir)> {
        fs::create_dir_all(path)?;
        for earlier in [PROOF, GUIDE].map(|it| path.join(it)).iter().filter(|it| it.exists()) {
            fs::remove_file(earlier)?;
        }
        let drafts = TempDir::with_prefix_in(".unfinished-", path)?;
        Ok((Self { path: path.into(), drafts: drafts.path().into() }, drafts))
    }

    /// Fails if the copy of the FlatZinc would replace a file of the user's own, which has no encoding beside it.
    pub fn check_room_for(&self, flatzinc: &[u8]) -> io::Result<()> {
        let is_other = fs::read(self.path.join(FLATZINC)).is_ok_and(|it| it != flatzinc);
        match is_other && !self.path.join(ENCODING).exists() {
            true => {
                Err(io::Error::other(format!("it has another {FLATZINC}, which would be replaced")))
            }
            false => Ok(()),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// `sign` multiplies the objective into the cost.
    pub fn write(
        &self,
        flatzinc: &[u8],
        evidence: Evidence,
        sign: i64,
    ) -> Result<Conclusion, ElaborationError> {
        let has_cost = evidence.encoding.cost.is_some();
        self.draft(FLATZINC, |it| it.write_all(flatzinc))?;
        self.draft(ENCODING, |it| opb::write(evidence.encoding, it))?;
        let conclusion = self.draft(PROOF, |it| elaborate(evidence, it))?;
        self.draft(GUIDE, |it| it.write_all(guide(conclusion, has_cost, sign).as_bytes()))?;
        for name in [ENCODING, FLATZINC, GUIDE, PROOF] {
            fs::rename(self.drafts.join(name), self.path.join(name))?;
        }
        Ok(conclusion)
    }

    fn draft<T, E: From<io::Error>>(
        &self,
        name: &str,
        write: impl FnOnce(&mut BufWriter<File>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut file = BufWriter::with_capacity(1 << 20, File::create(self.drafts.join(name))?);
        let result = write(&mut file)?;
        file.into_inner().map_err(IntoInnerError::into_error)?;
        Ok(result)
    }
}

impl Conclusion {
    /// In terms of the objective, which `sign` multiplies into the cost.
    pub fn describe(self, sign: i64) -> String {
        let (sign, side) = (i128::from(sign), if sign > 0 { "below" } else { "above" });
        match self {
            Self::Unsatisfiable => "there is no solution".into(),
            Self::Satisfiable => "there is a solution".into(),
            Self::Bounds { least, best: None } => {
                format!("no solution has an objective {side} {}", sign * least)
            }
            Self::Bounds { least, best: Some(best) } if least == best => {
                format!("the optimum is {}", sign * best)
            }
            Self::Bounds { least, best: Some(best) } => {
                format!(
                    "a solution has the objective {}, and none has one {side} {}",
                    sign * best,
                    sign * least
                )
            }
        }
    }
}

fn guide(conclusion: Conclusion, has_cost: bool, sign: i64) -> String {
    let verdict = match conclusion {
        Conclusion::Unsatisfiable if !has_cost => "UNSATISFIABLE".into(),
        Conclusion::Unsatisfiable => "BOUNDS INF <= obj <= INF".into(),
        Conclusion::Satisfiable => "SATISFIABLE".into(),
        Conclusion::Bounds { least, best } => {
            format!("BOUNDS {least} <= obj <= {}", best.map_or("INF".into(), |it| it.to_string()))
        }
    };
    let negation = if sign < 0 {
        "The checker minimises, so its `obj` is the objective negated.\n"
    } else {
        ""
    };
    format!(
        "This is a certificate for {FLATZINC}. It says that {}.\n\n\
         To check it, install the checker with `cargo install veripb`, and run in this folder:\n\n\
         \x20   fzn-lazuli --encode {FLATZINC} | cmp - {ENCODING}\n\
         \x20   veripb {ENCODING} {PROOF}\n\n\
         The first command must print nothing, and the second `s VERIFIED {verdict}` and no warning.\n\
         {negation}\
         It was written by Lazuli {}, and another version may encode the model differently.\n",
        conclusion.describe(sign),
        env!("CARGO_PKG_VERSION"),
    )
}
