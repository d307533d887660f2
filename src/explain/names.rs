//! The user's words for variables, values and bounds.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::flatzinc::{Declared, Entry, Origins};
use crate::model::{IntSet, Model, Number, VarId};

/// A domain with more gaps has them all blamed at once.
const MOST_GAPS: usize = 20;

pub struct Names<'a> {
    origins: &'a Origins,
    /// The first mention of each variable.
    entries: HashMap<VarId, (&'a Declared, &'a Entry)>,
}

impl<'a> Names<'a> {
    pub fn new(origins: &'a Origins) -> Self {
        let mut entries = HashMap::new();
        for declared in &origins.declared {
            for entry in
                declared.entries.iter().filter(|it| origins.variables.contains(&it.variable))
            {
                entries.entry(entry.variable).or_insert((declared, entry));
            }
        }
        Self { origins, entries }
    }

    pub fn of(&self, variable: VarId) -> Option<String> {
        self.entries.get(&variable).map(|(declared, entry)| declared.name.clone() + &entry.indices)
    }

    /// The variables that are named after this declaration, and not after an earlier one.
    pub fn own_variables(&self, declared: &Declared) -> Vec<VarId> {
        let is_own = |entry: &&Entry| {
            self.entries.get(&entry.variable).is_some_and(|first| std::ptr::eq(first.1, *entry))
        };
        declared.entries.iter().filter(is_own).map(|entry| entry.variable).collect()
    }

    /// Equations between variables that the compiler has made one, which nothing can part again.
    pub fn mergers(&self) -> Vec<(VarId, String)> {
        let mut mergers = Vec::new();
        for declared in &self.origins.declared {
            for entry @ Entry { variable, indices, .. } in &declared.entries {
                if let Some((first, name)) = self.entries.get(variable).zip(self.of(*variable))
                    && entry.first_name.is_some()
                    && entry.first_name != first.1.first_name
                {
                    mergers.push((*variable, format!("{name} = {}{indices}", declared.name)));
                }
            }
        }
        mergers
    }

    /// The values of a Boolean or an enum, which aren't bounds that anyone could widen.
    pub fn type_values(&self, declared: &Declared) -> Option<IntSet> {
        let enum_values = self.value_names(declared).map(|it| it.keys().copied().collect());
        let is_boolean =
            declared.entries.iter().any(|it| self.origins.booleans.contains(&it.variable));
        is_boolean.then(IntSet::boolean).or(enum_values)
    }

    fn value_names(&self, declared: &Declared) -> Option<&BTreeMap<i64, String>> {
        self.origins.enums.get(&declared.type_name).filter(|it| is_enum(it))
    }

    /// The value of a variable that runs over something with this first word, such as `Day` or `Mon`.
    pub fn loop_value(&self, first_word: &str, value: &str) -> Option<&str> {
        let enums = &self.origins.enums;
        let having_it = || enums.values().filter(|it| it.values().any(|name| name == first_word));
        let value = value.parse().ok()?;
        match enums.get(first_word) {
            Some(names) => names.get(&value),
            None => having_it().filter(|it| is_enum(it)).find_map(|names| names.get(&value)),
        }
        .map(String::as_str)
    }

    /// What `domain` says beyond `base`, one simple fact at a time: how each reads after the
    /// variable's name, and the values that it allows.
    pub fn restrictions(
        &self,
        model: &Model,
        variable: VarId,
        (base, domain): (&IntSet, &IntSet),
    ) -> Vec<(String, IntSet)> {
        let all = model.all_values(variable);
        let within = |low, high| IntSet::range(low, high).intersection(&all);
        let show = |value| self.value(model, variable, value);
        let (Some((least, most)), Some((low, high))) = (base.bounds(), domain.bounds()) else {
            return Vec::from_iter((!base.is_empty()).then(|| ("in {}".into(), IntSet::default())));
        };
        if base.intersection(domain) == *base {
            return Vec::new();
        }
        if low == high {
            return vec![(format!("= {}", show(low)), domain.clone())];
        }
        let mut facts = Vec::new();
        facts.extend(
            (low > least).then(|| (format!(">= {}", show(low)), within(low, IntSet::NO_UPPER))),
        );
        facts.extend(
            (high < most).then(|| (format!("<= {}", show(high)), within(IntSet::NO_LOWER, high))),
        );
        let gaps = domain.complement().intersection(base).intersection(&within(low, high));
        let outside = |values: &IntSet| values.complement().intersection(&all);
        if gaps.ranges().len() > MOST_GAPS {
            facts.push((
                format!("has gaps between {} and {}", show(low), show(high)),
                outside(&gaps),
            ));
            return facts;
        }
        for &(first, last) in gaps.ranges() {
            let text = match (model.is_float(variable), first == last) {
                (true, _) => format!("is not between {} and {}", show(first - 1), show(last + 1)),
                (false, true) => format!("!= {}", show(first)),
                (false, false) => format!("is not in {}..{}", show(first), show(last)),
            };
            facts.push((text, outside(&IntSet::range(first, last))));
        }
        facts
    }

    fn value(&self, model: &Model, variable: VarId, value: i64) -> String {
        let declared = self.entries.get(&variable).map(|it| it.0);
        if self.origins.booleans.contains(&variable) {
            return (value != 0).to_string();
        }
        let name = declared.and_then(|it| self.value_names(it)?.get(&value).cloned());
        name.unwrap_or_else(|| Number::new(value, model.is_float(variable)).to_string())
    }
}

/// A named set may hold plain integers.
fn is_enum(names: &BTreeMap<i64, String>) -> bool {
    names.values().next().is_some_and(|name| name.parse::<i64>().is_err())
}

/// How all of an array is written, such as `x[..,..]`.
pub fn whole(declared: &Declared) -> String {
    let indices = declared.entries.first().map_or("", |entry| &entry.indices);
    match indices.is_empty() || declared.entries.len() == 1 {
        true => declared.name.clone() + indices,
        false => format!("{}[{}]", declared.name, vec![".."; indices.split(',').count()].join(",")),
    }
}
