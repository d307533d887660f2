//! Tracing constraints back to the user's model, by the names and paths that the compiler leaves,
//! and by the notes in a model that was prepared for explaining.

use super::paths::origin_along;
use super::scope::Scope;
use super::symbols::{Kind, Value};
use crate::flatzinc::output::{Output, Values};
use crate::flatzinc::syntax::{Call, ConstraintItem, Declaration, Expr, quote};
use crate::flatzinc::{Cause, Declared, Entry, Link, Origin, Origins};
use crate::model::{Constraint, FloatConstraint, FloatTest, IntSet, VarId};

/// Between the entries of a list in a note, which is one string.
const SEPARATOR: &str = ";;";

#[derive(Default)]
pub struct Tracer {
    origins: Origins,
    /// The lone variables that have a name of the user's, printed or not.
    named: Vec<Declared>,
    /// How many of the model's constraints have been traced.
    constraints: usize,
}

impl Tracer {
    /// Records a declaration. Call this after its name has been added to the scope.
    pub fn note_declaration(&mut self, declaration: &Declaration, scope: &Scope) {
        let Declaration { name, annotations, value: None, .. } = declaration else { return };
        let Some(&Value::Variable(kind, variable)) = scope.symbols.get(name) else { return };
        self.origins.variables.insert(variable);
        self.origins.booleans.extend((kind == Kind::Bool).then_some(variable));
        if annotations.iter().any(|it| it.name == "var_is_introduced") {
            self.origins.introduced.insert(variable);
        } else if !is_made_up(name) {
            self.named.push(declared(name, [(String::new(), variable)]));
        }
    }

    /// Records where a constraint comes from. Call this after it has been added to the model.
    pub fn note_constraint(&mut self, item: &ConstraintItem, scope: &Scope) {
        let made = self.constraints..scope.model.constraints.len();
        self.constraints = made.end;
        if !made.is_empty() && item.call.name != "fzn_assume" {
            let mut origin = origin(item, scope);
            if let Origin { place: None, name: None, expression_name: None, .. } = origin {
                origin.domain = part_of_domain(item, scope);
            }
            self.origins.constraints.push((made, origin));
        }
    }

    /// If the item is one of the `lazuli_note_` calls that a prepared model carries, records it and
    /// returns true. Such an item isn't a constraint.
    pub fn take_note(&mut self, item: &ConstraintItem, scope: &mut Scope) -> Result<bool, Cause> {
        let Some(note) = item.call.name.strip_prefix("lazuli_note_") else { return Ok(false) };
        let (subject, kind) = match note.rsplit_once('_') {
            Some((subject, "bool")) => (subject, Kind::Bool),
            Some((subject, "float")) => (subject, Kind::Float),
            _ => (note, Kind::Int),
        };
        let texts = item.annotations.iter().find(|it| it.name == "lazuli_texts").map(strings);
        match (subject, &item.call.arguments[..], &texts.unwrap_or_default()[..]) {
            ("copy", [copy, original], _) => {
                let (copy, original) =
                    (scope.variable(copy, kind)?, scope.variable(original, kind)?);
                self.origins.links.push(Link { copy, original, origin: origin(item, scope) });
            }
            ("names", [variables], &[name, type_name, indices, first_names]) => {
                let variables = scope.variables(variables, kind)?;
                let entries =
                    indices.split(SEPARATOR).map(String::from).zip(variables.iter().copied());
                let mut declared =
                    Declared { type_name: type_name.into(), ..declared(name, entries) };
                for (entry, first_name) in
                    declared.entries.iter_mut().zip(first_names.split(SEPARATOR))
                {
                    entry.first_name = Some(first_name.into());
                }
                self.origins.declared.push(declared);
            }
            ("values", [_, values], &[name, _, value_names, _]) => {
                let values = scope.constants(values, Kind::Int)?;
                let named =
                    values.iter().copied().zip(value_names.split(SEPARATOR).map(String::from));
                self.origins.enums.insert(name.into(), named.collect());
            }
            _ => return Err(format!("{} has the wrong arguments", quote(&item.call.name))),
        }
        Ok(true)
    }

    pub fn finish(mut self, output: &Output) -> Origins {
        for item in output.items.iter().filter(|it| !is_made_up(&it.name)) {
            let (Values::Bools(variables) | Values::Ints(variables) | Values::Floats(variables)) =
                &item.values
            else {
                continue;
            };
            let indices =
                (0..).map(|position| item.entry_name(position).split_off(item.name.len()));
            let entries = variables.iter().zip(indices).map(|(&it, indices)| (indices, it));
            self.origins.declared.push(declared(&item.name, entries));
        }
        self.origins.declared.append(&mut self.named);
        self.origins
    }
}

fn is_made_up(name: &str) -> bool {
    name.starts_with("X_INTRODUCED_")
}

fn declared(name: &str, entries: impl IntoIterator<Item = (String, VarId)>) -> Declared {
    let entry = |(indices, variable)| Entry { indices, variable, first_name: None };
    Declared {
        name: name.into(),
        type_name: String::new(),
        entries: entries.into_iter().map(entry).collect(),
    }
}

fn origin(item: &ConstraintItem, scope: &Scope) -> Origin {
    // An annotation may have the compiler's prefix.
    let called =
        |name| item.annotations.iter().find(|it| it.name.trim_start_matches("mzn_") == name);
    let text = |name| called(name).and_then(|it| strings(it).pop());
    let defines = called("defines_var").and_then(|it| match scope.value(it.arguments.first()?) {
        Ok(Value::Variable(_, variable)) => Some(variable),
        _ => None,
    });
    Origin {
        name: text("constraint_name").map(String::from),
        expression_name: text("expression_name").map(String::from),
        defines,
        ..text("path").and_then(origin_along).unwrap_or_default()
    }
}

/// If the latest constraint has one of the shapes in which the compiler writes part of a domain,
/// returns the variable and the values that it allows.
fn part_of_domain(item: &ConstraintItem, scope: &Scope) -> Option<(VarId, IntSet)> {
    let (name, model) = (&item.call.name[..], &scope.model);
    if let ("float_dom" | "lazuli_float_dom", Some(Constraint::Float(constraint))) =
        (name, model.constraints.last())
        && let FloatConstraint::Test(_, FloatTest::In(variable, values)) = &**constraint
    {
        return Some((*variable, values.clone()));
    }
    let ([left, right], "int_le" | "float_le") = (&item.call.arguments[..], name) else {
        return None;
    };
    let (variable, values) = match (scope.value(left).ok()?, scope.value(right).ok()?) {
        (Value::Variable(kind, variable), Value::Constant(same, most)) if same == kind => {
            (variable, IntSet::range(IntSet::NO_LOWER, most))
        }
        (Value::Constant(same, least), Value::Variable(kind, variable)) if same == kind => {
            (variable, IntSet::range(least, IntSet::NO_UPPER))
        }
        _ => return None,
    };
    (*model.domain(variable) == model.all_values(variable)).then_some((variable, values))
}

fn strings<'a>(annotation: &'a Call) -> Vec<&'a str> {
    let string = |argument: &'a Expr| match argument {
        Expr::String(text) => Some(&**text),
        _ => None,
    };
    annotation.arguments.iter().filter_map(string).collect()
}
