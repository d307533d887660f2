//! Parses any statement, with the `flatzinc` crate's parsers on its respelling.

use flatzinc::constraints::constraint_item;
use flatzinc::expressions::{annotations, expr};
use flatzinc::primitive_literals::var_par_identifier;
use flatzinc::solve_items::solve_item;
use flatzinc::{Annotation, Goal, OptimizationType};

use super::SyntaxError;
use super::respell::{Parsed, Respelling};
use crate::flatzinc::syntax::{
    BaseType, Call, ConstraintItem, Declaration, Expr, Item, Method, Name, SolveItem, Type,
    array_length,
};
use crate::model::IntSet;

pub fn item(statement: &str) -> Result<Item<'_>, SyntaxError> {
    parse(statement, |parser| {
        if parser.rest.starts_with("constraint ") {
            parser.constraint().map(Item::Constraint)
        } else if parser.rest.starts_with("solve ") {
            parser.solve().map(Item::Solve)
        } else {
            parser.declaration().map(Item::Declaration)
        }
    })
}

/// `name = value`, as in a printed solution.
pub fn assignment(statement: &str) -> Result<(Name<'_>, Expr<'_>), SyntaxError> {
    parse(statement, |parser| {
        let name = parser.name()?;
        parser.expect("=")?;
        let value = parser.expr()?;
        parser.expect(";").map(|()| (name, value))
    })
}

fn parse<'a, T>(
    statement: &'a str,
    rule: impl FnOnce(&mut Parser<'_, 'a>) -> Option<T>,
) -> Result<T, SyntaxError> {
    let respelling = Respelling::of(statement)?;
    let mut parser = Parser { respelling: &respelling, rest: &respelling.text };
    rule(&mut parser).ok_or_else(|| respelling.error(parser.rest.len()))
}

/// When a rule fails, it leaves `rest` at the mistake, which gives the error its position.
struct Parser<'t, 'a> {
    respelling: &'t Respelling<'a>,
    rest: &'t str,
}

impl<'t, 'a> Parser<'t, 'a> {
    fn constraint(&mut self) -> Option<ConstraintItem<'a>> {
        self.run(constraint_item, |respelling, item| {
            let arguments = item.exprs.into_iter().map(|argument| respelling.expr(argument));
            let arguments = arguments.collect::<Option<_>>()?;
            let call = Call { name: respelling.name(&item.id)?, arguments };
            Some(ConstraintItem { call, annotations: calls(respelling, item.annos)? })
        })
    }

    fn solve(&mut self) -> Option<SolveItem<'a>> {
        self.run(solve_item, |respelling, item| {
            let optimise = |direction, objective| {
                respelling.expr(objective).map(match direction {
                    OptimizationType::Minimize => Method::Minimize,
                    OptimizationType::Maximize => Method::Maximize,
                })
            };
            let method = match item.goal {
                Goal::Satisfy => Method::Satisfy,
                Goal::OptimizeBool(direction, objective) => optimise(direction, objective.into())?,
                Goal::OptimizeInt(direction, objective) => optimise(direction, objective.into())?,
                Goal::OptimizeFloat(..) | Goal::OptimizeSet(..) => return None,
            };
            Some(SolveItem { method, annotations: calls(respelling, item.annotations)? })
        })
    }

    /// Put together from its parts, as the crate's own rule lacks several legal types.
    fn declaration(&mut self) -> Option<Declaration<'a>> {
        let declared_type = self.declared_type()?;
        self.expect(":")?;
        let name = self.name()?;
        let annotations = self.run(annotations, calls)?;
        let value = if self.accept("=") { Some(self.expr()?) } else { None };
        self.expect(";")?;
        Some(Declaration { name, declared_type, annotations, value })
    }

    fn declared_type(&mut self) -> Option<Type> {
        let mut length = None;
        if self.accept("array [") {
            length =
                Some(self.run(expr, |respelling, indices| match respelling.expr(indices)? {
                    Expr::Set(indices) => array_length(&indices),
                    _ => None,
                })?);
            self.expect("]of ")?;
        }
        let is_variable = self.accept("var ");
        let base = match (self.accept("set of "), self.scalar_type()?) {
            (true, BaseType::Int(universe)) => BaseType::Set(universe),
            (true, BaseType::Float(_)) => BaseType::FloatSet,
            (true, BaseType::Bool) => return None,
            (_, scalar) => scalar,
        };
        Some(Type { length, is_variable, base })
    }

    fn scalar_type(&mut self) -> Option<BaseType> {
        if self.accept("bool ") {
            Some(BaseType::Bool)
        } else if self.accept("int ") {
            Some(BaseType::Int(IntSet::unbounded()))
        } else if self.accept("float ") {
            Some(BaseType::any_float())
        } else {
            self.run(expr, |respelling, domain| match respelling.expr(domain)? {
                Expr::Set(domain) => Some(BaseType::Int(domain)),
                Expr::FloatSet(domain) => Some(BaseType::Float(domain)),
                _ => None,
            })
        }
    }

    fn name(&mut self) -> Option<Name<'a>> {
        self.run(var_par_identifier, |respelling, stand_in| respelling.name(&stand_in))
    }

    fn expr(&mut self) -> Option<Expr<'a>> {
        self.run(expr, Respelling::expr)
    }

    /// Runs one of the crate's parsers, and replaces the stand-in names in its result by what they
    /// stand for.
    fn run<T, U>(
        &mut self,
        parser: impl FnOnce(&mut &'t str) -> Parsed<'t, T>,
        restore: impl FnOnce(&Respelling<'a>, T) -> Option<U>,
    ) -> Option<U> {
        let start = self.rest;
        let restored = restore(self.respelling, parser(&mut self.rest).ok()?);
        if restored.is_none() {
            self.rest = start;
        }
        restored
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest)
    }

    fn accept(&mut self, text: &str) -> bool {
        self.expect(text).is_some()
    }
}

fn calls<'a>(respelling: &Respelling<'a>, annotations: Vec<Annotation>) -> Option<Vec<Call<'a>>> {
    let call = |annotation: Annotation| match respelling.restore(&annotation.id)? {
        // A bare string names its item.
        name @ Expr::String(_) => {
            Some(Call { name: "expression_name".into(), arguments: vec![name] })
        }
        other => other.into_call().filter(|_| annotation.expressions.is_empty()),
    };
    annotations.into_iter().map(call).collect()
}
