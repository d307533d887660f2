//! Tasks on resources, and rectangles.

use super::{Translator, measured};
use crate::model::globals::{Aggregate, Scheduling, SoftCumulative};
use crate::structure::flow::formula::{Formula, Node, Sum};
use crate::structure::flow::measures::{Overlaps, Overload};

impl Translator<'_, '_> {
    pub(super) fn scheduling(&mut self, constraint: &Scheduling) {
        // Measuring it afresh compares all pairs, and each move compares one task with all.
        self.afford(constraint.task_count().pow(2) / 16);
        let draft = &mut *self.draft;
        let mut operands: Vec<Node> = Vec::new();
        let penalty = match *constraint {
            Scheduling::Cumulative { ref tasks, capacity } => {
                for &(task, usage) in tasks {
                    [task.duration, usage]
                        .into_iter()
                        .for_each(|it| draft.require_not_negative(it));
                    operands
                        .extend([task.start, task.duration, usage, task.present].map(Node::from));
                }
                if tasks.is_empty() {
                    return;
                }
                draft.require_not_negative(capacity);
                operands.push(capacity.into());
                measured(Overload::ANY_TIME, operands)
            }
            Scheduling::Disjunctive { ref tasks, is_strict } => {
                for task in tasks {
                    draft.require_not_negative(task.duration);
                    operands.extend([task.present, task.start, task.duration].map(Node::from));
                }
                measured(Overlaps::<3> { is_strict }, operands)
            }
            Scheduling::NoOverlap { ref rectangles, is_strict } => {
                let present = draft.constant(1);
                for it in rectangles {
                    operands.push(present);
                    operands.extend(
                        [it.origin[0], it.size[0], it.origin[1], it.size[1]].map(Node::from),
                    );
                }
                measured(Overlaps::<5> { is_strict }, operands)
            }
        };
        draft.penalise(penalty);
    }

    pub(super) fn soft_cumulative(&mut self, constraint: &SoftCumulative) {
        let SoftCumulative { tasks, boundaries, periods, .. } = constraint;
        if !self.afford(tasks.len() * (4 * periods.len() + tasks.len() / 16)) {
            return;
        }
        let (draft, mut operands) = (&mut *self.draft, Vec::new());
        let (present, first, last) = (draft.constant(1), boundaries[0], boundaries[periods.len()]);
        for &[start, duration, usage] in tasks {
            [duration, usage].into_iter().for_each(|it| draft.require_not_negative(it));
            draft.require_at_most_zero(Sum::of(start, -first).times(-1));
            draft.require_at_most_zero(Sum::of(start, -last).with(1, duration));
            operands.extend([start.into(), duration.into(), usage.into(), present]);
        }
        let capacity = draft.constant(constraint.capacity);
        draft.penalise(measured(Overload::ANY_TIME, [&operands[..], &[capacity]].concat()));
        for (&(ideal, cost), ends) in periods.iter().zip(boundaries.windows(2)) {
            let is_peak = constraint.over_times == Aggregate::Max;
            let (measure, ideal) =
                (Overload { period: Some((ends[0], ends[1])), is_peak }, draft.constant(ideal));
            draft.equate(cost, measured(measure, [&operands[..], &[ideal]].concat()));
        }
        let costs = periods.iter().map(|it| Node::from(it.1));
        let total = match constraint.over_periods {
            Aggregate::Max if !periods.is_empty() => {
                Formula::Extremum { is_maximum: true, terms: costs.collect() }
            }
            _ => Sum::total(costs).into(),
        };
        draft.equate(constraint.total, total);
    }
}
