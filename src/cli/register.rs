//! Makes the solver known to MiniZinc: `lazuli.msc`, and the library that it points to.

use std::any::TypeId;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::{Arg, CommandFactory};
use include_dir::{Dir, include_dir};
use serde_json::{Value, json};

use super::flags::{EXTRA, Flags, STANDARD};

/// `build.rs` has Cargo rebuild when the folder changes.
static LIBRARY: Dir = include_dir!("$CARGO_MANIFEST_DIR/mznlib");

const CONFIGURATION_FILE: &str = "lazuli.msc";
/// The name says whose it is, as the folder is shared with other solvers and is replaced whole.
const LIBRARY_FOLDER: &str = "lazuli-mznlib";

pub fn register(folder: Option<&Path>) -> Result<(), String> {
    let target = folder.map(Path::to_owned).or_else(per_user_folder);
    let target = target.ok_or("there is no home folder; name a folder after --register")?;
    let fail = |error| format!("cannot register in {}: {error}", target.display());
    let absolute = std::path::absolute(&target).map_err(fail)?;
    install(&absolute).map_err(fail)?;
    let mut message = format!("Wrote {}", absolute.join(CONFIGURATION_FILE).display());
    if folder.is_some() {
        message += &format!("\nMiniZinc finds it with MZN_SOLVER_PATH={}", absolute.display());
    }
    // The work is done, whether or not anyone reads this.
    writeln!(io::stdout(), "{message}").ok();
    Ok(())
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
    fs::write(staged(CONFIGURATION_FILE), format!("{:#}\n", configuration()?))?;

    let (library, replaced) = (folder.join(LIBRARY_FOLDER), staged("replaced"));
    if library.exists() {
        fs::rename(&library, &replaced)?;
    }
    fs::rename(staged(LIBRARY_FOLDER), &library).inspect_err(|_| {
        fs::rename(&replaced, &library).ok();
    })?;
    fs::rename(staged(CONFIGURATION_FILE), folder.join(CONFIGURATION_FILE))
}

fn configuration() -> io::Result<Value> {
    let executable = env::current_exe()?;
    let not_unicode = || io::Error::other("the path of fzn-lazuli is not valid Unicode");
    let command = Flags::command();
    let under = |heading| {
        command.get_arguments().filter(move |flag| flag.get_help_heading() == Some(heading))
    };
    let letters = under(STANDARD).filter_map(Arg::get_short).map(|letter| format!("-{letter}"));
    Ok(json!({
        "id": "org.lazuli.lazuli",
        "name": "Lazuli",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": executable.to_str().ok_or_else(not_unicode)?,
        "mznlib": LIBRARY_FOLDER,
        "tags": ["cp", "lcg", "int", "set", "restart"],
        "stdFlags": letters.collect::<Vec<_>>(),
        "extraFlags": under(EXTRA).filter_map(extra_flag).collect::<Vec<_>>(),
        "supportsFzn": true,
        "needsSolns2Out": true,
    }))
}

/// The name, description, type and default from which the IDE makes a control.
fn extra_flag(flag: &Arg) -> Option<[String; 4]> {
    let parsed = flag.get_value_parser().type_id();
    let choices: String =
        flag.get_possible_values().iter().map(|choice| format!(":{}", choice.get_name())).collect();
    let default = flag.get_default_values().first().and_then(|value| value.to_str());
    let (kind, default) = match default.unwrap_or_default() {
        _ if !flag.get_action().takes_values() => ("bool".into(), "false"),
        default if flag.get_value_delimiter().is_some() => ("string".into(), default),
        default if parsed == TypeId::of::<f64>() => ("float".into(), default),
        default if !choices.is_empty() => (format!("opt{choices}"), default),
        default if parsed == TypeId::of::<u64>() || parsed == TypeId::of::<usize>() => {
            ("int".into(), default)
        }
        default => ("string".into(), default),
    };
    let name = format!("--{}", flag.get_long()?);
    Some([name, flag.get_help()?.to_string(), kind, default.into()])
}
