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
        json!(["-a", "-n", "-i", "-f", "-t", "-r", "-p", "-s", "-v"])
    );
    let extra_flags = configuration["extraFlags"].as_array().unwrap();
    for (name, kind) in [
        ("--no-presolve", "bool"),
        ("--forward-cost", "opt:none:fc1:fc2:fc3:fc4:packing"),
        ("--absolute-gap", "int"),
        ("--relative-gap", "float"),
        ("--disable-strategies", "string"),
    ] {
        assert_eq!(extra_flags.iter().find(|flag| flag[0] == name).expect(name)[2], kind);
    }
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
