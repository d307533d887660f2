//! Makes the solver known to MiniZinc: `lazuli.msc`, and the library that it points to.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use include_dir::{Dir, DirEntry, include_dir};

use super::configuration::{self, configuration};

/// `build.rs` has Cargo rebuild when the folder changes.
static LIBRARY: Dir = include_dir!("$CARGO_MANIFEST_DIR/mznlib");

const CONFIGURATION_FILE: &str = "lazuli.msc";
/// The name says whose it is, as the folder is shared with other solvers and is replaced whole.
const LIBRARY_FOLDER: &str = "lazuli-mznlib";

pub fn register(folder: Option<&Path>) -> Result<(), String> {
    let target = target(folder)?;
    let fail = |error| format!("cannot register in {}: {error}", target.display());
    let absolute = std::path::absolute(&target).map_err(fail)?;
    is_registered(&absolute).map_err(fail)?;
    install(&absolute).map_err(fail)?;
    let mut message = format!("Wrote {}", absolute.join(CONFIGURATION_FILE).display());
    if folder.is_some() {
        message += &format!("\nMiniZinc finds it with MZN_SOLVER_PATH={}", absolute.display());
    }
    // The work is done, whether or not anyone reads this.
    writeln!(io::stdout(), "{message}").ok();
    Ok(())
}

pub fn unregister(folder: Option<&Path>) -> Result<(), String> {
    let target = target(folder)?;
    let fail = |error| format!("cannot unregister from {}: {error}", target.display());
    let (file, library) = (target.join(CONFIGURATION_FILE), target.join(LIBRARY_FOLDER));
    let message = if is_registered(&target).map_err(fail)? {
        fs::remove_file(&file).map_err(fail)?;
        format!("Removed {}", file.display())
    } else {
        format!("Lazuli is not registered in {}", target.display())
    };
    remove_copy(&LIBRARY, &library).map_err(fail)?;
    if library.exists() {
        log::warn!("{} stays, as it has files that this version didn't write", library.display());
    }
    writeln!(io::stdout(), "{message}").ok();
    Ok(())
}

/// Another solver's configuration under our name is an error.
fn is_registered(folder: &Path) -> io::Result<bool> {
    match fs::read(folder.join(CONFIGURATION_FILE)) {
        Ok(text) if configuration::is_ours(&text) => Ok(true),
        Ok(_) => {
            Err(io::Error::other(format!("its {CONFIGURATION_FILE} was not written by Lazuli")))
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

/// Removes the files of an embedded folder from below `root`, and the folders that this empties.
fn remove_copy(embedded: &Dir, root: &Path) -> io::Result<()> {
    let unless_harmless = |outcome: io::Result<()>| match outcome.as_ref().map_err(io::Error::kind)
    {
        Err(io::ErrorKind::NotFound | io::ErrorKind::DirectoryNotEmpty) => Ok(()),
        _ => outcome,
    };
    for entry in embedded.entries() {
        match entry {
            DirEntry::Dir(folder) => remove_copy(folder, root)?,
            DirEntry::File(file) => unless_harmless(fs::remove_file(root.join(file.path())))?,
        }
    }
    unless_harmless(fs::remove_dir(root.join(embedded.path())))
}

fn target(folder: Option<&Path>) -> Result<PathBuf, &'static str> {
    let target = folder.map(Path::to_owned).or_else(per_user_folder);
    target.ok_or("there is no home folder; name a folder after the flag")
}

fn per_user_folder() -> Option<PathBuf> {
    if cfg!(windows) {
        Some(Path::new(&env::var_os("APPDATA")?).join("MiniZinc").join("solvers"))
    } else {
        Some(env::home_dir()?.join(".minizinc").join("solvers"))
    }
}

/// Writes everything in a scratch folder and renames it into place, so that MiniZinc never sees
/// half a file or a mixture of two libraries.
fn install(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let scratch = tempfile::Builder::new().prefix(".lazuli-").tempdir_in(folder)?;
    let staged = |name| scratch.path().join(name);
    fs::create_dir(staged(LIBRARY_FOLDER))?;
    LIBRARY.extract(staged(LIBRARY_FOLDER))?;
    fs::write(staged(CONFIGURATION_FILE), format!("{:#}\n", configuration(LIBRARY_FOLDER)?))?;

    let (library, replaced) = (folder.join(LIBRARY_FOLDER), staged("replaced"));
    if library.exists() {
        fs::rename(&library, &replaced)?;
    }
    fs::rename(staged(LIBRARY_FOLDER), &library).inspect_err(|_| {
        fs::rename(&replaced, &library).ok();
    })?;
    fs::rename(staged(CONFIGURATION_FILE), folder.join(CONFIGURATION_FILE))
}
