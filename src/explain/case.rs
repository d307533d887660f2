//! A problem, arranged by what the user could change: constraint items and bounds.
//!
//! Whatever the compiler has put in a domain becomes a constraint again, and goes to the item that
//! it came from if that is known.

use hashbrown::{HashMap, HashSet};

use super::expressions::is_total;
use super::groups::{Group, Grouping};
use super::minizinc::Statement;
use super::mus::{Definitions, beyond_definitions};
use super::names::{Names, whole};
use crate::flatzinc::{Assumption, Link, Origin, Origins, Problem};
use crate::model::{
    Comparison, Condition, Constraint, FloatSum, Guard, IntSet, Linear, Model, Relation, VarId,
};

pub struct Case {
    pub model: Model,
    pub definitions: Definitions,
    /// The model's items, and its assumptions.
    pub constraints: Vec<Group>,
    /// What narrows one variable more than the others of its array, for all that is known.
    pub narrowings: Vec<Group>,
    /// The bounds of a lone variable, or of all in an array.
    pub bounds: Vec<Group>,
    /// See [`Names::mergers`].
    pub mergers: Vec<(VarId, String)>,
    /// Where each value of an enum stands in it, by its name.
    pub positions: HashMap<String, i64>,
}

impl Case {
    /// The `assumed` expressions are by the names of their Booleans.
    pub fn new(
        problem: &Problem,
        statements: &[Statement],
        assumed: &HashMap<String, String>,
    ) -> Self {
        let names = &Names::new(&problem.origins);
        let (compiled, in_domains) = &with_whole_domains(problem);
        let mut builder = Builder {
            compiled,
            origins: &problem.origins,
            names,
            model: compiled.clone(),
            definitions: Definitions::default(),
            grouping: Grouping::new(statements, names),
            folded: HashMap::new(),
        };
        let copies = builder.resolve_copies();
        builder.trace_constraints(&copies, in_domains);
        let (narrowings, bounds) = builder.take_out_domains();
        let Builder { model, definitions, grouping, .. } = builder;
        let mut constraints = grouping.finish(&model, &definitions);
        for (Assumption { name, constraint }, number) in
            problem.assumptions.iter().flatten().zip(1..)
        {
            let variable = model.operands(&model.constraints[*constraint]).pop();
            let label = match assumed.get(name).cloned().or_else(|| names.of(variable?)) {
                Some(expression) => format!("the assumption {expression}"),
                None => format!("assumption {number}"),
            };
            constraints.push(Group::single(label, vec![*constraint]));
        }
        let values = problem.origins.enums.values().flatten();
        let positions = values.map(|(&position, name)| (name.clone(), position)).collect();
        Self {
            model,
            definitions,
            constraints,
            narrowings,
            bounds,
            mergers: names.mergers(),
            positions,
        }
    }

    /// Those of all its groups.
    pub fn all_constraints(&self) -> Vec<usize> {
        let groups = self.constraints.iter().chain(&self.narrowings).chain(&self.bounds);
        groups.flat_map(|group| &group.constraints).copied().collect()
    }

    /// The variables of the constraints, and those that they are defined by.
    pub fn variables(&self, constraints: &[usize]) -> HashSet<VarId> {
        self.definitions.reach(&self.model, constraints)
    }
}

/// The model with the domains that the compiler had in mind, and the numbers of the FlatZinc's
/// constraints that those make up for.
fn with_whole_domains(Problem { model, origins, .. }: &Problem) -> (Model, HashSet<usize>) {
    let (mut model, mut in_domains) = (model.clone(), HashSet::new());
    for (number, (_, origin)) in origins.constraints.iter().enumerate() {
        // An empty domain wouldn't tell which bounds conflict.
        if let Some((variable, values)) = &origin.domain
            && !model.domain(*variable).intersection(values).is_empty()
        {
            model.restrict(*variable, values);
            in_domains.insert(number);
        }
    }
    (model, in_domains)
}

struct Builder<'a> {
    /// Its domains still have what the compiler has put in them.
    compiled: &'a Model,
    origins: &'a Origins,
    names: &'a Names<'a>,
    model: Model,
    definitions: Definitions,
    grouping: Grouping<'a>,
    /// For each named expression, what its domain says beyond its definition.
    folded: HashMap<VarId, IntSet>,
}

impl<'a> Builder<'a> {
    /// Puts each original in the place of its copies, and returns those. What the compiler has done
    /// to a copy becomes a constraint of its item.
    fn resolve_copies(&mut self) -> HashSet<VarId> {
        let (model, origins) = (self.compiled, self.origins);
        let mut originals = HashMap::new();
        for Link { copy, original, origin } in &origins.links {
            let name = self.names.of(*original).unwrap_or_default();
            let domains = (model.domain(*original), model.domain(*copy));
            for (text, values) in self.names.restrictions(model, *original, domains) {
                let constraint = self.add(model.membership(Guard::Always, *original, values));
                self.grouping.add_part(origin, format!("{name} {text}"), constraint);
            }
            if domains.1.fixed().is_some() {
                continue;
            }
            // One copy may stand for several variables, or have been merged with one of the user's.
            let is_private = origins.introduced.contains(copy) && self.names.of(*copy).is_none();
            let twin =
                if is_private { *originals.entry(*copy).or_insert(*original) } else { *copy };
            if twin != *original {
                let constraint = self.add(equation(model, twin, *original));
                let text = format!("{} = {name}", self.names.of(twin).unwrap_or_default());
                self.grouping.add_part(origin, text, constraint);
            }
        }
        let resolve = &mut |it: &mut VarId| *it = *originals.get(it).unwrap_or(it);
        self.model.constraints.iter_mut().for_each(|it| it.visit_variables(resolve));
        originals.into_keys().collect()
    }

    /// Sorts the constraints into definitions and the parts of items. What is said of an expression
    /// is in the domain of its variable, and goes to the item that has the expression first.
    fn trace_constraints(&mut self, copies: &HashSet<VarId>, in_domains: &HashSet<usize>) {
        let (model, origins) = (self.compiled, self.origins);
        let mut expressions: Vec<((VarId, usize), &Origin, usize)> = Vec::new();
        let mut seen = copies.clone();
        let numbered = origins.constraints.iter().enumerate();
        for (number, (made, origin)) in numbered.filter(|it| !in_domains.contains(&it.0)) {
            let defined =
                origin.defines.filter(|it| origins.introduced.contains(it) && seen.insert(*it));
            let constraint = &model.constraints[made.start];
            match defined.filter(|&it| made.len() == 1 && is_total(constraint, it, model)) {
                Some(variable) => self.definitions.insert(variable, made.start),
                None => self.grouping.add_round(origin, number, made.clone()),
            }
            let is_number = |it: &VarId| !origins.booleans.contains(it);
            expressions
                .extend(defined.filter(is_number).map(|it| ((it, made.start), origin, number)));
        }
        let defined: Vec<_> = expressions.iter().map(|it| it.0).collect();
        let domains = beyond_definitions(model, &defined);
        for (((variable, _), origin, number), domain) in expressions.into_iter().zip(domains) {
            let all = model.all_values(variable);
            if self.names.of(variable).is_some() {
                self.folded.insert(variable, domain);
            } else if domain != all {
                let constraint = self.add(model.membership(Guard::Always, variable, domain));
                self.grouping.add_round(origin, number, constraint..constraint + 1);
            }
            self.model.domains[variable.index()] = all;
        }
    }

    /// Returns the narrowings and the bounds.
    fn take_out_domains(&mut self) -> (Vec<Group>, Vec<Group>) {
        let (model, origins, names) = (self.compiled, self.origins, self.names);
        let (mut narrowings, mut bounds) = (Vec::new(), Vec::new());
        let folded = std::mem::take(&mut self.folded);
        for declared in &origins.declared {
            let variables = names.own_variables(declared);
            let Some(&first) = variables.first() else { continue };
            let domain = |it: VarId| folded.get(&it).unwrap_or(model.domain(it));
            let union =
                IntSet::from_ranges(variables.iter().flat_map(|&it| domain(it).ranges()).copied());
            let typed = names.type_values(declared).filter(|it| it.intersection(&union) == union);
            let (widest, common) =
                (typed.clone().unwrap_or(model.all_values(first)), typed.unwrap_or(union));
            for (text, values) in names.restrictions(model, first, (&widest, &common)) {
                let bound = |&it| self.add(model.membership(Guard::Always, it, values.clone()));
                let constraints = variables.iter().map(bound).collect();
                bounds.push(Group::single(format!("{} {text}", whole(declared)), constraints));
            }
            for variable in variables {
                self.model.domains[variable.index()] = widest.clone();
                for (text, values) in
                    names.restrictions(model, variable, (&common, domain(variable)))
                {
                    let constraint = self.add(model.membership(Guard::Always, variable, values));
                    let label = format!("{} {text}", names.of(variable).unwrap_or_default());
                    narrowings.push(Group::single(label, vec![constraint]));
                }
            }
        }
        (narrowings, bounds)
    }

    fn add(&mut self, constraint: Constraint) -> usize {
        self.model.constraints.push(constraint);
        self.model.constraints.len() - 1
    }
}

fn equation(model: &Model, left: VarId, right: VarId) -> Constraint {
    match model.is_float(left) {
        true => {
            FloatSum::new([(1.0, left), (-1.0, right)], Relation::Equal, 0.0).guarded(Guard::Always)
        }
        false => Constraint::Holds(Condition::Linear(Linear::new(
            [(1, left), (-1, right)],
            Comparison::Equal,
            0,
        ))),
    }
}
