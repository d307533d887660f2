//! Having MiniZinc compile its model once more, to learn what the first FlatZinc left out.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Stdout};
use std::path::{Path, PathBuf};
use std::process::Child;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use hashbrown::HashMap;
use tempfile::TempDir;

use super::items::strings_after;
use super::preparation::{Sources, Statement};
use super::{MiniZinc, parameter_file};
use crate::cli::report::Report;
use crate::flatzinc::{self, Problem};
use crate::sharing::lock;

const POLLING_INTERVAL: Duration = Duration::from_millis(2);
const UNKNOWN_OPTION: &str = "Unrecognized option or bad format `";

/// How much the compiler is kept from mixing the items up.
#[derive(Clone, Copy, PartialEq)]
pub enum Fidelity {
    /// Each has variables of its own. A model that needs one item's bounds to compile another fails.
    Separate,
    /// Each has its number, but may be folded into the domains as ever.
    Folded,
}

pub struct Recompiled {
    pub problem: Problem,
    pub statements: Vec<Statement>,
    /// See [`MiniZinc::assumed_expressions`].
    pub assumed: HashMap<String, String>,
}

impl MiniZinc {
    /// False if it was given FlatZinc, or read the model from its standard input.
    pub fn has_model_files(&self) -> bool {
        self.arguments.iter().any(|it| is_model(it))
    }

    pub fn recompile(
        &mut self,
        fidelity: Fidelity,
        report: &Report<Stdout>,
    ) -> io::Result<Recompiled> {
        let scratch = Scratch::new(report)?;
        let models = self.arguments.iter().filter(|it| is_model(it)).map(Path::new);
        let sources = Sources::read(&Vec::from_iter(models))?;
        let (notes, statements) = sources.write(&scratch.folder, fidelity == Fidelity::Separate)?;
        let notes_file = scratch.folder.join("notes.mzn");
        fs::write(&notes_file, notes)?;

        // The compiler takes the files in order, and the notes have to precede every constraint.
        let mut arguments = vec![OsString::from(notes_file)];
        for argument in self.arguments.iter().filter(|&it| it != "-Werror") {
            let copy = sources.rewritten(Path::new(argument), &scratch.folder);
            arguments.push(copy.map_or(argument.clone(), OsString::from));
        }
        arguments.push("--keep-paths".into());
        arguments.extend((fidelity == Fidelity::Separate).then(|| "-g".into()));
        let assumed = self.compile(arguments, &scratch)?;
        let problem = flatzinc::read_with_origins(File::open(scratch.folder.join("flat.fzn"))?);
        Ok(Recompiled { problem: problem.map_err(io::Error::other)?, statements, assumed })
    }

    /// What each Boolean of `assume` stands for, by its name in the FlatZinc.
    pub fn assumed_expressions(
        &mut self,
        report: &Report<Stdout>,
    ) -> io::Result<HashMap<String, String>> {
        self.compile(self.arguments.clone(), &Scratch::new(report)?)
    }

    /// Leaves `flat.fzn` in the folder, and returns the assumed expressions.
    fn compile(
        &mut self,
        mut arguments: Vec<OsString>,
        scratch: &Scratch,
    ) -> io::Result<HashMap<String, String>> {
        // A pruned copy of a parameter file lasts only as long as its folder.
        for option in &self.refused {
            drop_option(option, &mut arguments, &scratch.folder)?;
        }
        loop {
            let outcome = self.compile_with(&arguments, scratch);
            let message = outcome.as_ref().err().map(io::Error::to_string).unwrap_or_default();
            // The compiler alone doesn't know the options that format solutions, and names the first.
            let refused = message.split_once(UNKNOWN_OPTION).and_then(|it| it.1.split_once('\''));
            match refused {
                Some((option, _)) if drop_option(option, &mut arguments, &scratch.folder)? => {
                    self.refused.push(option.into())
                }
                _ => return outcome,
            }
        }
    }

    fn compile_with(
        &self,
        arguments: &[OsString],
        scratch: &Scratch,
    ) -> io::Result<HashMap<String, String>> {
        let file = |name| scratch.folder.join(name);
        let mut command = self.command();
        // The last mention of a flag counts, so none of the user's files is written to.
        command.args(arguments).arg("--compile").arg("--output-to-file").arg(file("flat.fzn"));
        command.arg("--fzn").arg(file("flat.fzn")).arg("--ozn").arg(file("flat.ozn"));
        let messages = File::create(file("messages"))?;
        command.stdout(messages.try_clone()?).stderr(messages);
        if let Some(resources) = &mut *lock(&scratch.resources) {
            resources.compiler = Some(command.spawn()?);
        }
        let status = loop {
            let mut resources = lock(&scratch.resources);
            let compiler = resources.as_mut().and_then(|it| it.compiler.as_mut());
            if let Some(status) = compiler.ok_or(io::ErrorKind::Interrupted)?.try_wait()? {
                break status;
            }
            drop(resources);
            thread::sleep(POLLING_INTERVAL);
        };
        let read = |name| fs::read(file(name)).map(|it| String::from_utf8_lossy(&it).into_owned());
        if !status.success() {
            return Err(io::Error::other(read("messages")?));
        }
        let strings = strings_after("_mzn_assumption_map", &read("flat.ozn").unwrap_or_default());
        Ok(strings.chunks_exact(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect())
    }
}

/// From the command line, or else from a copy of the parameter file that has it. Returns whether
/// it was there.
fn drop_option(option: &str, arguments: &mut Vec<OsString>, folder: &Path) -> io::Result<bool> {
    if let Some(index) = arguments.iter().position(|it| it == option) {
        arguments.remove(index);
        return Ok(true);
    }
    for index in 0..arguments.len() {
        let Some(mut parameters) = parameter_file(arguments, index) else { continue };
        let count = parameters.len();
        parameters.retain(|name, _| name.trim_start_matches('-') != option.trim_start_matches('-'));
        if parameters.len() < count {
            // MiniZinc refuses a file without any parameter.
            parameters.insert("compile".into(), true.into());
            let (file, copy) =
                tempfile::Builder::new().suffix(".mpc").tempfile_in(folder)?.keep()?;
            serde_json::to_writer(file, &parameters)?;
            arguments[index] = copy.into();
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_model(argument: &OsStr) -> bool {
    let name = argument.to_string_lossy();
    name.ends_with(".mzn") && !name.ends_with(".mzc.mzn") && Path::new(argument).is_file()
}

/// A folder, and a compiler that writes to it. Neither outlives the run, however that ends.
struct Scratch {
    folder: PathBuf,
    resources: Arc<Mutex<Option<Resources>>>,
}

struct Resources {
    compiler: Option<Child>,
    _folder: TempDir,
}

impl Scratch {
    fn new(report: &Report<Stdout>) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("lazuli-").tempdir()?;
        let path = folder.path().to_owned();
        let resources = Arc::new(Mutex::new(Some(Resources { compiler: None, _folder: folder })));
        report
            .drop_on_closing(Box::new(Self { folder: path.clone(), resources: resources.clone() }));
        Ok(Self { folder: path, resources })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // The lock is held to the end, so that the process can't end halfway through.
        let mut resources = lock(&self.resources);
        if let Some(compiler) = resources.as_mut().and_then(|it| it.compiler.as_mut()) {
            compiler.kill().and_then(|()| compiler.wait()).ok();
        }
        *resources = None;
    }
}
