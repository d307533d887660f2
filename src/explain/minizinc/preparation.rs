//! Rewriting the user's files, so that the FlatZinc says which `constraint` item means what.
//!
//! The compiler folds `x <= 5` into a domain, merges the sides of `x = y`, and shares expressions
//! between items, and leaves no trace of any of it. So each item gets a number, and copies of the
//! variables that it mentions. What the compiler does to those, it does for that item alone. Every
//! line stays where it was.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use hashbrown::HashMap;

use super::items::{Item, Token, Variable, excerpt, items, loop_variables};
use crate::flatzinc::string_literal;

const NOTES: &str = include_str!("notes.mzn");
/// An array is shared by all items if it would have more copied entries than this.
const MOST_COPIES: usize = 100_000;
/// A larger enum goes without the names of its values.
const MOST_VALUES: usize = 100_000;
/// MiniZinc has `index_set_1of6`, and nothing beyond.
const MOST_DIMENSIONS: usize = 6;

/// A `constraint` item, as the user wrote it.
pub struct Statement {
    pub file: String,
    pub line: usize,
    pub name: Option<String>,
    pub text: String,
    /// Each with the first word of what it runs over.
    pub loop_variables: Vec<(String, String)>,
}

/// The files of a model: those of the command line, and then those that they include from their own
/// folders.
pub struct Sources(Vec<(PathBuf, String)>);

impl Sources {
    pub fn read(models: &[&Path]) -> io::Result<Self> {
        let mut sources = Self(Vec::new());
        let mut open = models.iter().map(fs::canonicalize).collect::<io::Result<Vec<_>>>()?;
        while let Some(path) = open.pop() {
            if sources.position(&path).is_none() {
                let text = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
                open.extend(items(&text).iter().filter_map(|item| match item {
                    Item::Include(name) => included(&path, *name),
                    _ => None,
                }));
                sources.0.push((path, text));
            }
        }
        Ok(sources)
    }

    fn position(&self, path: &Path) -> Option<usize> {
        self.0.iter().position(|source| source.0 == path)
    }

    /// Where [`Sources::write`] puts a file. It keeps its name, which the paths in FlatZinc show.
    pub fn rewritten(&self, path: &Path, folder: &Path) -> Option<PathBuf> {
        let position = self.position(&fs::canonicalize(path).ok()?)?;
        Some(folder.join(position.to_string()).join(self.0[position].0.file_name()?))
    }

    /// Writes the files below `folder`. Returns the text that has to go before them, and the
    /// statements by their numbers.
    pub fn write(&self, folder: &Path, with_copies: bool) -> io::Result<(String, Vec<Statement>)> {
        let files: Vec<Vec<Item>> = self.0.iter().map(|source| items(&source.1)).collect();
        let variables = variables(files.iter().flatten());
        let mut mentions: HashMap<&str, usize> = HashMap::new();
        if with_copies {
            mentions.extend(variables.iter().map(|variable| (variable.name, 0)));
        }
        for item in files.iter().flatten() {
            let Item::Constraint { body, .. } = item else { continue };
            for name in mentioned(body, &mentions) {
                mentions.entry(name).and_modify(|count| *count += 1);
            }
        }
        let mut statements = Vec::new();
        for ((path, text), items) in self.0.iter().zip(&files) {
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            let line_ends: Vec<usize> = text.match_indices('\n').map(|it| it.0).collect();
            let mut edits = Vec::new();
            for item in items {
                match item {
                    Item::Include(name) => {
                        let copy = included(path, *name).and_then(|it| self.rewritten(&it, folder));
                        let literal = copy.map(|it| string_literal(&it.to_string_lossy()));
                        edits.extend(literal.map(|it| (name.start..name.end(), it)));
                    }
                    Item::Constraint { start, name, body } => {
                        let (first, last) = (body[0].start, body[body.len() - 1].end());
                        edits.push((first..first, opening(statements.len(), body, &mentions)));
                        edits.push((last..last, "))".into()));
                        let line = 1 + line_ends.partition_point(|end| end < start);
                        statements.push(statement(&file, line, *name, body));
                    }
                    _ => {}
                }
            }
            let (mut edited, mut done) = (String::new(), 0);
            for (range, insertion) in &edits {
                edited.extend([&text[done..range.start], insertion]);
                done = range.end;
            }
            let target = self.rewritten(path, folder).ok_or(io::ErrorKind::NotFound)?;
            target.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(target, edited + &text[done..])?;
        }
        Ok((notes(&variables, files.iter().flatten()), statements))
    }
}

/// A model may have the name of the library's file that it includes.
fn included(includer: &Path, name: Token) -> Option<PathBuf> {
    let path = fs::canonicalize(includer.parent()?.join(name.text.trim_matches('"'))).ok()?;
    (path != includer && path.is_file()).then_some(path)
}

fn variables<'a>(items: impl Iterator<Item = &'a Item<'a>> + Clone) -> Vec<Variable<'a>> {
    let aliases = items.clone().filter_map(|item| match *item {
        Item::TypeAlias(name) => Some(name),
        _ => None,
    });
    let aliases: Vec<&str> = aliases.collect();
    let variable = |item: &Item<'a>| match *item {
        Item::Variable(variable) => Some(variable),
        _ => None,
    };
    let is_plain =
        |it: &Variable| it.dimensions <= MOST_DIMENSIONS && !aliases.contains(&it.type_name);
    items.filter_map(variable).filter(is_plain).collect()
}

fn mentioned<'a>(body: &[Token<'a>], names: &HashMap<&str, usize>) -> Vec<&'a str> {
    let mut words: Vec<&str> = body.iter().map(|it| it.text).collect();
    words.retain(|word| names.contains_key(*word));
    words.sort_unstable();
    words.dedup();
    words
}

/// What goes before an item's body. It takes two `let`s, since a name hides the outer one from its
/// own definition too.
fn opening(number: usize, body: &[Token], mentions: &HashMap<&str, usize>) -> String {
    let (mut copies, mut names) = (Vec::new(), Vec::new());
    for (position, name) in mentioned(body, mentions).into_iter().enumerate() {
        let most = MOST_COPIES / mentions[name];
        copies.push(format!("any: lazuli_{position} = lazuli_copy({name}, {number}, {most});"));
        names.push(format!("any: {name} = lazuli_{position};"));
    }
    let lets = match copies.is_empty() {
        true => String::new(),
        false => format!("let {{{}}} in let {{{}}} in ", copies.concat(), names.concat()),
    };
    format!(" forall (lazuli_item in {{{number}}}) ({lets}(")
}

fn statement(file: &str, line: usize, name: Option<&str>, body: &[Token]) -> Statement {
    let owned = |(variable, set): (&str, &str)| (variable.into(), set.into());
    Statement {
        file: file.into(),
        line,
        name: name.map(|it| it.trim_matches('"').into()),
        text: excerpt(body),
        loop_variables: loop_variables(body).into_iter().map(owned).collect(),
    }
}

/// Has the compiler spell out the indices of each variable, and the values of each enum.
fn notes<'a>(variables: &[Variable], items: impl Iterator<Item = &'a Item<'a>>) -> String {
    let mut text = String::from(NOTES);
    let mut add =
        |note: String| writeln!(text, "constraint {note};").expect("a string takes any text");
    for &Variable { name, dimensions, is_optional, type_name } in variables {
        let each =
            |part: &dyn Fn(usize) -> String| Vec::from_iter((1..=dimensions).map(part)).join(",");
        let (entries, indices) = match dimensions {
            0 => (format!("[{name}]"), "\"\"".into()),
            _ => {
                let loops = each(&|at| match dimensions {
                    1 => format!("lazuli_1 in index_set({name})"),
                    _ => format!("lazuli_{at} in index_set_{at}of{dimensions}({name})"),
                });
                let label = each(&|at| format!("\\(lazuli_{at})"));
                (format!("array1d({name})"), format!("\"[{label}]\" | {loops}"))
            }
        };
        let mut add_names = |entries: &str, name: &str, type_name| {
            let [name, type_name] = [name, type_name].map(string_literal);
            add(format!("lazuli_name({entries}, {name}, {type_name}, [{indices}])"));
        };
        if is_optional {
            for part in ["occurs", "deopt"] {
                let entries = format!("[{part}(lazuli_0) | lazuli_0 in {entries}]");
                add_names(&entries, &format!("{part}({name})"), "");
            }
        } else {
            add_names(&entries, name, type_name);
        }
    }
    for (number, item) in items.enumerate() {
        let Item::Values(set) = item else { continue };
        let (values, name) = (format!("lazuli_1 in {set}"), string_literal(set));
        add(format!(
            "if card({set}) > {MOST_VALUES} then true else \
            lazuli_note_values({number}, [lazuli_1 | {values}]) \
            :: lazuli_lists({name}, \"\", [show(lazuli_1) | {values}], [\"\"]) endif"
        ));
    }
    text
}
