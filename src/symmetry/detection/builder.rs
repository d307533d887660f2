//! Builds a model's graph. Equal terms share one node.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::graph::{Edge, Graph, Node};
use crate::model::{IntSet, Model, VarId};
use crate::symmetry::Budget;
use crate::symmetry::families::{Families, anchors};
use crate::symmetry::terms::{self, Label, Operand, Role, Term};

type Operands = SmallVec<[Edge; 3]>;

struct Builder<'a> {
    model: &'a Model,
    families: &'a Families,
    /// By node: its label's number, and the edges to its operands.
    nodes: Vec<(u32, Operands)>,
    labels: HashMap<Label, u32>,
    roles: HashMap<Role, u32>,
    terms: HashMap<(u32, Operands), Node>,
    values: HashMap<(usize, i64), Node>,
    /// For each sort of the constraint that is being added: the family of its symbols, if they have
    /// one.
    sorts: Vec<Option<usize>>,
    work: usize,
}

/// Builds a graph whose automorphisms keep the objective in place, and take `marked` variables to
/// marked ones. Returns `None` if the model is too large for the budget.
pub fn build<'a>(model: &'a Model, marked: &[VarId], budget: &mut Budget) -> Option<Graph<'a>> {
    let terms::Terms { constraints, ceiling } = terms::of_model(model, budget)?;
    let families = Families::new(model, &constraints);
    let mut builder = Builder {
        model,
        families: &families,
        nodes: vec![Default::default(); model.domains.len()],
        labels: HashMap::new(),
        roles: HashMap::new(),
        terms: HashMap::with_capacity(constraints.len()),
        values: HashMap::new(),
        sorts: Vec::new(),
        work: 0,
    };
    for variable in model.variables() {
        builder.add_variable(variable);
        budget.spend(std::mem::take(&mut builder.work))?;
    }
    for (name, variables) in [("marked", marked), ("objective", model.goal.objective().as_slice())]
    {
        let operands = variables.iter().map(|it| builder.edge(0, it.index() as Node)).collect();
        builder.node(named(name), operands);
    }
    for term in constraints {
        let sorts = anchors(&term, model).into_iter().map(|anchor| families.of(anchor?));
        builder.sorts = sorts.collect();
        let node = builder.term(term);
        builder.assert(node);
        budget.spend(std::mem::take(&mut builder.work))?;
    }
    let Builder { nodes, values, .. } = builder;
    let ceiling = ceiling.and_then(|(ceiling, capped)| Some((ceiling, families.of(capped)?)));
    Some(Graph::new(model, &nodes, families, values, ceiling))
}

fn named(name: &'static str) -> Label {
    Label::Named(name, SmallVec::new())
}

impl Builder<'_> {
    fn add_variable(&mut self, variable: VarId) {
        let domain = self.model.domain(variable);
        self.nodes[variable.index()] = match self.families.of(variable) {
            None => (self.label(Label::Set(domain.clone())) + 1, Operands::new()),
            family => {
                let domain = self.values(family, domain);
                (self.label(named("variable")), [self.edge(0, domain)].into_iter().collect())
            }
        };
    }

    /// Marks a term that is a constraint, and not just a part of one.
    fn assert(&mut self, node: Node) {
        self.nodes[node as usize].0 |= 1;
    }

    /// A label's number, which is even. The odd number after it marks a variable with that label,
    /// or a term that is a whole constraint.
    fn label(&mut self, label: Label) -> u32 {
        let next = 2 * self.labels.len() as u32;
        *self.labels.entry(label).or_insert(next)
    }

    fn edge(&mut self, role: Role, node: Node) -> Edge {
        let next = self.roles.len() as u32;
        Edge::to_operand(*self.roles.entry(role).or_insert(next), node)
    }

    fn term(&mut self, Term { label, operands }: Term) -> Node {
        let edge = |(role, operand)| {
            let node = self.operand(operand);
            self.edge(role, node)
        };
        let operands = operands.into_iter().map(edge).collect();
        self.node(label, operands)
    }

    fn node(&mut self, label: Label, mut operands: Operands) -> Node {
        operands.sort_unstable();
        let key = (self.label(label), operands);
        *self.terms.entry(key).or_insert_with_key(|key| {
            self.nodes.push(key.clone());
            self.nodes.len() as Node - 1
        })
    }

    fn operand(&mut self, operand: Operand) -> Node {
        let family = |sort: usize| self.sorts.get(sort).copied().flatten();
        let (family, variable) = match operand {
            Operand::Number(variable) => (None, variable),
            Operand::Symbol(sort, variable) => (family(sort), variable),
            Operand::Value(sort, value) => return self.value(family(sort), value),
            Operand::Values(sort, set) => return self.values(family(sort), &set),
            Operand::Term(term) => return self.term(term),
        };
        match self.model.domain(variable).fixed() {
            Some(value) => self.value(family, value),
            None => variable.index() as Node,
        }
    }

    fn value(&mut self, family: Option<usize>, value: i64) -> Node {
        let Some(family) = family else {
            return self.node(Label::Set(IntSet::single(value)), Operands::new());
        };
        if let Some(&node) = self.values.get(&(family, value)) {
            return node;
        }
        let label = self.label(named("value"));
        self.nodes.push((label, Operands::new()));
        self.values.insert((family, value), self.nodes.len() as Node - 1);
        self.nodes.len() as Node - 1
    }

    fn values(&mut self, family: Option<usize>, set: &IntSet) -> Node {
        let Some(index) = family else {
            return self.node(Label::Set(set.clone()), Operands::new());
        };
        let set = set.intersection(&self.families.all[index].values);
        if let Some(value) = set.fixed() {
            return self.value(family, value);
        }
        self.work += 8 * set.size() as usize;
        let edge = |value| {
            let node = self.value(family, value);
            self.edge(0, node)
        };
        let operands = set.values().map(edge).collect();
        self.node(named("values"), operands)
    }
}
