//! MiniZinc's command line with its parameter files, taken apart so that it can be given again with
//! other models and fewer options.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::{fs, io};

use serde_json::{Map, Value};

/// MiniZinc refuses parameter files that name each other in a cycle, but they may have changed since.
const DEEPEST_NESTING: usize = 16;

const PUSH_FOLDER: &str = "--push-working-directory";
const POP_FOLDER: &str = "--pop-working-directory";
/// Unlike `--param-file`, it leaves the folder that relative paths start from as it is.
const PARAMETERS_IN_PLACE: &str = "--param-file-no-push";

#[derive(Clone)]
enum Argument {
    Word(OsString),
    Model(PathBuf),
    /// The options of a parameter file, and the folder that their paths start from.
    Parameters(Map<String, Value>, PathBuf),
}

#[derive(Clone, Default)]
pub struct Arguments(Vec<Argument>);

impl Arguments {
    pub fn parse(mut words: &[OsString]) -> Self {
        let (mut arguments, mut folders) = (Self::default(), Vec::<PathBuf>::new());
        while let [word, rest @ ..] = words {
            let folder = folders.last().cloned().unwrap_or(".".into());
            let (flag, value) = (word.to_string_lossy(), rest.first().map(|it| folder.join(it)));
            let is_pair = match (&flag[..], value) {
                ("-m" | "--model", Some(file)) => arguments.add_model(&file),
                ("--param-file", Some(file)) => arguments.add_parameters(&file, None, 0),
                (PARAMETERS_IN_PLACE, Some(file)) => {
                    arguments.add_parameters(&file, Some(&folder), 0)
                }
                (PUSH_FOLDER, value) => {
                    folders.extend(value);
                    false
                }
                (POP_FOLDER, _) => {
                    folders.pop();
                    false
                }
                _ => false,
            };
            let is_taken = is_pair
                || arguments.add_model(Path::new(word))
                || flag.strip_prefix("-m").is_some_and(|it| arguments.add_model(&folder.join(it)))
                || (flag.ends_with(".mpc")
                    && arguments.add_parameters(&folder.join(word), None, 0));
            arguments.0.extend((!is_taken).then(|| Argument::Word(word.clone())));
            words = &rest[usize::from(is_pair)..];
        }
        arguments
    }

    /// Returns whether the file is a model. A solution checker is none.
    fn add_model(&mut self, file: &Path) -> bool {
        let name = file.to_string_lossy();
        let is_model = name.ends_with(".mzn") && !name.ends_with(".mzc.mzn") && file.is_file();
        self.0.extend(is_model.then(|| Argument::Model(file.into())));
        is_model
    }

    /// Returns whether the file could be read. Without a `folder`, its paths start from its own.
    fn add_parameters(&mut self, file: &Path, folder: Option<&Path>, depth: usize) -> bool {
        let text = fs::read(file).ok().filter(|_| depth < DEEPEST_NESTING);
        let options = text.and_then(|it| serde_json::from_slice::<Map<_, _>>(&it).ok());
        let Some((mut options, folder)) = options.zip(folder.or(file.parent())) else {
            return false;
        };
        options.retain(|name, value| {
            let mut take = |value: &Value| match (name.trim_start_matches('-'), value.as_str()) {
                ("m" | "model", Some(file)) => self.add_model(&folder.join(file)),
                ("param-file", Some(it)) => self.add_parameters(&folder.join(it), None, depth + 1),
                _ => false,
            };
            match value {
                Value::Array(values) => {
                    values.retain(|it| !take(it));
                    !values.is_empty()
                }
                _ => !take(value),
            }
        });
        self.0.push(Argument::Parameters(options, folder.into()));
        true
    }

    pub fn models(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter_map(|argument| match argument {
            Argument::Model(file) => Some(file.as_path()),
            _ => None,
        })
    }

    /// Puts a model before all others.
    pub fn prepend_model(&mut self, file: PathBuf) {
        self.0.insert(0, Argument::Model(file));
    }

    /// A model without a replacement stays.
    pub fn replace_models(&mut self, replacement: impl Fn(&Path) -> Option<PathBuf>) {
        for argument in &mut self.0 {
            if let Argument::Model(file) = argument
                && let Some(other) = replacement(file)
            {
                *file = other;
            }
        }
    }

    pub fn push(&mut self, word: impl Into<OsString>) {
        self.0.push(Argument::Word(word.into()));
    }

    /// Takes out the first mention of a word or an option, and returns whether there was one.
    pub fn remove(&mut self, option: &str) -> bool {
        let is_it = |it: &Argument| matches!(it, Argument::Word(word) if word == option);
        if let Some(index) = self.0.iter().position(is_it) {
            self.0.remove(index);
            return true;
        }
        self.0.iter_mut().any(|argument| {
            let Argument::Parameters(options, _) = argument else { return false };
            let count = options.len();
            options.retain(|it, _| it.trim_start_matches('-') != option.trim_start_matches('-'));
            options.len() < count
        })
    }

    /// The flags that are on, without their dashes, in the order that they are given.
    pub fn switches(&self) -> Vec<String> {
        let mut switches = Vec::new();
        for argument in &self.0 {
            match argument {
                Argument::Word(word) => {
                    switches.extend(word.to_str().filter(|it| it.starts_with('-')));
                }
                Argument::Parameters(options, _) => {
                    switches.extend(options.iter().filter(|it| *it.1 == true).map(|it| &it.0[..]));
                }
                Argument::Model(_) => {}
            }
        }
        switches.iter().map(|switch| switch.trim_start_matches('-').into()).collect()
    }

    /// The last value of an option that has these names, which come without their dashes.
    pub fn number(&self, names: &[&str]) -> Option<u64> {
        let is_it = |word: &str| names.contains(&word.trim_start_matches('-'));
        (0..self.0.len()).rev().find_map(|index| match &self.0[index..] {
            [Argument::Word(flag), Argument::Word(value), ..] if is_it(flag.to_str()?) => {
                value.to_str()?.parse().ok()
            }
            [Argument::Parameters(options, _), ..] => {
                options.iter().find(|it| is_it(it.0))?.1.as_u64()
            }
            _ => None,
        })
    }

    /// The parameter files are written anew, into `scratch`.
    pub fn to_words(&self, scratch: &Path) -> io::Result<Vec<OsString>> {
        let mut words = Vec::new();
        for (number, argument) in self.0.iter().enumerate() {
            match argument {
                Argument::Word(word) => words.push(word.clone()),
                Argument::Model(file) => words.push(file.into()),
                // MiniZinc refuses a file without any parameter.
                Argument::Parameters(options, _) if options.is_empty() => {}
                Argument::Parameters(options, folder) => {
                    let copy = scratch.join(format!("parameters-{number}.mpc"));
                    fs::write(&copy, serde_json::to_vec(options)?)?;
                    words.extend([PUSH_FOLDER.into(), path::absolute(folder)?.into()]);
                    words.extend([PARAMETERS_IN_PLACE.into(), copy.into(), POP_FOLDER.into()]);
                }
            }
        }
        Ok(words)
    }
}
