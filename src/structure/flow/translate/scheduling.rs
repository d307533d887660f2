//! Tasks on resources, and rectangles.

use super::{Translator, measured};
use crate::model::globals::{Aggregate, Scheduling, SoftCumulative, Task};
use crate::structure::flow::draft::Draft;
use crate::structure::flow::formula::{Formula, Node, Sum};
use crate::structure::flow::measures::{Overlaps, Overload};
use crate::structure::flow::patterns::{Demand, Resource};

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
        let (demands, capacity) = demands(constraint, draft);
        let penalty = draft.add(penalty);
        draft.penalties.push(penalty);
        draft.resources.extend((!demands.is_empty()).then_some(Resource {
            demands,
            capacity,
            penalty,
        }));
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

/// The constraint as a resource with its capacity. There are no demands if it isn't one.
fn demands(constraint: &Scheduling, draft: &mut Draft) -> (Vec<Demand>, Node) {
    let one = draft.constant(1);
    let demand = |task: &Task, usage: Node| Demand {
        start: task.start.into(),
        duration: task.duration.into(),
        usage,
        present: task.present.into(),
        lane: one,
    };
    match constraint {
        Scheduling::Cumulative { tasks, capacity } => {
            (tasks.iter().map(|it| demand(&it.0, it.1.into())).collect(), (*capacity).into())
        }
        Scheduling::Disjunctive { tasks, .. } => {
            (tasks.iter().map(|it| demand(it, one)).collect(), one)
        }
        Scheduling::NoOverlap { rectangles, .. } => {
            let is_flat = |axis: &usize| {
                rectangles.iter().all(|it| draft.formula(it.size[*axis]).constant() == Some(1))
            };
            let in_lanes = |axis: usize| {
                rectangles.iter().map(move |it| Demand {
                    start: it.origin[1 - axis].into(),
                    duration: it.size[1 - axis].into(),
                    usage: one,
                    present: one,
                    lane: it.origin[axis].into(),
                })
            };
            ([1, 0].into_iter().find(is_flat).into_iter().flat_map(in_lanes).collect(), one)
        }
    }
}
