//! The table of predicates: a row for each, and a file for each family of rows.

mod automata;
mod booleans;
mod floats;
mod globals;
mod integers;
mod preferences;
mod restarts;
mod sets;
mod soft;
mod spans;

use hashbrown::HashMap;

use super::arguments::Arguments;
use super::scope::Scope;
use crate::flatzinc::Cause;
use crate::flatzinc::syntax::{ConstraintItem, Expr, quote};
use crate::model::{
    Condition, Constraint, FloatConstraint, FloatTest, Guard, Literal, RestartHook,
};

const FAMILIES: &[&[Row]] = &[
    automata::ROWS,
    booleans::ROWS,
    floats::ROWS,
    globals::ROWS,
    integers::ROWS,
    preferences::ROWS,
    restarts::ROWS,
    sets::ROWS,
    soft::ROWS,
    spans::ROWS,
];

type Reader<T> = fn(&mut Arguments) -> Result<T, Cause>;

/// A predicate's name, its number of arguments, and the function that reads them.
enum Row {
    /// Comes in this one form.
    Constraint(&'static str, usize, Reader<Constraint>),
    /// Comes in this one form, and stands for several constraints.
    Several(&'static str, usize, Reader<Vec<Constraint>>),
    /// Also comes as `_reif` and `_imp`, with a Boolean after its own arguments.
    Condition(&'static str, usize, Reader<Condition>),
    /// A condition that is reified under its own name too, as in `bool_and(a, b, result)`.
    Connective(&'static str, usize, Reader<Condition>),
    /// A condition on floats.
    FloatTest(&'static str, usize, Reader<FloatTest>),
    /// An `on_restart` function, which is an instruction to the search and not a constraint.
    Hook(&'static str, usize, Reader<RestartHook>),
}

/// One way to call a predicate.
#[derive(Clone, Copy)]
enum Form {
    Constraint(Reader<Constraint>),
    Several(Reader<Vec<Constraint>>),
    Holds(Reader<Condition>),
    Reified(Reader<Condition>),
    HalfReified(Reader<Condition>),
    /// With the guard that its last argument makes, if it has one.
    FloatTest(Reader<FloatTest>, Option<fn(Literal) -> Guard>),
    Hook(Reader<RestartHook>),
    Assumptions,
}

/// The forms of each name, with their numbers of arguments.
pub struct Predicates(HashMap<String, Vec<(usize, Form)>>);

impl Default for Predicates {
    fn default() -> Self {
        let mut table: HashMap<_, Vec<_>> = HashMap::new();
        let mut add = |name: &str, suffix: &str, arity, form| {
            table.entry([name, suffix].concat()).or_default().push((arity, form));
        };
        for row in FAMILIES.iter().copied().flatten() {
            match *row {
                Row::Constraint(name, arity, read) => add(name, "", arity, Form::Constraint(read)),
                Row::Several(name, arity, read) => add(name, "", arity, Form::Several(read)),
                Row::Hook(name, arity, read) => add(name, "", arity, Form::Hook(read)),
                Row::FloatTest(name, arity, read) => {
                    add(name, "", arity, Form::FloatTest(read, None));
                    add(name, "_reif", arity + 1, Form::FloatTest(read, Some(Guard::Iff)));
                    add(name, "_imp", arity + 1, Form::FloatTest(read, Some(Guard::If)));
                }
                Row::Condition(name, arity, read) | Row::Connective(name, arity, read) => {
                    add(name, "", arity, Form::Holds(read));
                    add(name, "_reif", arity + 1, Form::Reified(read));
                    add(name, "_imp", arity + 1, Form::HalfReified(read));
                }
            }
            if let Row::Connective(name, arity, read) = *row {
                add(name, "", arity + 1, Form::Reified(read));
            }
        }
        add("fzn_assume", "", 1, Form::Assumptions);
        Self(table)
    }
}

impl Predicates {
    /// Adds the item to the scope's model.
    pub fn read(&self, item: &ConstraintItem, scope: &mut Scope) -> Result<(), Cause> {
        let (name, arity) = (&*item.call.name, item.call.arguments.len());
        let forms = self.0.get(name).ok_or_else(|| unknown(name))?;
        let Some(&(_, form)) = forms.iter().find(|&&(expected, _)| expected == arity) else {
            let expected: Vec<_> = forms.iter().map(|(arity, _)| arity.to_string()).collect();
            return Err(format!("`{name}` takes {} arguments, not {arity}", expected.join(" or ")));
        };
        form.read(item, scope).map_err(|cause| format!("`{name}`: {cause}"))
    }
}

impl Form {
    fn read(self, item: &ConstraintItem, scope: &mut Scope) -> Result<(), Cause> {
        let args = &mut Arguments::new(item, scope);
        let last = item.call.arguments.len() - 1;
        let is_enforced = matches!(item.call.arguments[last], Expr::Bool(true));
        let constraint = match self {
            Self::Hook(read) => return read(args).map(|hook| scope.model.search.hooks.push(hook)),
            Self::Assumptions => return args.booleans(0).map(|all| scope.assume(&all)),
            Self::Several(read) => {
                return read(args).map(|all| scope.model.constraints.extend(all));
            }
            Self::Constraint(read) => read(args)?,
            Self::FloatTest(read, guard) => {
                let guard = match guard {
                    Some(guard) if !is_enforced => guard(args.literal(last)?),
                    _ => Guard::Always,
                };
                FloatConstraint::Test(guard, read(args)?).into()
            }
            Self::Holds(read) => Constraint::Holds(read(args)?),
            Self::Reified(read) | Self::HalfReified(read) if is_enforced => {
                Constraint::Holds(read(args)?)
            }
            Self::Reified(read) => Constraint::Equivalent(args.literal(last)?, read(args)?),
            Self::HalfReified(read) => Constraint::Implies(args.literal(last)?, read(args)?),
        };
        scope.model.constraints.push(constraint);
        Ok(())
    }
}

fn unknown(name: &str) -> Cause {
    format!("unknown predicate {}; was the model compiled for another solver?", quote(name))
}
