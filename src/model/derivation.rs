//! The order in which a solution's floats follow from its decisions.
//!
//! The compiler gives each subexpression a float of its own. Those are results, which can't be
//! chosen. Which of an equation's floats is its result has to be told from the model's shape.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::constraint::entry;
use super::{Assignment, FloatConstraint, FloatTest, Guard, Model, Relation, VarId};
use crate::real::NOISE;

#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    /// A float is taken with the value that the solution gives it.
    Decide,
    /// The constraint gives the float its value, from floats of earlier steps.
    Compute {
        float: VarId,
        constraint: &'a FloatConstraint,
        /// How many equations in a row lead here from a decision.
        depth: usize,
    },
}

/// A function, or an equation that is in force.
struct Link<'a> {
    constraint: &'a FloatConstraint,
    /// Those that aren't constants, each with whether the constraint can be solved for it.
    floats: SmallVec<[(VarId, bool); 3]>,
    is_equation: bool,
    /// How many of them have no value yet.
    open: usize,
}

#[derive(Clone, Default)]
struct Node {
    links: SmallVec<[usize; 2]>,
    is_known: bool,
    is_printed: bool,
    is_result: bool,
    equations: usize,
    /// As that of its step. `None` if the integers decide it.
    depth: Option<usize>,
    /// Whether one link can give it a value without any other link depending on that.
    is_dependent: bool,
}

impl Node {
    /// Whether it looks like a linear subexpression, which its one equation defines.
    fn is_part(&self) -> bool {
        !self.is_known
            && !self.is_printed
            && !self.is_result
            && self.equations == 1
            && self.links.len() > 1
    }
}

struct Derivation<'a> {
    /// By variable.
    nodes: Vec<Node>,
    links: Vec<Link<'a>>,
    /// The links that have one open float.
    ready: Vec<usize>,
    steps: Vec<Step<'a>>,
}

/// A step for each float that isn't a constant. Those that the integers decide come first.
pub(super) fn derive<'a>(model: &'a Model, values: &Assignment) -> Vec<Step<'a>> {
    let mut derivation = Derivation::new(model, values);
    derivation.compute(|_, _, _| true);
    derivation.mark_dependents(model);
    let is_open = |it: &VarId| model.domain(*it).fixed().is_none();
    let mut choices: Vec<VarId> = model.floats.variables.iter().copied().filter(is_open).collect();
    choices.sort_by_cached_key(|it| {
        let node = &derivation.nodes[it.index()];
        let may_follow = (node.is_dependent, node.is_result, derivation.awaits_result(node));
        (may_follow, !node.is_printed, node.is_part())
    });
    for choice in choices {
        if !derivation.nodes[choice.index()].is_known {
            derivation.take(choice, Some(0), Step::Decide);
            // Solving a system of equations one after another would magnify each rounding error.
            // A float that the compiler has made a function of one other is no such system.
            derivation.compute(|float, node, link| {
                node.is_dependent || node.equations == 1 || (!node.is_printed && link.names(float))
            });
        }
    }
    derivation.steps
}

impl<'a> Link<'a> {
    /// Whether it is an equation of the form in which the compiler names a multiple of one float.
    fn names(&self, float: VarId) -> bool {
        let FloatConstraint::Test(_, FloatTest::Sum(sum)) = self.constraint else { return false };
        self.floats.len() == 2 && sum.terms().any(|term| term.1 == float && term.0.abs() == 1.0)
    }

    fn of(constraint: &'a FloatConstraint, model: &Model, values: &Assignment) -> Option<Self> {
        use FloatConstraint::*;
        let function = |operands: &[VarId], result| {
            operands.iter().map(|&it| (it, false)).chain([(result, true)]).collect()
        };
        let mut floats: SmallVec<[(VarId, bool); 3]> = match *constraint {
            Test(Guard::If(literal) | Guard::Iff(literal), _) if !values.is_true(literal) => {
                return None;
            }
            Test(guard, FloatTest::Sum(ref sum)) if sum.relation == Relation::Equal => {
                // A Boolean that nothing relies on may be true by the tolerance alone.
                let (excess, magnitude) = sum.excess(model, values);
                if guard != Guard::Always && excess.abs() > NOISE * magnitude {
                    return None;
                }
                sum.terms().filter(|term| term.0 != 0.0).map(|term| (term.1, true)).collect()
            }
            Test(..) | Rounding { .. } => return None,
            Unary { operand, result, .. } | Absolute { operand, result } => {
                function(&[operand], result)
            }
            Binary { left, right, result, .. } => function(&[left, right], result),
            Extremum { ref terms, result, .. } => function(terms, result),
            Element { index, ref array, result } => {
                function(&[*entry(array, 1, values[index])?], result)
            }
        };
        floats.retain(|it| model.is_float(it.0) && model.domain(it.0).fixed().is_none());
        floats.sort_unstable();
        floats.dedup_by(|repeat, first| {
            first.1 &= repeat.0 != first.0;
            repeat.0 == first.0
        });
        Some(Self {
            constraint,
            open: floats.len(),
            floats,
            is_equation: matches!(constraint, Test(..)),
        })
    }
}

impl<'a> Derivation<'a> {
    fn new(model: &'a Model, values: &Assignment) -> Self {
        let links: Vec<Link> =
            model.float_constraints().filter_map(|it| Link::of(it, model, values)).collect();
        let mut nodes = vec![Node::default(); model.domains.len()];
        model.outputs.iter().for_each(|it| nodes[it.index()].is_printed = true);
        for (index, link) in links.iter().enumerate() {
            for &(float, is_solvable) in &link.floats {
                let node = &mut nodes[float.index()];
                node.links.push(index);
                node.is_result |= is_solvable && !link.is_equation;
                node.equations += usize::from(link.is_equation);
            }
        }
        let ready = (0..links.len()).rev().filter(|&it| links[it].open == 1).collect();
        Self { nodes, links, ready, steps: Vec::new() }
    }

    /// Whether a float's one equation has a function's result, from which it may yet follow.
    fn awaits_result(&self, node: &Node) -> bool {
        let is_awaited = |other: &Node| other.is_result && !other.is_known;
        let mut equations =
            node.links.iter().map(|&it| &self.links[it]).filter(|it| it.is_equation);
        node.equations == 1
            && equations
                .any(|link| link.floats.iter().any(|it| is_awaited(&self.nodes[it.0.index()])))
    }

    fn take(&mut self, float: VarId, depth: Option<usize>, step: Step<'a>) {
        self.steps.push(step);
        let node = &mut self.nodes[float.index()];
        (node.is_known, node.depth) = (true, depth);
        for &index in &node.links {
            self.links[index].open -= 1;
            self.ready.extend((self.links[index].open == 1).then_some(index));
        }
    }

    /// Takes every step that follows. An equation gives only a float that it `may_give`, and never
    /// a function's result.
    fn compute(&mut self, may_give: impl Fn(VarId, &Node, &Link) -> bool) {
        while let Some(index) = self.ready.pop() {
            let link = &self.links[index];
            let open = link.floats.iter().find(|it| !self.nodes[it.0.index()].is_known);
            if let Some(&(float, true)) = open
                && let node = &self.nodes[float.index()]
                && (!link.is_equation || (!node.is_result && may_give(float, node, link)))
            {
                let deepest =
                    link.floats.iter().filter_map(|it| self.nodes[it.0.index()].depth).max();
                let depth = deepest.map(|it| if link.is_equation { it + 1 } else { 0 });
                let constraint = link.constraint;
                self.take(
                    float,
                    depth,
                    Step::Compute { float, constraint, depth: depth.unwrap_or(0) },
                );
            }
        }
    }

    /// Peels the links off from the end: a float that is in only one can be left to that one.
    fn mark_dependents(&mut self, model: &Model) {
        let Self { nodes, links, .. } = self;
        let mut degrees: Vec<usize> = nodes.iter().map(|node| node.links.len()).collect();
        let mut is_peeled = vec![false; links.len()];
        // The compiler declares its own floats last, and prints none of them.
        let key = |node: &Node, float: VarId| (node.is_result, !node.is_printed, float);
        let leaves = model.floats.variables.iter().filter(|it| degrees[it.index()] == 1);
        let mut leaves: BinaryHeap<_> = leaves.map(|&it| key(&nodes[it.index()], it)).collect();
        while let Some((_, _, float)) = leaves.pop() {
            let node = &nodes[float.index()];
            // A printed float would lose the digits that a subexpression was chosen with.
            let defines_part =
                |link: &Link| link.floats.iter().any(|it| nodes[it.0.index()].is_part());
            // So would any float that the compiler has made a later one a multiple of.
            let is_source = |link: &Link| {
                link.floats.last().is_some_and(|&(later, _)| {
                    let Node { is_known, is_printed, is_result, .. } = nodes[later.index()];
                    later != float && link.names(later) && !(is_known || is_printed || is_result)
                })
            };
            let gives = |&&it: &&usize| {
                let link = &links[it];
                let is_for_a_part = node.is_printed && link.is_equation && defines_part(link);
                let can_define = link.floats.binary_search(&(float, true)).is_ok();
                can_define && !is_peeled[it] && !is_for_a_part && !is_source(link)
            };
            let Some(&index) = node.links.iter().find(gives).filter(|_| !node.is_known) else {
                continue;
            };
            (nodes[float.index()].is_dependent, is_peeled[index]) = (true, true);
            for &(other, _) in &links[index].floats {
                degrees[other.index()] -= 1;
                leaves.extend(
                    (degrees[other.index()] == 1).then(|| key(&nodes[other.index()], other)),
                );
            }
        }
    }
}
