//! The model so far, and the reading of an expression as an operand of a given type.

use std::rc::Rc;
use std::sync::Arc;

use hashbrown::HashMap;

use super::sets::SetPool;
use super::symbols::{Array, Kind, Symbols, Value};
use crate::flatzinc::output::SetValue;
use crate::flatzinc::syntax::{Expr, quote, written_float, written_float_set};
use crate::flatzinc::{Cause, ReadError};
use crate::model::{Condition, Constraint, IntSet, Model, VarId};
use crate::real::{from_ordinal, to_ordinal};

pub const VALUE_RANGE: &str = "values must lie within ±(2^63 - 2)";

#[derive(Default)]
pub struct Scope {
    /// Its sets are in `sets` until [`Scope::create_set_members`].
    pub model: Model,
    pub sets: SetPool,
    pub symbols: Symbols,
    /// The constraints that `assume` has made, each with its Boolean.
    pub assumptions: Option<Vec<(usize, VarId)>>,
    constants: HashMap<i64, VarId>,
    /// By ordinal.
    float_constants: HashMap<i64, VarId>,
}

impl Scope {
    /// The one variable that stands for a constant.
    pub fn constant_variable(&mut self, value: i64) -> Result<VarId, Cause> {
        check_value(value)?;
        let create = || self.model.add_variable(IntSet::single(value));
        Ok(*self.constants.entry(value).or_insert_with(create))
    }

    fn constant_of_kind(&mut self, kind: Kind, value: i64) -> Result<VarId, Cause> {
        if kind != Kind::Float {
            return self.constant_variable(value);
        }
        finite(value)?;
        let create = || self.model.add_float(IntSet::single(value));
        Ok(*self.float_constants.entry(value).or_insert_with(create))
    }

    /// An assumption is a constraint like any other, until there turns out to be no solution.
    pub fn assume(&mut self, booleans: &[VarId]) {
        let assumptions = self.assumptions.get_or_insert_default();
        for &boolean in booleans {
            assumptions.push((self.model.constraints.len(), boolean));
            self.model.constraints.push(Constraint::Holds(Condition::All([boolean.into()].into())));
        }
    }

    /// Gives each set its member variables. Call this after the last constraint, since only then is
    /// it known which elements each set needs.
    pub fn create_set_members(&mut self) -> Result<(), ReadError> {
        std::mem::take(&mut self.sets).create_members(&mut self.model)
    }

    /// The value of a name, of an array's entry, or of a literal other than an array.
    pub fn value(&self, expr: &Expr) -> Result<Value, Cause> {
        let named = |name: &str| {
            self.symbols.get(name).ok_or_else(|| format!("{} is not declared", quote(name)))
        };
        match expr {
            Expr::Name(name) => named(name).cloned(),
            &Expr::Int(value) => Ok(Value::Constant(Kind::Int, value)),
            &Expr::Bool(value) => Ok(Value::Constant(Kind::Bool, value.into())),
            Expr::Set(set) => Ok(Value::Set(SetValue::Constant(Arc::new(set.clone())))),
            &Expr::Float(value) => Ok(Value::Constant(Kind::Float, to_ordinal(value))),
            Expr::FloatSet(set) => Ok(Value::FloatSet(Rc::new(set.clone()))),
            &Expr::Entry(name, index) => {
                let position = usize::try_from(index).ok().and_then(|index| index.checked_sub(1));
                match (named(name)?, position) {
                    (Value::Array(array), Some(position)) => array.get(position),
                    _ => None,
                }
                .ok_or_else(|| format!("{} has no entry {index}", quote(name)))
            }
            Expr::Array(_) => Err("an array is not expected here".into()),
            Expr::String(_) => Err("a string is not expected here".into()),
            Expr::Call(call) => {
                Err(format!("a call of {} is not expected here", quote(&call.name)))
            }
        }
    }

    /// For the places that take Booleans and numbers alike, alone or in an array.
    pub fn kind_of(&self, expr: &Expr) -> Kind {
        let first = match expr {
            // Among floats, a whole one may be written as an integer.
            Expr::Array(elements) => {
                let telling = elements.iter().find(|it| !matches!(it, Expr::Int(_)));
                telling.and_then(|it| self.value(it).ok())
            }
            _ => match self.value(expr) {
                Ok(Value::Array(array)) => array.get(0),
                other => other.ok(),
            },
        };
        match first {
            Some(Value::Constant(kind, _) | Value::Variable(kind, _)) => kind,
            _ => Kind::Int,
        }
    }

    /// For the places that take Booleans and integers, but no floats.
    pub fn discrete_kind_of(&self, expr: &Expr) -> Kind {
        if self.kind_of(expr) == Kind::Bool { Kind::Bool } else { Kind::Int }
    }

    pub fn constant(&self, expr: &Expr, kind: Kind) -> Result<i64, Cause> {
        self.as_constant(self.value(expr)?, kind)
    }

    pub fn variable(&mut self, expr: &Expr, kind: Kind) -> Result<VarId, Cause> {
        self.as_variable(self.value(expr)?, kind)
    }

    pub fn set(&self, expr: &Expr) -> Result<SetValue, Cause> {
        as_set(self.value(expr)?)
    }

    /// The ordinals of a set of floats. One of integers stands for the ranges between its ends.
    pub fn float_set(&self, expr: &Expr) -> Result<IntSet, Cause> {
        match self.value(expr)? {
            Value::FloatSet(set) => Ok(IntSet::clone(&set)),
            Value::Set(SetValue::Constant(set)) => {
                let ranges =
                    set.ranges().iter().map(|it| (written_float(it.0), written_float(it.1)));
                Ok(written_float_set(ranges))
            }
            other => Err(mismatch("a set of floats", &other)),
        }
    }

    /// All uses of a named array share its allocation.
    pub fn constants(&self, expr: &Expr, kind: Kind) -> Result<Arc<[i64]>, Cause> {
        if let Expr::Array(elements) = expr {
            return try_map(elements.iter(), |element| self.constant(element, kind));
        }
        match &*self.named_array(expr)? {
            Array::Constants { kind: found, values, .. } if *found == kind => Ok(values.clone()),
            other => try_map(entries(other), |entry| self.as_constant(entry, kind)),
        }
    }

    /// All uses of a named array share its allocation.
    pub fn variables(&mut self, expr: &Expr, kind: Kind) -> Result<Arc<[VarId]>, Cause> {
        if let Expr::Array(elements) = expr {
            return try_map(elements.iter(), |element| self.variable(element, kind));
        }
        match &*self.named_array(expr)? {
            Array::Variables(found, variables) if *found == kind => Ok(variables.clone()),
            Array::Constants { kind: found, values, variables } if *found == kind => {
                if let Some(made) = variables.get() {
                    return Ok(made.clone());
                }
                let made = try_map(values.iter(), |&value| self.constant_of_kind(kind, value))?;
                Ok(variables.get_or_init(|| made).clone())
            }
            other => try_map(entries(other), |entry| self.as_variable(entry, kind)),
        }
    }

    pub fn set_array(&self, expr: &Expr) -> Result<Arc<[SetValue]>, Cause> {
        if let Expr::Array(elements) = expr {
            return try_map(elements.iter(), |element| self.set(element));
        }
        match &*self.named_array(expr)? {
            Array::Sets(sets) => Ok(sets.clone()),
            other => try_map(entries(other), as_set),
        }
    }

    fn named_array(&self, expr: &Expr) -> Result<Rc<Array>, Cause> {
        match self.value(expr)? {
            Value::Array(array) => Ok(array),
            other => Err(mismatch("an array", &other)),
        }
    }

    fn as_constant(&self, value: Value, kind: Kind) -> Result<i64, Cause> {
        match value {
            Value::Constant(found, constant) if found == kind => Some(constant),
            Value::Constant(Kind::Int, constant) if kind == Kind::Float => {
                Some(to_ordinal(written_float(constant)))
            }
            Value::Variable(found, variable) if found == kind => {
                self.model.domain(variable).fixed()
            }
            _ => None,
        }
        .ok_or_else(|| mismatch(&format!("{} constant", describe(kind)), &value))
    }

    pub fn as_variable(&mut self, value: Value, kind: Kind) -> Result<VarId, Cause> {
        match value {
            Value::Variable(found, variable) if found == kind => Ok(variable),
            Value::Constant(found, _)
                if found == kind || (found, kind) == (Kind::Int, Kind::Float) =>
            {
                self.constant_of_kind(kind, self.as_constant(value, kind)?)
            }
            other => Err(mismatch(describe(kind), &other)),
        }
    }
}

pub fn check_value(value: i64) -> Result<(), Cause> {
    if value <= IntSet::NO_LOWER || value == IntSet::NO_UPPER {
        return Err(format!("{value} is out of range: {VALUE_RANGE}"));
    }
    Ok(())
}

/// The float that has this ordinal.
pub fn finite(ordinal: i64) -> Result<f64, Cause> {
    Some(from_ordinal(ordinal)).filter(|it| it.is_finite()).ok_or("a float must be finite".into())
}

/// The two extreme integers mean "no bound", so neither can be a value by itself.
pub fn is_out_of_range(values: &IntSet) -> bool {
    matches!(values.ranges(), [(_, IntSet::NO_LOWER), ..] | [.., (IntSet::NO_UPPER, _)])
}

/// Collects with one exact allocation, where `collect` on results would grow step by step.
fn try_map<T, U, C: From<Vec<U>>>(
    elements: impl ExactSizeIterator<Item = T>,
    mut convert: impl FnMut(T) -> Result<U, Cause>,
) -> Result<C, Cause> {
    let mut converted = Vec::with_capacity(elements.len());
    for element in elements {
        converted.push(convert(element)?);
    }
    Ok(converted.into())
}

fn entries(array: &Array) -> impl ExactSizeIterator<Item = Value> {
    (0..array.len()).map(|position| array.get(position).expect("the position is in range"))
}

fn as_set(value: Value) -> Result<SetValue, Cause> {
    match value {
        Value::Set(set) => Ok(set),
        other => Err(mismatch("a set", &other)),
    }
}

fn describe(kind: Kind) -> &'static str {
    match kind {
        Kind::Bool => "a Boolean",
        Kind::Int => "an integer",
        Kind::Float => "a float",
    }
}

fn mismatch(expected: &str, found: &Value) -> Cause {
    let found = match found {
        Value::Constant(kind, _) => describe(*kind).into(),
        Value::Variable(kind, _) => format!("{} variable", describe(*kind)),
        Value::Set(_) => "a set".into(),
        Value::Array(_) => "an array".into(),
        Value::FloatSet(_) => "a set of floats".into(),
    };
    format!("expected {expected}, found {found}")
}
