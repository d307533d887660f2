//! `--register`, always into a temporary folder.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::run::{lazuli, run};

fn file_names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_configuration_lists_the_flags() {
    let folder = tempfile::tempdir().unwrap();
    run(lazuli(&["--register"]).arg(folder.path())).quiet_output();
    let text = fs::read_to_string(folder.path().join("lazuli.msc")).unwrap();
    let configuration: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        configuration["stdFlags"],
        json!(["-a", "-n", "-i", "-f", "-t", "-r", "-p", "-s", "-v", "-a-o", "-n-o"])
    );
    assert!(configuration["tags"].as_array().unwrap().contains(&json!("float")));
    let extra_flags = configuration["extraFlags"].as_array().unwrap();
    for (name, kind) in [
        ("--no-presolve", "bool"),
        ("--forward-cost", "opt:none:fc1:fc2:fc3:fc4:packing"),
        ("--objective-precision", "int:0:2147483647"),
        ("--absolute-gap", "float"),
        ("--float-tolerance", "float"),
        ("--objective-limit", "int:-2147483647:2147483647"),
        ("--objective-search", "opt:default:binary:eager:pessimistic"),
        ("--relative-gap", "float:0:1"),
        ("--disable-strategies", "string"),
    ] {
        assert_eq!(extra_flags.iter().find(|flag| flag[0] == name).expect(name)[2], kind);
    }
    let help = run(&mut lazuli(&["--help"])).quiet_output();
    let (_, own) = help.split_once("Objective:").unwrap();
    let listed =
        own.split_once("Set-up:").unwrap().0.lines().filter(|it| it.starts_with("      --"));
    let listed = listed.map(|line| line.split_whitespace().next().unwrap());
    assert!(listed.eq(extra_flags.iter().map(|flag| flag[0].as_str().unwrap())), "{help}");
    assert!(extra_flags.iter().all(|flag| flag[1] != ""));
    assert!(Path::new(configuration["executable"].as_str().unwrap()).is_file());
}

#[cfg(unix)]
#[test]
fn registering_again_replaces_the_library_and_nothing_else() {
    let home = tempfile::tempdir().unwrap();
    let register = || run(lazuli(&["--register"]).env("HOME", home.path())).quiet_output();
    let solvers = home.path().join(".minizinc/solvers");
    register();
    fs::write(solvers.join("lazuli-mznlib/stale.mzn"), "").unwrap();
    fs::write(solvers.join("other.msc"), "").unwrap();
    register();
    assert_eq!(file_names(&solvers), ["lazuli-mznlib", "lazuli.msc", "other.msc"]);
    assert_eq!(file_names(&solvers.join("lazuli-mznlib")), file_names(Path::new("mznlib")));
}

#[test]
fn a_folder_that_cannot_be_made_is_an_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    run(lazuli(&["--register"]).arg(file.path())).assert_failed_with("cannot register in");
}

#[test]
fn unregistering_removes_only_what_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let with = |flag| run(lazuli(&[flag]).arg(folder.path()));
    with("--register").quiet_output();
    with("--unregister").quiet_output();
    assert!(file_names(folder.path()).is_empty());
    assert!(with("--unregister").quiet_output().contains("not registered"));

    with("--register").quiet_output();
    for name in ["other.msc", "lazuli-mznlib/mine.mzn"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    assert!(with("--unregister").stderr.contains("stays"));
    assert_eq!(file_names(folder.path()), ["lazuli-mznlib", "other.msc"]);
    assert_eq!(file_names(&folder.path().join("lazuli-mznlib")), ["mine.mzn"]);

    fs::write(folder.path().join("lazuli.msc"), r#"{"id": "org.example.lazuli"}"#).unwrap();
    for flag in ["--register", "--unregister"] {
        with(flag).assert_failed_with("not written by Lazuli");
    }
    assert!(folder.path().join("lazuli.msc").exists());
}
