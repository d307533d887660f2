//! [Lean](crate::propagators::lean) `diffn`: rectangles that don't overlap, without a literal for
//! each pair. A prompted rectangle is moved by a sweep over the regions in which the others forbid
//! its origin (Beldiceanu and Carlsson, *Sweep as a Generic Pruning Technique Applied to the
//! Non-overlapping Rectangles Constraint*).

use super::task::{Task, Window};
use crate::engine::{
    Atom, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::lean::Inbox;

/// A rectangle's windows: along the axis of a sweep, and across it.
type Shape = [Window; 2];

/// The origins of one rectangle at which it would overlap another.
struct Region {
    /// Inclusive, along and across.
    spans: [(i64, i64); 2],
    other: Shape,
    /// Whether the sweep needed it.
    is_used: bool,
}

struct Sweep {
    /// The first place along the axis at which some origin is free, or else one past the last.
    place: i64,
    /// The regions that together forbid every origin before that place.
    regions: Vec<Region>,
    ticks: usize,
}

/// Which way a sweep goes.
#[derive(Clone, Copy)]
struct Heading {
    axis: usize,
    side: usize,
}

/// No size is negative, and no coordinate can overflow. An item of its inbox is
/// `2 * rectangle + axis`, and a payload is `2 * item + side`.
pub struct Rectangles {
    /// By axis: each rectangle as a task, whose usage is its other size.
    pub tasks: [Box<[Task]>; 2],
    /// Whether a rectangle without area has to stay out of the others too.
    pub is_strict: bool,
}

impl Rectangles {
    /// A rectangle's windows. Returns `None` if it may have no area, and so may be allowed to
    /// overlap.
    #[inline]
    fn shape(&self, index: usize, to: Heading, lower: &impl Fn(Int) -> i64) -> Option<Shape> {
        let along = Window::new(&self.tasks[to.axis], index, lower).oriented(to.side);
        let across = || Window::new(&self.tasks[1 - to.axis], index, lower);
        (self.is_strict || (along.duration > 0 && along.usage > 0)).then(|| [along, across()])
    }

    /// The regions that the other rectangles forbid to a shape, clipped to its possible origins.
    fn regions(
        &self,
        own: Shape,
        to: Heading,
        lower: &impl Fn(Int) -> i64,
    ) -> impl Iterator<Item = Region> {
        let others = (0..self.tasks[0].len()).filter(move |&it| it != own[0].task);
        others.filter_map(move |index| {
            let other = self.shape(index, to, lower)?;
            let spans = [0, 1].map(|it| {
                let from = other[it].latest_start - own[it].duration + 1;
                (
                    from.max(own[it].earliest_start),
                    (other[it].earliest_end() - 1).min(own[it].latest_start),
                )
            });
            spans.iter().all(|span| span.0 <= span.1).then_some(Region {
                spans,
                other,
                is_used: false,
            })
        })
    }

    /// Moves a shape along the axis until it has a free origin.
    fn sweep(&self, own: Shape, to: Heading, lower: &impl Fn(Int) -> i64) -> Sweep {
        let mut waiting: Vec<Region> = self.regions(own, to, lower).collect();
        waiting.sort_unstable_by_key(|region| std::cmp::Reverse(region.spans[0].0));
        let (mut place, mut active, mut passed) = (own[0].earliest_start, Vec::new(), Vec::new());
        let mut ticks = 8 * self.tasks[0].len();
        while place <= own[0].latest_start {
            while let Some(region) = waiting.pop_if(|it| it.spans[0].0 <= place) {
                active.push(region);
            }
            passed.extend(active.extract_if(.., |it| it.spans[0].1 < place));
            active.sort_by_key(|region| region.spans[1].0);
            ticks += active.len();
            let (mut free, mut next) = (own[1].earliest_start, i64::MAX);
            for region in &mut active {
                if (region.spans[1].0..=region.spans[1].1).contains(&free) {
                    (free, region.is_used) = (region.spans[1].1 + 1, true);
                    next = next.min(region.spans[0].1 + 1);
                }
            }
            if free <= own[1].latest_start {
                break;
            }
            place = next;
        }
        passed.append(&mut active);
        passed.retain(|region| region.is_used);
        Sweep { place, regions: passed, ticks }
    }

    /// The reason why the regions forbid a shape's origins. It leaves out the shape's upper bound
    /// along the axis, which only a failure needs.
    fn reason(&self, own: Shape, regions: &[Region], axis: usize) -> Vec<Atom> {
        let tasks = [&self.tasks[axis], &self.tasks[1 - axis]];
        let mut reason =
            own[1].placement_reason(own[1].earliest_start, own[1].latest_start, tasks[1]).to_vec();
        reason.push(own[0].starts_from(own[0].earliest_start, tasks[0]));
        for (Region { spans, other, .. }, it) in
            regions.iter().flat_map(|region| [(region, 0), (region, 1)])
        {
            let (from, to) =
                (spans[it].1 + 1 - other[it].duration, spans[it].0 + own[it].duration - 1);
            reason.extend(other[it].placement_reason(from, to, tasks[it]));
        }
        reason
    }

    /// Fails if one other rectangle leaves this one no origin.
    fn check(&self, index: usize, state: &mut State) -> Result<(), Conflict> {
        state.spend(4 * self.tasks[0].len());
        let (to, lower) = (Heading { axis: 0, side: 0 }, |it| state.lower(it));
        let Some(own) = self.shape(index, to, &lower) else { return Ok(()) };
        let whole = own.map(|window| (window.earliest_start, window.latest_start));
        let Some(region) = self.regions(own, to, &lower).find(|it| it.spans == whole) else {
            return Ok(());
        };
        let last = own[0].starts_by(own[0].latest_start, &self.tasks[0]);
        state.fail(self.reason(own, &[region], 0).into_iter().chain([last]))
    }
}

impl Propagator for Rectangles {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for (axis, tasks) in self.tasks.iter().enumerate() {
            for (index, task) in tasks.iter().enumerate() {
                Inbox::watch(on, 2 * index, Change::Bounds(task.start));
                Inbox::watch(on, 2 * index, Change::Lower(task.duration));
                Inbox::answer_for(on, 2 * index + axis, task.start);
            }
        }
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let inbox = Inbox::read(state);
        inbox.changed().try_for_each(|item| self.check(item / 2, state))?;
        for (item, side) in inbox.prompted() {
            let (to, lower) = (Heading { axis: item % 2, side }, |it| state.lower(it));
            if let Some(own) = self.shape(item / 2, to, &lower) {
                let sweep = self.sweep(own, to, &lower);
                state.spend(sweep.ticks);
                let bound = own[0].starts_from(sweep.place, &self.tasks[to.axis]);
                state.imply_lazily(bound, (2 * item + side) as u32)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (item, lower) = (payload as usize / 2, |it| past.lower(it));
        let to = Heading { axis: item % 2, side: payload as usize % 2 };
        let mut own = self.shape(item / 2, to, &lower).expect("it was moved, so it isn't exempt");
        own[0].latest_start = own[0].needed_start(needed, &self.tasks[to.axis]) - 1;
        let sweep = self.sweep(own, to, &lower);
        past.spend(sweep.ticks);
        reason.extend(self.reason(own, &sweep.regions, to.axis));
    }
}
