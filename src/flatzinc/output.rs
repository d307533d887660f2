//! Solutions, status lines and statistics, in the form that the FlatZinc specification gives them.

use std::fmt::Write;
use std::sync::Arc;

use crate::model::{Assignment, IntSet, Model, Number, SetId, VarId};

/// The line after each solution.
pub const SOLUTION_END: &str = "----------\n";

/// A constant set with more elements is written as ranges.
const MAX_LISTED_ELEMENTS: u64 = 1000;

/// The variables and arrays that a solution shows.
#[derive(Debug, Default)]
pub struct Output {
    pub(super) items: Vec<OutputItem>,
}

#[derive(Debug)]
pub struct OutputItem {
    pub name: String,
    /// The index range of each dimension; none unless this is an array.
    pub dimensions: Vec<(i64, i64)>,
    pub values: Values,
}

impl OutputItem {
    pub(super) fn entry_name(&self, position: usize) -> String {
        let (mut indices, mut rest) = (Vec::new(), position as i64);
        for &(first, last) in self.dimensions.iter().rev() {
            indices.insert(0, (first + rest % (last - first + 1)).to_string());
            rest /= last - first + 1;
        }
        if indices.is_empty() {
            self.name.clone()
        } else {
            format!("{}[{}]", self.name, indices.join(","))
        }
    }
}

#[derive(Debug)]
pub enum Values {
    Bools(Arc<[VarId]>),
    Ints(Arc<[VarId]>),
    Floats(Arc<[VarId]>),
    Sets(Arc<[SetValue]>),
}

/// A constant set stays as ranges for as long as it can, since it may be huge.
#[derive(Clone, Debug)]
pub enum SetValue {
    Constant(Arc<IntSet>),
    Variable(SetId),
}

/// The line that ends the output, unless a search stopped with a solution and no proof.
#[derive(Clone, Copy, Debug)]
pub enum StatusLine {
    Complete,
    Unsatisfiable,
    Unbounded,
    Unknown,
}

impl StatusLine {
    pub fn text(self) -> &'static str {
        match self {
            Self::Complete => "==========\n",
            Self::Unsatisfiable => "=====UNSATISFIABLE=====\n",
            Self::Unbounded => "=====UNBOUNDED=====\n",
            Self::Unknown => "=====UNKNOWN=====\n",
        }
    }
}

impl Output {
    /// Appends a line for each item, without [`SOLUTION_END`].
    pub fn write(&self, model: &Model, solution: &Assignment, text: &mut String) {
        for OutputItem { name, dimensions, values } in &self.items {
            text.extend([name, " = "]);
            if !dimensions.is_empty() {
                text.extend(["array", itoa::Buffer::new().format(dimensions.len()), "d("]);
                for &range in dimensions {
                    write_range(text, range);
                    text.push_str(", ");
                }
                text.push('[');
            }
            match values {
                Values::Bools(all) => write_list(text, all.iter(), ", ", |text, &each| {
                    text.push_str(if solution[each] == 0 { "false" } else { "true" });
                }),
                Values::Ints(all) => {
                    write_list(text, all.iter().map(|&each| solution[each]), ", ", write_int);
                }
                Values::Floats(all) => write_list(text, all.iter(), ", ", |text, &each| {
                    write!(text, "{}", Number::new(solution[each], true))
                        .expect("a string takes any text");
                }),
                Values::Sets(all) => write_list(text, all.iter(), ", ", |text, each| match each {
                    SetValue::Variable(set) => {
                        write_elements(text, model.set(*set).value(solution))
                    }
                    SetValue::Constant(set) => write_constant_set(text, set),
                }),
            }
            text.push_str(if dimensions.is_empty() { ";\n" } else { "]);\n" });
        }
    }

    pub fn items(&self) -> &[OutputItem] {
        &self.items
    }

    pub fn item(&self, name: &str) -> Option<&OutputItem> {
        self.items.iter().find(|item| item.name.trim_matches('\'') == name)
    }

    /// How a printed variable is written in the model, such as `x[2,3]` or `4 in s`.
    pub fn name(&self, variable: VarId, model: &Model) -> Option<String> {
        self.items.iter().find_map(|item| match &item.values {
            Values::Bools(all) | Values::Ints(all) | Values::Floats(all) => {
                Some(item.entry_name(all.iter().position(|&each| each == variable)?))
            }
            Values::Sets(all) => all.iter().enumerate().find_map(|(position, set)| {
                let members = &model.set(set.variable()?).members;
                let (element, _) = members.iter().find(|member| member.1 == variable)?;
                Some(format!("{element} in {}", item.entry_name(position)))
            }),
        })
    }

    /// The variables that the printed values depend on, each once.
    pub(super) fn variables(&self, model: &Model) -> Vec<VarId> {
        let mut variables = Vec::new();
        for item in &self.items {
            match &item.values {
                Values::Bools(all) | Values::Ints(all) | Values::Floats(all) => {
                    variables.extend(all.iter())
                }
                Values::Sets(all) => {
                    let members = all.iter().filter_map(SetValue::variable);
                    let members = members.flat_map(|set| &model.set(set).members);
                    variables.extend(members.map(|&(_, member)| member));
                }
            }
        }
        let mut is_listed = vec![false; model.domains.len()];
        variables.retain(|each: &VarId| !std::mem::replace(&mut is_listed[each.index()], true));
        variables
    }
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Self::Bools(all) | Self::Ints(all) | Self::Floats(all) => all.len(),
            Self::Sets(all) => all.len(),
        }
    }
}

impl SetValue {
    pub fn variable(&self) -> Option<SetId> {
        match *self {
            Self::Variable(set) => Some(set),
            Self::Constant(_) => None,
        }
    }
}

/// Appends one block of statistics.
pub fn write_statistics(text: &mut String, statistics: &[(&str, String)]) {
    for (name, value) in statistics {
        writeln!(text, "%%%mzn-stat: {name}={value}").expect("a string takes any text");
    }
    text.push_str("%%%mzn-stat-end\n");
}

/// The text as MiniZinc reads it, in a model or in a statistic.
pub fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

fn write_constant_set(text: &mut String, set: &IntSet) {
    if set.size() <= MAX_LISTED_ELEMENTS {
        write_elements(text, set.values());
    } else {
        write_list(text, set.ranges().iter().copied(), " union ", write_range);
    }
}

fn write_elements(text: &mut String, elements: impl IntoIterator<Item = i64>) {
    text.push('{');
    write_list(text, elements, ",", write_int);
    text.push('}');
}

fn write_list<T>(
    text: &mut String,
    elements: impl IntoIterator<Item = T>,
    separator: &str,
    write: impl Fn(&mut String, T),
) {
    for (position, element) in elements.into_iter().enumerate() {
        if position > 0 {
            text.push_str(separator);
        }
        write(text, element);
    }
}

fn write_range(text: &mut String, (low, high): (i64, i64)) {
    write_list(text, [low, high], "..", write_int);
}

fn write_int(text: &mut String, value: i64) {
    text.push_str(itoa::Buffer::new().format(value));
}
