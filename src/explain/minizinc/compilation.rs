//! Having MiniZinc compile its model once more, to learn what the first FlatZinc left out.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::process::Child;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use hashbrown::HashMap;
use tempfile::TempDir;

use super::items::strings_after;
use super::preparation::{Sources, Statement};
use super::{Arguments, MiniZinc};
use crate::explain::audience::Audience;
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
        self.arguments.models().next().is_some()
    }

    pub fn recompile(
        &mut self,
        fidelity: Fidelity,
        audience: &dyn Audience,
    ) -> io::Result<Recompiled> {
        let scratch = Scratch::new(audience)?;
        let sources = Sources::read(&Vec::from_iter(self.arguments.models()))?;
        let (notes, statements) = sources.write(&scratch.folder, fidelity == Fidelity::Separate)?;
        let notes_file = scratch.folder.join("notes.mzn");
        fs::write(&notes_file, notes)?;

        let mut arguments = self.arguments.clone();
        arguments.replace_models(|model| sources.rewritten(model, &scratch.folder));
        // The compiler takes the files in order, and the notes have to precede every constraint.
        arguments.prepend_model(notes_file);
        while arguments.remove("-Werror") {}
        arguments.push("--keep-paths");
        if fidelity == Fidelity::Separate {
            arguments.push("-g");
        }
        let assumed = self.compile(arguments, &scratch)?;
        let problem = flatzinc::read_with_origins(File::open(scratch.folder.join("flat.fzn"))?);
        Ok(Recompiled { problem: problem.map_err(io::Error::other)?, statements, assumed })
    }

    /// What each Boolean of `assume` stands for, by its name in the FlatZinc.
    pub fn assumed_expressions(
        &mut self,
        audience: &dyn Audience,
    ) -> io::Result<HashMap<String, String>> {
        self.compile(self.arguments.clone(), &Scratch::new(audience)?)
    }

    /// Leaves `flat.fzn` in the folder, and returns the assumed expressions.
    fn compile(
        &mut self,
        mut arguments: Arguments,
        scratch: &Scratch,
    ) -> io::Result<HashMap<String, String>> {
        loop {
            let outcome = self.compile_with(&arguments, scratch);
            let message = outcome.as_ref().err().map(io::Error::to_string).unwrap_or_default();
            // The compiler alone doesn't know the options that format solutions, and names the first.
            let refused = message.split_once(UNKNOWN_OPTION).and_then(|it| it.1.split_once('\''));
            match refused {
                Some((option, _)) if arguments.remove(option) => _ = self.arguments.remove(option),
                _ => return outcome,
            }
        }
    }

    fn compile_with(
        &self,
        arguments: &Arguments,
        scratch: &Scratch,
    ) -> io::Result<HashMap<String, String>> {
        let file = |name| scratch.folder.join(name);
        let mut command = self.command();
        command.args(arguments.to_words(&scratch.folder)?);
        // The last mention of a flag counts, so none of the user's files is written to.
        command.arg("--compile").arg("--output-to-file").arg(file("flat.fzn"));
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
    fn new(audience: &dyn Audience) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("lazuli-").tempdir()?;
        let path = folder.path().to_owned();
        let resources = Arc::new(Mutex::new(Some(Resources { compiler: None, _folder: folder })));
        audience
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
