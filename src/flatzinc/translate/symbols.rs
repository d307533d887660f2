//! Declared names, and what they stand for.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::flatzinc::output::SetValue;
use crate::model::{IntSet, VarId};

/// The types that the model holds as plain variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    Int,
    /// Its values are ordinals.
    Float,
}

#[derive(Clone, Debug)]
pub enum Value {
    Constant(Kind, i64),
    Variable(Kind, VarId),
    Set(SetValue),
    Array(Rc<Array>),
    /// By its ordinals. An array of these has no use, and stands as the empty set.
    FloatSet(Rc<IntSet>),
}

#[derive(Debug)]
pub enum Array {
    /// An array of constants. Most are only coefficients, so variables are made for them only if
    /// they are used as operands.
    Constants {
        kind: Kind,
        values: Arc<[i64]>,
        variables: OnceCell<Arc<[VarId]>>,
    },
    Variables(Kind, Arc<[VarId]>),
    Sets(Arc<[SetValue]>),
}

impl Array {
    pub fn len(&self) -> usize {
        match self {
            Self::Constants { values, .. } => values.len(),
            Self::Variables(_, variables) => variables.len(),
            Self::Sets(sets) => sets.len(),
        }
    }

    pub fn get(&self, position: usize) -> Option<Value> {
        Some(match self {
            Self::Constants { kind, values, .. } => Value::Constant(*kind, *values.get(position)?),
            Self::Variables(kind, variables) => Value::Variable(*kind, *variables.get(position)?),
            Self::Sets(sets) => Value::Set(sets.get(position)?.clone()),
        })
    }
}

/// Nearly every name in a large file is `X_INTRODUCED_<n>_`. Those are found by their number,
/// which spares the hashing and keeps neighbours close in memory.
#[derive(Default)]
pub struct Symbols {
    numbered: Vec<Option<Value>>,
    named: HashMap<Box<str>, Value>,
    /// The names that were given to a variable which had one already.
    aliases: HashSet<Box<str>>,
    count: usize,
}

impl Symbols {
    pub fn get(&self, name: &str) -> Option<&Value> {
        let name = unquoted(name);
        let numbered = number(name).and_then(|number| self.numbered.get(number)?.as_ref());
        numbered.or_else(|| self.named.get(name))
    }

    /// Returns false, and changes nothing, if the name is taken.
    pub fn insert(&mut self, name: &str, value: Value) -> bool {
        /// Keeps the numbered table in proportion to the number of names.
        const SLOTS_PER_NAME: usize = 16;
        const SPARE_SLOTS: usize = 1 << 16;

        if self.get(name).is_some() {
            return false;
        }
        let name = unquoted(name);
        self.count += 1;
        match number(name).filter(|&number| number < SPARE_SLOTS + SLOTS_PER_NAME * self.count) {
            Some(number) => {
                self.numbered.resize(self.numbered.len().max(number + 1), None);
                self.numbered[number] = Some(value);
            }
            None => drop(self.named.insert(name.into(), value)),
        }
        true
    }

    pub fn note_alias(&mut self, name: &str) {
        self.aliases.insert(unquoted(name).into());
    }

    /// The name that each variable was declared with. This is slow, and meant for messages.
    pub fn names(&self) -> HashMap<VarId, String> {
        let numbered = self.numbered.iter().enumerate();
        let numbered = numbered
            .filter_map(|(number, it)| Some((format!("X_INTRODUCED_{number}_"), it.as_ref()?)));
        let named = self.named.iter().map(|(name, value)| (name.to_string(), value));
        let (mut names, mut arrays) = (HashMap::new(), Vec::new());
        for (name, value) in numbered.chain(named) {
            match value {
                Value::Variable(_, it) if !self.aliases.contains(&*name) => {
                    _ = names.insert(*it, name)
                }
                Value::Array(array) => arrays.push((name, array)),
                _ => {}
            }
        }
        // Older FlatZinc declares variables as the entries of an array.
        arrays.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        for (name, array) in arrays {
            let Array::Variables(_, variables) = &**array else { continue };
            for (&variable, index) in variables.iter().zip(1..) {
                names.entry(variable).or_insert_with(|| format!("{name}[{index}]"));
            }
        }
        names
    }
}

/// `'x'` and `x` are the same name.
pub fn unquoted(name: &str) -> &str {
    name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(name)
}

fn number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("X_INTRODUCED_")?.strip_suffix('_')?;
    // A number with leading zeros is a different name, and must not share the slot.
    let is_canonical = matches!(digits.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
    digits.parse().ok().filter(|_| is_canonical)
}
