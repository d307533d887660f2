//! Drawing small random models.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::model::*;

/// A model under construction. Its operands come with holes, negative values, constants, repeats
/// and views.
pub struct Sketch {
    pub rng: Rng,
    pub model: Model,
    /// The chance that an operand is a variable that was used before.
    pub reuse: f64,
    /// The chance that a new operand is tied to another variable, which makes it a view.
    pub views: f64,
}

impl Sketch {
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), model: Model::default(), reuse: 0.1, views: 0.15 }
    }

    pub fn post(&mut self, constraint: Constraint) {
        self.model.constraints.push(constraint);
    }

    /// Posts a condition as it is, half-reified or reified.
    pub fn post_in_any_form(&mut self, condition: Condition) {
        let constraint = match self.rng.u8(..3) {
            0 => Constraint::Holds(condition),
            1 => Constraint::Implies(self.literal(), condition),
            _ => Constraint::Equivalent(self.literal(), condition),
        };
        self.post(constraint);
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub fn several<T>(
        &mut self,
        count: RangeInclusive<usize>,
        mut draw: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.rng.usize(count)).map(|_| draw(self)).collect()
    }

    pub fn constant(&mut self, value: i64) -> VarId {
        self.model.add_variable(IntSet::single(value))
    }

    /// Some values of a range, at least one.
    pub fn domain(&mut self, range: RangeInclusive<i64>) -> IntSet {
        let (sure, density) =
            (self.rng.i64(range.clone()), self.pick(&[0.0, 0.5, 0.8, 0.8, 1.0, 1.0, 1.0]));
        range.filter(|&value| value == sure || self.rng.f64() < density).collect()
    }

    /// An operand with values in `range`.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> VarId {
        let fits =
            |variable: &VarId| self.model.domain(*variable).values().all(|v| range.contains(&v));
        let used: Vec<VarId> = self.model.variables().filter(fits).collect();
        if !used.is_empty() && self.rng.f64() < self.reuse {
            return self.pick(&used);
        }
        let domain = self.domain(range);
        let source = (self.rng.f64() < self.views).then(|| self.source_for(&domain));
        let variable = self.model.add_variable(domain);
        if let Some((factor, source, addend)) = source {
            let tie = Linear::new([(1, variable), (-factor, source)], Comparison::Equal, addend);
            self.post(Constraint::Holds(Condition::Linear(tie)));
        }
        variable
    }

    pub fn ints(&mut self, count: RangeInclusive<usize>, range: RangeInclusive<i64>) -> Vec<VarId> {
        self.several(count, |sketch| sketch.int(range.clone()))
    }

    /// A Boolean operand, which may be a comparison of another variable with a constant.
    pub fn boolean(&mut self) -> VarId {
        let earlier = self.model.domains.len();
        if earlier == 0 || self.rng.f64() >= self.views {
            return self.int(0..=1);
        }
        let source = VarId::new(self.rng.usize(..earlier));
        let value = self.pick(&self.model.domain(source).values().collect::<Vec<_>>());
        let test = Linear::new([(1, source)], self.comparison(), value);
        let variable = self.model.add_variable(IntSet::boolean());
        self.post(Constraint::Equivalent(variable.into(), Condition::Linear(test)));
        variable
    }

    pub fn literal(&mut self) -> Literal {
        Literal { variable: self.boolean(), negated: self.rng.bool() }
    }

    pub fn comparison(&mut self) -> Comparison {
        self.pick(&[
            Comparison::AtMost,
            Comparison::AtMost,
            Comparison::Equal,
            Comparison::NotEqual,
        ])
    }

    pub fn set(&mut self) -> SetId {
        if !self.model.sets.is_empty() && self.rng.f64() < self.reuse {
            return SetId::new(self.rng.usize(..self.model.sets.len()));
        }
        let elements: Vec<i64> = (-1..=2).filter(|_| self.rng.u8(..4) > 0).collect();
        let members = elements.into_iter().map(|element| (element, self.int(0..=1))).collect();
        self.model.add_set(SetVariable { members })
    }

    /// Random branching over all variables, in a random order.
    pub fn random_search(&mut self) -> SearchPlan {
        use {ValueChoice::*, VariableChoice::*};
        let mut variables: Vec<VarId> = self.model.variables().collect();
        self.rng.shuffle(&mut variables);
        let variable_choice = self.pick(&[
            InputOrder,
            FirstFail,
            AntiFirstFail,
            AntiFirstFail,
            Smallest,
            Largest,
            Occurrence,
            MostConstrained,
            MaxRegret,
            DomWDeg,
            Impact,
        ]);
        let value_choice = self.pick(&[
            Min,
            Max,
            Middle,
            Median,
            Random,
            Random,
            Split,
            SplitRandom,
            SplitRandom,
            SplitRandom,
            ReverseSplit,
            Interval,
            ExcludeMin,
            ExcludeMax,
            ExcludeMedian,
            ExcludeRandom,
            ExcludeRandom,
        ]);
        let steps =
            vec![SearchStep::Integers(Branching { variables, variable_choice, value_choice })];
        let restarts = self.pick(&[None, Some(Restarts::Luby { scale: 1 })]);
        SearchPlan { steps, restarts, ..SearchPlan::default() }
    }

    /// A factor, a new variable and an addend that together reach at least one value of `domain`.
    fn source_for(&mut self, domain: &IntSet) -> (i64, VarId, i64) {
        let factor = self.pick(&[-2, -1, -1, 1, 1, 2]);
        let addend = self.pick(&domain.values().collect::<Vec<_>>());
        let reaching = domain.values().filter(|value| (value - addend) % factor == 0);
        let values = reaching.map(|value| (value - addend) / factor).collect();
        (factor, self.model.add_variable(values), addend)
    }
}
