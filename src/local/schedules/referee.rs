//! Asking the whole model about a plan.
//!
//! It is enough to ask about each new best plan, until the model disagrees with one, by a constraint or by
//! its cost. The referee then turns **strict**, and the walk asks about every move that it might keep.

use fastrand::Rng;

use super::timeline::{Plan, Score, Timeline};
use crate::local::judge::{Judge, Ruling};
use crate::local::landscape::Landscape;
use crate::structure::shops::Shop;

/// A plan that the model has accepted.
pub struct Approved {
    pub plan: Plan,
    pub decisions: Vec<i64>,
    pub cost: i64,
}

pub struct Referee<'a> {
    pub judge: Judge<'a>,
    pub is_strict: bool,
    /// Whether the model's cost has always been the plan's, plus a constant.
    pub knows_cost: bool,
    offset: Option<i64>,
    pub best: Option<Approved>,
}

impl<'a> Referee<'a> {
    pub fn new(landscape: &'a Landscape, shop: &Shop) -> Self {
        let judge = Judge::new(landscape, &shop.others);
        Self { judge, is_strict: false, knows_cost: shop.are_costs_whole, offset: None, best: None }
    }

    pub fn adopt(&mut self, plan: Plan, decisions: Vec<i64>, cost: i64) {
        self.best = Some(Approved { plan, decisions, cost });
    }

    /// Sets the decisions to the timeline's schedule.
    pub fn write(&mut self, timeline: &Timeline) {
        let Timeline { setting, schedule, .. } = timeline;
        setting.shop.write(&setting.values, &schedule.starts, &mut |node, value| {
            self.judge.set(node, value)
        });
    }

    /// Rules on a plan, and learns from the outcome how far plans can be trusted. Returns `None` if the
    /// plan breaks a constraint that was recognised.
    pub fn review(
        &mut self,
        plan: &Plan,
        timeline: &mut Timeline,
        rng: &mut Rng,
    ) -> Option<Ruling> {
        let score = Some(timeline.load(plan)).filter(|it| it.excess == 0)?;
        self.write(timeline);
        let ruling = self.judge.rule_fully(rng);
        self.note(&plan.list, timeline, score, ruling);
        if (ruling.violation > 0 || !self.knows_cost)
            && !std::mem::replace(&mut self.is_strict, true)
        {
            let what = if ruling.violation > 0 { "constraints" } else { "costs" };
            log::info!("schedule: the model has other {what} too, so it is asked about each move");
        }
        Some(ruling)
    }

    /// Notes the ruling on the plan that the judge holds.
    pub fn note(&mut self, list: &[u32], timeline: &Timeline, score: Score, ruling: Ruling) {
        if ruling.violation > 0 {
            return;
        }
        let offset = ruling.cost.wrapping_sub(score.cost);
        self.knows_cost &= offset == *self.offset.get_or_insert(offset);
        if self.best.as_ref().is_none_or(|it| ruling.cost < it.cost) {
            let plan = Plan { values: timeline.setting.values.clone(), list: list.to_vec() };
            self.adopt(plan, self.judge.decisions(), ruling.cost);
        }
    }
}
