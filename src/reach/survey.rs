//! How far out a search has to look before it may say that there is no solution.
//!
//! A variable is **open** if nothing keeps it within the engine's range. If linear inequalities on
//! `n` such variables have an integer solution, they have one within `n·Δ·(b + 1)`, where `b` is the
//! largest right-hand side and `Δ` the largest subdeterminant. That is Cramer's rule with the
//! proximity theorem of Cook, Gerards, Schrijver and Tardos, *Sensitivity Theorems in Integer
//! Linear Programming*, and it holds for an optimum too. `Δ` is at most the product of the rows'
//! weights (Schinzel, *An Inequality for Determinants with Real Entries*).

use super::bounds::Bounds;
use super::interval::{INFINITE, Interval};
use super::rows::{Rows, rows};
use crate::graph::UnionFind;
use crate::model::{Constraint, Goal, IntSet, Model, VarId};

/// Which verdicts of a search within a range hold for all integers.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    implicit_bound: i128,
    /// If there is a solution, there is one whose open variables lie within this.
    radius: i128,
    /// `n·Δ`: by how much the radius grows with a constant. It is 0 without open variables.
    leverage: i128,
    /// The bounds of what is minimised.
    cost: Interval,
    is_cost_open: bool,
}

impl Reach {
    pub fn of(model: &Model, implicit_bound: i64) -> Self {
        Survey::of(model, implicit_bound).reach
    }

    /// Whether the range holds every solution.
    pub fn is_closed(self) -> bool {
        self.leverage == 0
    }

    /// Whether a refutation holds beyond the range, even of a model that also compares its open
    /// variables with constants up to this magnitude.
    pub fn covers(self, magnitude: u64) -> bool {
        self.radius.max(self.leverage.saturating_mul(i128::from(magnitude) + 2))
            <= self.implicit_bound
    }

    /// What is known of the cost, if it has this `dual_bound` within the range.
    pub fn true_dual_bound(self, dual_bound: i64) -> Option<i64> {
        match self.covers(if self.is_cost_open { dual_bound.unsigned_abs() } else { 0 }) {
            true => Some(dual_bound),
            false => i64::try_from(self.cost.low.min(dual_bound.into()))
                .ok()
                .filter(|&it| it != i64::MIN),
        }
    }

    pub fn has_bounded_cost(self) -> bool {
        self.cost.magnitude() != INFINITE
    }

    pub fn is_bounded_below(self) -> bool {
        self.cost.low != -INFINITE
    }

    /// Whether a solution of this cost shows that there is no optimum.
    pub fn is_below_any_optimum(self, cost: i64) -> bool {
        !self.is_bounded_below() && i128::from(cost) < -self.radius
    }
}

/// Open variables that constraints connect, and the size of those constraints' rows.
#[derive(Clone, Copy)]
struct Component {
    variables: u32,
    heaviest: i128,
    /// The product of the rows' weights.
    product: i128,
    constant: i128,
}

impl Component {
    fn new(Rows { weight, heavy, constant, auxiliaries }: Rows) -> Self {
        let product = weight.saturating_pow(heavy);
        Self { variables: auxiliaries, heaviest: weight, product, constant }
    }

    fn join(self, other: Self) -> Self {
        Self {
            variables: self.variables + other.variables,
            heaviest: self.heaviest.max(other.heaviest),
            product: self.product.saturating_mul(other.product),
            constant: self.constant.max(other.constant),
        }
    }

    fn leverage(self) -> i128 {
        let determinant = self.product.min(self.heaviest.saturating_pow(self.variables));
        determinant.saturating_mul(self.variables.into())
    }

    fn radius(self) -> i128 {
        self.leverage().saturating_mul(self.constant.saturating_add(1))
    }
}

/// A model's [`Reach`], and what stands in the way of a better one.
pub struct Survey {
    pub reach: Reach,
    /// `None` if no variable lacks a bound, or if the bounds show that there is no solution.
    pub bounds: Option<Bounds>,
    /// The positions of constraints without which the range would do.
    pub obstacles: Vec<usize>,
    /// The open variables, those of the obstacles last.
    pub suspects: Vec<VarId>,
}

impl Survey {
    pub fn of(model: &Model, implicit_bound: i64) -> Self {
        let (implicit_bound, cost) = (implicit_bound.into(), Interval::point(0));
        let reach = Reach { implicit_bound, radius: 0, leverage: 0, cost, is_cost_open: false };
        let mut survey = Self { reach, bounds: None, obstacles: vec![], suspects: vec![] };
        let lacks_bound = |it: VarId| Interval::around(model.domain(it)).magnitude() == INFINITE;
        if !model.variables().any(lacks_bound) {
            return survey;
        }
        let (positions, constraints): (Vec<usize>, Vec<&Constraint>) = (model.constraints.iter())
            .enumerate()
            .filter(|it| {
                matches!(it.1, Constraint::Float(_))
                    || model.operands(it.1).into_iter().any(lacks_bound)
            })
            .unzip();
        let Some(bounds) = Bounds::derive(model, &constraints) else { return survey };
        let is_open = |variable: VarId| {
            let (given, derived) = (Interval::around(model.domain(variable)), bounds.of(variable));
            (given.low == -INFINITE && derived.low < -implicit_bound)
                || (given.high == INFINITE && derived.high > implicit_bound)
        };
        let is_open: Vec<bool> = model.variables().map(is_open).collect();
        survey.suspects = model.variables().filter(|it| is_open[it.index()]).collect();
        if let Some(objective) = model.goal.objective() {
            let (values, is_cost) = (bounds.of(objective), model.goal == Goal::Minimize(objective));
            survey.reach.cost = if is_cost { values } else { -values };
            survey.reach.is_cost_open = is_open[objective.index()];
        }
        if !survey.suspects.is_empty() {
            survey.measure(model, &positions, &bounds, &is_open);
        }
        Self { bounds: Some(bounds), ..survey }
    }

    /// Takes in the constraints, the lightest first, unless they put the radius out of range.
    fn measure(&mut self, model: &Model, positions: &[usize], bounds: &Bounds, is_open: &[bool]) {
        let alone = |domain: &IntSet| Component {
            variables: 1,
            heaviest: 1,
            product: 1,
            constant: domain.largest_end(),
        };
        let mut components: Vec<Component> = model.domains.iter().map(alone).collect();
        let mut classes = UnionFind::new(components.len());
        let mut sized: Vec<_> = (positions.iter())
            .map(|&it| (it, rows(&model.constraints[it], model, bounds, is_open)))
            .collect();
        sized.sort_by_key(|it| it.1.map(|rows| (rows.weight, rows.constant)));
        for (position, rows) in sized {
            let mut operands = model.operands(&model.constraints[position]);
            operands.retain(|it| is_open[it.index()]);
            let mut roots: Vec<_> = operands.iter().map(|it| classes.find(it.index())).collect();
            roots.sort_unstable();
            roots.dedup();
            let Some(&first) = roots.first() else { continue };
            let join = |own| roots.iter().map(|&it| components[it]).fold(own, Component::join);
            match rows
                .map(Component::new)
                .map(join)
                .filter(|it| it.radius() <= self.reach.implicit_bound)
            {
                Some(joined) => {
                    components[roots.iter().fold(first, |a, &b| classes.join(a, b))] = joined;
                }
                None => {
                    self.obstacles.push(position);
                    self.suspects.extend(operands);
                    self.reach.radius = INFINITE;
                }
            }
        }
        for variable in &self.suspects {
            let component = components[classes.find(variable.index())];
            self.reach.radius = self.reach.radius.max(component.radius());
            self.reach.leverage = self.reach.leverage.max(component.leverage());
        }
    }
}
