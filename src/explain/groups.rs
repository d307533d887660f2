//! Gathering constraints into what the user sees as one, and finding words for that.

use std::ops::Range;

use hashbrown::HashMap;

use super::minizinc::Statement;
use super::mus::Definitions;
use super::names::Names;
use crate::flatzinc::Origin;
use crate::model::Model;

/// An unnamed item is quoted up to this length.
const MOST_CHARACTERS: usize = 80;
/// A constraint without a place is known by up to this many of its variables.
const MOST_VARIABLES: usize = 4;

/// Constraints of the model that the user sees as one.
#[derive(Default)]
pub struct Group {
    pub label: String,
    /// Those of all its parts.
    pub constraints: Vec<usize>,
    /// The rounds of its loops, and what it says of single variables.
    pub parts: Vec<Part>,
    /// It is the right-hand side of a declaration, which is seldom what has to give way.
    pub is_declaration: bool,
}

pub struct Part {
    /// Empty for what is outside all loops.
    pub label: String,
    pub constraints: Vec<usize>,
}

impl Group {
    pub fn single(label: String, constraints: Vec<usize>) -> Self {
        Self { label, constraints, ..Self::default() }
    }
}

/// The best that is known of a constraint's item. They sort in the order of the model.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Key<'a> {
    Place(&'a (String, u32, u32)),
    Item(usize),
    Name(&'a str),
    /// The position in the FlatZinc.
    Number(usize),
}

pub struct Grouping<'a> {
    statements: &'a [Statement],
    names: &'a Names<'a>,
    /// Each with the origin that tells most about it.
    groups: Vec<(Key<'a>, &'a Origin, Group)>,
    positions: HashMap<Key<'a>, usize>,
    /// By the position of the group and the label.
    part_positions: HashMap<(usize, String), usize>,
}

impl<'a> Grouping<'a> {
    pub fn new(statements: &'a [Statement], names: &'a Names<'a>) -> Self {
        let (groups, positions, part_positions) = Default::default();
        Self { statements, names, groups, positions, part_positions }
    }

    /// Adds what the FlatZinc's constraint with this number has made.
    pub fn add_round(&mut self, origin: &'a Origin, number: usize, constraints: Range<usize>) {
        let name = origin.expression_name.iter().map(|name| format!("\"{name}\""));
        let bindings = origin.bindings.iter().map(|(variable, value)| {
            format!("{variable} = {}", self.value_name(origin, variable, value).unwrap_or(value))
        });
        let label = Vec::from_iter(name.chain(bindings)).join(", ");
        self.add(origin, number, label, constraints);
    }

    pub fn add_part(&mut self, origin: &'a Origin, label: String, constraint: usize) {
        self.add(origin, usize::MAX, label, constraint..constraint + 1);
    }

    fn add(&mut self, origin: &'a Origin, number: usize, label: String, constraints: Range<usize>) {
        let key = match origin {
            Origin { item: Some(item), .. } => Key::Item(*item),
            Origin { place: Some(place), .. } => Key::Place(place),
            Origin { name: Some(name), .. } | Origin { expression_name: Some(name), .. } => {
                Key::Name(name)
            }
            _ => Key::Number(number),
        };
        let position = *self.positions.entry(key).or_insert(self.groups.len());
        if position == self.groups.len() {
            self.groups.push((key, origin, Group::default()));
        }
        let (_, known, group) = &mut self.groups[position];
        if known.name.is_none() && origin.name.is_some() {
            *known = origin;
        }
        let part =
            *self.part_positions.entry((position, label.clone())).or_insert(group.parts.len());
        if part == group.parts.len() {
            group.parts.push(Part { label, constraints: Vec::new() });
        }
        group.parts[part].constraints.extend(constraints.clone());
        group.constraints.extend(constraints);
    }

    fn statement(&self, origin: &Origin) -> Option<&'a Statement> {
        self.statements.get(origin.item?)
    }

    /// `None` unless all of the item's loops with this variable agree on it.
    fn value_name(&self, origin: &Origin, variable: &str, value: &str) -> Option<&'a str> {
        let loops = self.statement(origin)?.loop_variables.iter().filter(|it| it.0 == variable);
        let mut names = loops.map(|(_, first_word)| self.names.loop_value(first_word, value));
        let first = names.next()?;
        first.filter(|_| names.all(|other| other == first))
    }

    pub fn finish(mut self, model: &Model, definitions: &Definitions) -> Vec<Group> {
        let mut groups = std::mem::take(&mut self.groups);
        // Names and numbers are in the order of their first constraints already.
        groups.sort_by_key(|it| matches!(it.0, Key::Place(_) | Key::Item(_)).then_some(it.0));
        let labelled = |(_, origin, group): (Key, &Origin, Group)| Group {
            label: self
                .label(origin)
                .unwrap_or_else(|| self.by_variables(&group, model, definitions)),
            is_declaration: origin.declaration.is_some(),
            ..group
        };
        groups.into_iter().map(labelled).collect()
    }

    fn label(&self, origin: &Origin) -> Option<String> {
        let statement = self.statement(origin);
        let place = statement.map(|it| format!("{}:{}", it.file, it.line));
        let place = place.or(origin.place.as_ref().map(|(file, line, _)| format!("{file}:{line}")));
        let name = origin.name.as_ref().or(statement.and_then(|it| it.name.as_ref()));
        let text = statement.map(|it| shortened(&it.text));
        let text = text.or(origin.declaration.as_ref().map(|it| format!("the definition of {it}")));
        Some(match (name, place, text) {
            (Some(name), Some(place), _) => format!("\"{name}\", {place}"),
            (None, Some(place), Some(text)) => format!("{place}: {text}"),
            (None, Some(place), None) => place,
            (_, None, _) => format!("\"{}\"", name.or(origin.expression_name.as_ref())?),
        })
    }

    fn by_variables(&self, group: &Group, model: &Model, definitions: &Definitions) -> String {
        let mut variables = Vec::from_iter(definitions.reach(model, &group.constraints));
        variables.sort_unstable();
        let mut names = variables.into_iter().filter_map(|it| self.names.of(it));
        let shown = Vec::from_iter(names.by_ref().take(MOST_VARIABLES)).join(", ");
        match (shown.is_empty(), names.next()) {
            (true, _) => "an unnamed constraint".into(),
            (false, None) => format!("an unnamed constraint on {shown}"),
            (false, Some(_)) => format!("an unnamed constraint on {shown} and others"),
        }
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{} ...", text[..end].trim_end()),
        None => text.into(),
    }
}
