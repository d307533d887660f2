//! A resource whose overloads have a cost.

use std::collections::BTreeMap;

use super::family::{Family, largest};
use crate::model::{Assignment, VarId};

/// How several amounts make one. Of none, both make 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aggregate {
    Sum,
    Max,
}

/// The tasks lie within the boundaries, and never use more than the capacity together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SoftCumulative {
    /// Each task's start, duration and usage. The last two aren't negative.
    pub tasks: Box<[[VarId; 3]]>,
    /// Not negative.
    pub capacity: i64,
    /// Strictly ascending, and one more than the periods.
    pub boundaries: Box<[i64]>,
    /// Each period's ideal height, and its cost.
    pub periods: Box<[(i64, VarId)]>,
    pub total: VarId,
    /// Makes a period's cost of the overloads at its times.
    pub over_times: Aggregate,
    /// Makes the total of the costs.
    pub over_periods: Aggregate,
}

impl Aggregate {
    /// Adds an amount that occurs `times` times, which is at least once.
    fn add(self, so_far: i128, amount: i128, times: i128) -> i128 {
        match self {
            Self::Sum => so_far.saturating_add(amount.saturating_mul(times)),
            Self::Max => so_far.max(amount),
        }
    }
}

impl Family for SoftCumulative {
    fn holds(&self, values: &Assignment) -> bool {
        let (first, last) = (self.boundaries[0], self.boundaries[self.periods.len()]);
        let mut changes: BTreeMap<i64, i128> = self.boundaries.iter().map(|&it| (it, 0)).collect();
        for task in &self.tasks {
            let [start, duration, usage] = task.map(|it| values[it]);
            let end = start.saturating_add(duration);
            if duration < 0 || usage < 0 || start < first || end > last {
                return false;
            }
            *changes.entry(start).or_default() += i128::from(usage);
            *changes.entry(end).or_default() -= i128::from(usage);
        }
        let (mut height, mut costs) = (0, vec![0; self.periods.len()]);
        for ((&time, change), &next) in changes.iter().zip(changes.keys().skip(1)) {
            height += change;
            if height > self.capacity.into() {
                return false;
            }
            let period = self.boundaries.partition_point(|&boundary| boundary <= time) - 1;
            let overload = (height - i128::from(self.periods[period].0)).max(0);
            costs[period] =
                self.over_times.add(costs[period], overload, next.abs_diff(time).into());
        }
        let total = costs.iter().fold(0, |total, &cost| self.over_periods.add(total, cost, 1));
        total == values[self.total].into()
            && self.periods.iter().zip(costs).all(|(period, cost)| cost == values[period.1].into())
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        let costs = self.periods.iter_mut().map(|period| &mut period.1);
        self.tasks.iter_mut().flatten().chain(costs).chain([&mut self.total]).for_each(visit);
    }

    fn largest_constant(&self) -> i128 {
        let height = largest(self.periods.iter().map(|it| it.0)) + i128::from(self.capacity);
        (2 * largest(self.boundaries.iter().copied())).saturating_mul(height + 1)
    }
}
