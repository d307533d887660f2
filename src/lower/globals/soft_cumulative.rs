//! `soft_cumulative`: a resource whose load may exceed an ideal level in each period, at a cost.
//!
//! Each period gets a **filler**, a task that takes up whatever part of the capacity the period's
//! cost doesn't pay for. The ordinary `cumulative` on the tasks and fillers then limits the peaks,
//! and further propagators reason on the costs.

use super::scheduling::{LARGEST_ENERGY, MOST_FILTERED_TASKS, cumulative, may_consume};
use crate::engine::{Int, Lit, saturate};
use crate::lower::arithmetic::maximum;
use crate::lower::encoder::{Encoder, Encoding, Failure, Posted};
use crate::model::globals::{Aggregate, SoftCumulative};
use crate::propagators::{
    LeanOverloads, OverloadEnergy, OverloadReach, OverloadTimetable, Period, SoftEdgeFinding,
    SoftResource, Task,
};

const TOO_LARGE: Failure =
    Failure::TooLarge("a `soft_cumulative` whose times and heights multiply to over 2^58");

pub fn post(encoder: &mut Encoder, encoding: Encoding, constraint: &SoftCumulative) -> Posted {
    let resource = soft_resource(encoder, constraint)?;
    let costs = resource.periods.iter().map(|period| period.cost);
    if resource.sums_periods {
        let terms = costs.map(|cost| (1, cost)).chain([(-1, resource.total)]);
        encoder.equal(Lit::TRUE, encoder.sum(terms, 0)?)?;
    } else {
        maximum(encoder, costs.chain([Int::constant(0)]).collect(), resource.total)?;
    }
    if resource.periods.is_empty() {
        return Ok(());
    }
    let mut tasks = resource.tasks.to_vec();
    for period in &resource.periods {
        tasks.push(filler(encoder, period, resource.capacity)?);
    }
    cumulative(encoder, encoding, tasks, Int::constant(resource.capacity))?;
    if encoding.is_lean() {
        encoder.engine.post(LeanOverloads::new(resource.clone()));
        encoder.engine.post(OverloadReach::new(resource, true));
        return Ok(());
    }
    if resource.sums_times {
        encoder.engine.post(OverloadTimetable::new(resource.clone()));
    }
    if resource.tasks.len() <= MOST_FILTERED_TASKS {
        encoder.engine.post(OverloadEnergy::new(resource.clone()));
    }
    encoder.engine.post(SoftEdgeFinding::new(resource.clone()));
    encoder.engine.post(OverloadReach::new(resource, false));
    Ok(())
}

/// Keeps the tasks within the periods, and the costs within what the tasks could cause.
fn soft_resource(encoder: &mut Encoder, constraint: &SoftCumulative) -> Posted<SoftResource> {
    let SoftCumulative { boundaries, periods, .. } = constraint;
    let (first, last) = (boundaries[0], boundaries[periods.len()]);
    let mut tasks = Vec::new();
    for task in &constraint.tasks {
        let [start, duration, usage] = task.map(|it| encoder.int(it));
        let length = saturate(last.abs_diff(first).into());
        for (int, low, high) in [(start, first, last), (duration, 0, length), (usage, 0, i64::MAX)]
        {
            encoder.engine.require(int.at_least(low))?;
            encoder.engine.require(int.at_most(high))?;
        }
        encoder.at_most(Lit::TRUE, encoder.sum([(1, start), (1, duration)], last)?)?;
        tasks.push(Task { start, duration, usage, present: Lit::TRUE });
    }
    tasks.retain(|task| may_consume(&encoder.engine.state, task));
    let usages = tasks.iter().map(|task| encoder.bounds(task.usage).1.min(constraint.capacity));
    let demand = usages.fold(0, i64::saturating_add);
    let capacity = constraint.capacity.min(demand);
    let lowest = periods.iter().fold(0, |lowest, period| period.0.min(lowest));
    let height = u128::from(demand.abs_diff(lowest)) * (periods.len() as u128 + 1);
    let width = u128::from(first.unsigned_abs()) + u128::from(last.unsigned_abs());
    if height.max(1).saturating_mul(width) >= LARGEST_ENERGY {
        return Err(TOO_LARGE);
    }

    let sums_times = constraint.over_times == Aggregate::Sum;
    let (mut lowered, mut most) = (Vec::new(), 0);
    for (span, &(ideal, cost)) in boundaries.windows(2).zip(periods) {
        let (ideal, cost) = (ideal.min(capacity), encoder.int(cost));
        let ceiling = (capacity - ideal) * if sums_times { span[1] - span[0] } else { 1 };
        encoder.engine.require(cost.at_least(0))?;
        encoder.engine.require(cost.at_most(ceiling))?;
        lowered.push(Period { start: span[0], end: span[1], ideal, cost });
        most += ceiling;
    }
    let total = encoder.int(constraint.total);
    encoder.engine.require(total.at_least(0))?;
    encoder.engine.require(total.at_most(most))?;
    let sums_periods = constraint.over_periods == Aggregate::Sum;
    let (tasks, periods) = (tasks.into(), lowered.into());
    Ok(SoftResource { tasks, capacity, periods, total, sums_times, sums_periods })
}

/// The period's filler. No overload can exceed the cost, so it uses `max(0, capacity - ideal -
/// cost)`.
fn filler(encoder: &mut Encoder, period: &Period, capacity: i64) -> Posted<Task> {
    let headroom = capacity - period.ideal;
    let view = encoder.engine.state.view(period.cost, -1, headroom);
    let usage = match view.filter(|&view| encoder.bounds(view).0 >= 0) {
        Some(view) => view,
        None => {
            let (usage, cost) = (encoder.engine.new_int(0, headroom), period.cost);
            let (low, high) = encoder.bounds(cost);
            let unused = encoder.engine.new_int(headroom - high, headroom - low);
            encoder.equal(Lit::TRUE, encoder.sum([(1, unused), (1, cost)], headroom)?)?;
            maximum(encoder, vec![unused, Int::constant(0)], usage)?;
            usage
        }
    };
    let (start, duration) = (Int::constant(period.start), Int::constant(period.end - period.start));
    Ok(Task { start, duration, usage, present: Lit::TRUE })
}
