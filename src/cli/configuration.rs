//! The solver configuration that MiniZinc and its IDE read, derived from the flags.

use std::any::TypeId;
use std::{env, io};

use clap::{Arg, CommandFactory};
use serde_json::{Value, json};

use super::flags::{EXTRA, Flags, HYPHENATED, STANDARD};

const ID: &str = "org.lazuli.lazuli";

pub fn is_ours(text: &[u8]) -> bool {
    serde_json::from_slice::<Value>(text).is_ok_and(|configuration| configuration["id"] == ID)
}

/// `library` is relative to the configuration's own folder.
pub fn configuration(library: &str) -> io::Result<Value> {
    let executable = env::current_exe()?;
    let not_unicode = || io::Error::other("the path of fzn-lazuli is not valid Unicode");
    let command = Flags::command();
    let under = |heading| {
        command.get_arguments().filter(move |flag| flag.get_help_heading() == Some(heading))
    };
    let letters = under(STANDARD).filter_map(Arg::get_short).map(|letter| format!("-{letter}"));
    Ok(json!({
        "id": ID,
        "name": "Lazuli",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": executable.to_str().ok_or_else(not_unicode)?,
        "mznlib": library,
        "tags": ["cp", "lcg", "int", "float", "set", "restart"],
        "stdFlags": letters.chain(HYPHENATED.map(|it| it.0.into())).collect::<Vec<_>>(),
        "extraFlags": EXTRA.into_iter().flat_map(under).filter_map(extra_flag).collect::<Vec<_>>(),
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
        default if !choices.is_empty() => (format!("opt{choices}"), default),
        default if flag.get_value_names().is_some_and(|names| names == ["PART"]) => {
            ("float:0:1".into(), default)
        }
        default if parsed == TypeId::of::<f64>() => ("float".into(), default),
        // The IDE's controls have 32 bits.
        _ if parsed == TypeId::of::<u64>() => (format!("int:0:{}", i32::MAX), "0"),
        _ if parsed == TypeId::of::<i64>() => (format!("int:{}:{}", -i32::MAX, i32::MAX), "0"),
        default => ("string".into(), default),
    };
    let name = format!("--{}", flag.get_long()?);
    Some([name, flag.get_help()?.to_string(), kind, default.into()])
}
