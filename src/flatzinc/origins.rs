//! What a FlatZinc file tells of the model that it was compiled from.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use crate::model::{IntSet, VarId};

#[derive(Debug, Default)]
pub struct Origins {
    /// For each constraint of the file: the model's constraints that were made from it, and its
    /// origin. Those that made none are left out.
    pub constraints: Vec<(Range<usize>, Origin)>,
    /// The variables that the file declares, as opposed to its constants.
    pub variables: HashSet<VarId>,
    /// Those of them that the compiler has made up.
    pub introduced: HashSet<VarId>,
    pub booleans: HashSet<VarId>,
    /// The user's variables and arrays, as far as their names are known. They may overlap.
    pub declared: Vec<Declared>,
    pub links: Vec<Link>,
    /// The names of the values of each enum, and of each named set of such values.
    pub enums: HashMap<String, BTreeMap<i64, String>>,
}

/// Where one constraint of the file comes from. Any of it may be unknown.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The number of the user's `constraint` item, if the model was prepared for explaining.
    pub item: Option<usize>,
    /// As in `constraint :: "name"`.
    pub name: Option<String>,
    /// The name that the user gave to an expression within the item.
    pub expression_name: Option<String>,
    /// The file's name, and the line and column of the item.
    pub place: Option<(String, u32, u32)>,
    /// The variable whose declaration it is part of.
    pub declaration: Option<String>,
    /// The loop variables with their values, from the outside in.
    pub bindings: Vec<(String, String)>,
    pub defines: Option<VarId>,
    /// If the constraint only states part of a variable's domain: the variable, and the values that
    /// it allows. FlatZinc can't declare a domain that is open on one side, or a float's gaps, so
    /// the compiler writes those as constraints.
    pub domain: Option<(VarId, IntSet)>,
}

/// A variable or an array of the user's.
#[derive(Debug)]
pub struct Declared {
    pub name: String,
    /// The name that its type may have among the enums.
    pub type_name: String,
    pub entries: Vec<Entry>,
}

#[derive(Debug)]
pub struct Entry {
    /// Such as `[Fay,Mon]`. A lone variable has none.
    pub indices: String,
    pub variable: VarId,
    /// The compiler's name for it before any constraint could merge it with another, if known.
    pub first_name: Option<String>,
}

/// In a model that was prepared for explaining, a `constraint` item uses its own copy of a
/// variable. This says that the copy has to equal the original.
#[derive(Debug)]
pub struct Link {
    pub copy: VarId,
    pub original: VarId,
    pub origin: Origin,
}
