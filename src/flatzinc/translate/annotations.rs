//! Reads annotations, and decides which of the ignored ones the user should be warned of.

use std::collections::BTreeSet;

use crate::flatzinc::Cause;
use crate::flatzinc::syntax::{Call, Expr};

/// Its name and its arguments.
pub(super) fn as_annotation<'e>(expr: &'e Expr) -> Result<(&'e str, &'e [Expr<'e>]), Cause> {
    match expr {
        Expr::Name(name) => Ok((name, &[])),
        Expr::Call(call) => Ok((&call.name, &call.arguments)),
        _ => Err("expected an annotation".into()),
    }
}

/// The names of the annotations that the solver doesn't follow.
#[derive(Default)]
pub struct Ignored(BTreeSet<String>);

impl Ignored {
    pub fn note_unknown(&mut self, annotations: &[Call]) {
        annotations.iter().for_each(|annotation| self.note(&annotation.name));
    }

    pub fn note(&mut self, name: &str) {
        if !is_routine(name) && !self.0.contains(name) {
            self.0.insert(name.to_owned());
        }
    }

    pub fn into_names(self) -> Vec<String> {
        self.0.iter().map(|name| name.escape_debug().to_string()).collect()
    }
}

pub fn asks_for_domain_propagation(annotations: &[Call]) -> bool {
    annotations
        .iter()
        .any(|annotation| matches!(&*annotation.name, "domain" | "domain_propagation"))
}

/// Output marks, propagation hints, and the compiler's notes to itself.
fn is_routine(name: &str) -> bool {
    let is_listed = matches!(
        name,
        "defines_var"
            | "is_defined_var"
            | "var_is_introduced"
            | "output_var"
            | "output_array"
            | "add_to_output"
            | "no_output"
            | "output"
            | "output_only"
            | "domain"
            | "domain_propagation"
            | "bounds"
            | "boundsD"
            | "boundsR"
            | "boundsZ"
            | "bounds_propagation"
            | "value_propagation"
            | "cache_result"
            | "computed_domain"
            | "constraint_name"
            | "doc_comment"
            | "domain_change_constraint"
            | "empty_annotation"
            | "expression_name"
            | "is_reverse_map"
            | "maybe_partial"
            | "no_cse"
    );
    is_listed || ["mzn_", "ctx_", "promise_"].iter().any(|prefix| name.starts_with(prefix))
}
