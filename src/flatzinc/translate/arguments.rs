//! The arguments of one constraint, read by position and type.

use std::sync::Arc;

use super::annotations::asks_for_domain_propagation;
use super::scope::{Scope, check_value, finite};
use super::symbols::Kind;
use crate::flatzinc::Cause;
use crate::flatzinc::output::SetValue;
use crate::flatzinc::syntax::{ConstraintItem, Expr, quote};
use crate::model::{IntSet, Literal, SetId, VarId};

const MAX_ENCODED_VALUES: u64 = 1_000_000;

/// Positions count from 0, and the predicate table has checked that they exist.
pub struct Arguments<'a> {
    item: &'a ConstraintItem<'a>,
    scope: &'a mut Scope,
}

impl<'a> Arguments<'a> {
    pub fn new(item: &'a ConstraintItem<'a>, scope: &'a mut Scope) -> Self {
        Self { item, scope }
    }

    pub fn on_domains(&self) -> bool {
        asks_for_domain_propagation(&self.item.annotations)
    }

    pub fn domain(&self, variable: VarId) -> &IntSet {
        self.scope.model.domain(variable)
    }

    /// The constraint must determine its value, or solutions would be listed twice.
    pub fn add_variable(&mut self, domain: IntSet) -> VarId {
        self.scope.model.add_variable(domain)
    }

    pub fn int(&mut self, position: usize) -> Result<i64, Cause> {
        self.read(position, |scope, expr| scope.constant(expr, Kind::Int))
    }

    pub fn flag(&mut self, position: usize) -> Result<bool, Cause> {
        self.read(position, |scope, expr| Ok(scope.constant(expr, Kind::Bool)? != 0))
    }

    pub fn ints(&mut self, position: usize) -> Result<Arc<[i64]>, Cause> {
        self.read(position, |scope, expr| scope.constants(expr, Kind::Int))
    }

    /// Constants that variables are compared with.
    pub fn values(&mut self, position: usize) -> Result<Arc<[i64]>, Cause> {
        self.read(position, |scope, expr| {
            let values = scope.constants(expr, Kind::Int)?;
            values.iter().try_for_each(|&value| check_value(value)).map(|()| values)
        })
    }

    /// Refuses a variable that would need a literal for too many of these `values`.
    pub fn check_encodable(&self, variable: VarId, values: &IntSet) -> Result<(), Cause> {
        let domain = self.scope.model.domain(variable);
        let fits = |values: &IntSet| values.size() <= MAX_ENCODED_VALUES;
        if fits(domain) || fits(&domain.intersection(values)) {
            return Ok(());
        }
        let name =
            self.scope.symbols.names().get(&variable).map_or("a variable".into(), |it| quote(it));
        Err(format!("{name} may take more than {MAX_ENCODED_VALUES} of the constraint's values"))
    }

    /// The argument's value, if it is an integer literal.
    pub fn written_int(&self, position: usize) -> Option<i64> {
        match self.item.call.arguments[position] {
            Expr::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn variable(&mut self, position: usize) -> Result<VarId, Cause> {
        self.read(position, |scope, expr| scope.variable(expr, Kind::Int))
    }

    pub fn variables(&mut self, position: usize) -> Result<Arc<[VarId]>, Cause> {
        self.read(position, |scope, expr| scope.variables(expr, Kind::Int))
    }

    pub fn float(&mut self, position: usize) -> Result<f64, Cause> {
        self.read(position, |scope, expr| finite(scope.constant(expr, Kind::Float)?))
    }

    pub fn floats(&mut self, position: usize) -> Result<Vec<f64>, Cause> {
        self.read(position, |scope, expr| {
            scope.constants(expr, Kind::Float)?.iter().map(|&it| finite(it)).collect()
        })
    }

    /// The ordinals of floats that may be infinite.
    pub fn float_bounds(&mut self, position: usize) -> Result<Arc<[i64]>, Cause> {
        self.read(position, |scope, expr| scope.constants(expr, Kind::Float))
    }

    pub fn float_bound(&mut self, position: usize) -> Result<i64, Cause> {
        self.read(position, |scope, expr| scope.constant(expr, Kind::Float))
    }

    pub fn float_set(&mut self, position: usize) -> Result<IntSet, Cause> {
        self.read(position, |scope, expr| scope.float_set(expr))
    }

    pub fn float_variable(&mut self, position: usize) -> Result<VarId, Cause> {
        self.read(position, |scope, expr| scope.variable(expr, Kind::Float))
    }

    pub fn float_variables(&mut self, position: usize) -> Result<Arc<[VarId]>, Cause> {
        self.read(position, |scope, expr| scope.variables(expr, Kind::Float))
    }

    pub fn boolean(&mut self, position: usize) -> Result<VarId, Cause> {
        self.read(position, |scope, expr| scope.variable(expr, Kind::Bool))
    }

    pub fn booleans(&mut self, position: usize) -> Result<Arc<[VarId]>, Cause> {
        self.read(position, |scope, expr| scope.variables(expr, Kind::Bool))
    }

    pub fn literal(&mut self, position: usize) -> Result<Literal, Cause> {
        self.boolean(position).map(Literal::from)
    }

    pub fn literals(&mut self, position: usize) -> Result<Box<[Literal]>, Cause> {
        Ok(self.booleans(position)?.iter().map(|&variable| variable.into()).collect())
    }

    pub fn set(&mut self, position: usize) -> Result<SetId, Cause> {
        self.read(position, |scope, expr| scope.set(expr).map(|set| scope.sets.operand(&set)))
    }

    pub fn sets(&mut self, position: usize) -> Result<Box<[SetId]>, Cause> {
        self.read(position, |scope, expr| {
            Ok(scope.set_array(expr)?.iter().map(|set| scope.sets.operand(set)).collect())
        })
    }

    pub fn is_constant_set(&self, position: usize) -> bool {
        let expr = &self.item.call.arguments[position];
        matches!(expr, Expr::Set(_)) || matches!(self.scope.set(expr), Ok(SetValue::Constant(_)))
    }

    pub fn constant_set(&mut self, position: usize) -> Result<IntSet, Cause> {
        self.read(position, |scope, expr| constant_set(&scope.set(expr)?))
    }

    pub fn constant_sets(&mut self, position: usize) -> Result<Vec<IntSet>, Cause> {
        self.read(position, |scope, expr| scope.set_array(expr)?.iter().map(constant_set).collect())
    }

    fn read<T>(
        &mut self,
        position: usize,
        read: impl FnOnce(&mut Scope, &Expr) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        read(self.scope, &self.item.call.arguments[position])
            .map_err(|cause| format!("argument {}: {cause}", position + 1))
    }
}

fn constant_set(set: &SetValue) -> Result<IntSet, Cause> {
    match set {
        SetValue::Constant(constant) => Ok(IntSet::clone(constant)),
        SetValue::Variable(_) => Err("expected a constant set, found a set variable".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flatzinc::syntax::Call;

    #[test]
    fn an_array_of_constant_sets_is_read_or_refused_by_position() {
        let sets = Expr::Array(vec![Expr::Set(IntSet::range(1, 3)), Expr::Set(IntSet::default())]);
        let call = Call { name: "global".into(), arguments: vec![sets, Expr::Int(1)] };
        let (item, mut scope) = (ConstraintItem { call, annotations: vec![] }, Scope::default());
        let mut arguments = Arguments::new(&item, &mut scope);
        assert_eq!(arguments.constant_sets(0), Ok(vec![IntSet::range(1, 3), IntSet::default()]));
        let refusal = "argument 2: expected an array, found an integer";
        assert_eq!(arguments.constant_sets(1), Err(refusal.into()));
    }
}
