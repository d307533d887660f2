//! Cumulative by overload checking and time-table edge finding (Vilím, *Timetable Edge Finding
//! Filtering Algorithm for Discrete Cumulative Resources*; Schutt, Feydy and Stuckey, *Explaining
//! Time-Table-Edge-Finding Propagation for the Cumulative Resource Constraint*).

use std::cmp::Reverse;

use super::profile::Profile;
use super::task::{Task, Window};
use crate::engine::{Atom, Change, Conflict, Int, Priority, Propagator, State, Subscriptions};

/// Lowering only posts this where times, and all sums of energies, are far from overflow.
pub struct TimetableEdgeFinding {
    tasks: Box<[Task]>,
    capacity: Int,
    /// The tasks that are sure to use the resource.
    windows: Vec<Window>,
    profile: Profile,
    /// By segment: the profile's energy before it.
    energies: Vec<i64>,
    /// The tasks that can still move, by falling earliest start, each with the profile's energy
    /// before that time.
    movable: Vec<(Window, i64)>,
    ends: Vec<i64>,
}

impl TimetableEdgeFinding {
    pub fn new(tasks: Box<[Task]>, capacity: Int) -> Self {
        let (windows, energies, movable, ends) = Default::default();
        Self { tasks, capacity, windows, profile: Profile::default(), energies, movable, ends }
    }

    fn profile_energy_before(&self, time: i64) -> i64 {
        let segments = self.profile.before(time);
        let Some(last) = segments.last() else { return 0 };
        self.energies[segments.len() - 1] + last.height * (last.end.min(time) - last.start)
    }

    fn raise_starts(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.profile.build_compulsory(&self.windows);
        self.energies.clear();
        self.energies.extend(self.profile.segments.iter().scan(0, |energy, it| {
            Some(std::mem::replace(energy, *energy + it.height * (it.end - it.start)))
        }));
        let mut movable = std::mem::take(&mut self.movable);
        movable.clear();
        let can_move = self.windows.iter().filter(|it| it.earliest_start < it.latest_start);
        movable.extend(can_move.map(|&it| (it, self.profile_energy_before(it.earliest_start))));
        movable.sort_unstable_by_key(|(window, _)| Reverse(window.earliest_start));
        self.ends.clear();
        self.ends.extend(movable.iter().map(|(window, _)| window.latest_end()));
        self.ends.sort_unstable();
        self.ends.dedup();
        state.spend(movable.len() * (8 + self.ends.len() / 2));
        self.movable = movable;
        self.ends.iter().try_for_each(|&end| self.check_intervals_to(end, state))
    }

    fn check_intervals_to(&self, end: i64, state: &mut State) -> Result<(), Conflict> {
        let (capacity, profile_to_end) =
            (state.upper(self.capacity), self.profile_energy_before(end));
        let mut free_energy = 0;
        // The task that would add the most energy to the interval if it started at its earliest,
        // with that extra energy, and the overlap that is already counted for it.
        let mut hungriest: Option<(&Window, i64, i64)> = None;
        let first = self.movable.partition_point(|(window, _)| window.earliest_start >= end);
        for (window, profile_to_start) in &self.movable[first..] {
            let start = window.earliest_start;
            let counted = window.least_overlap(start, end);
            free_energy += window.usage * (counted - window.compulsory_before(end));
            let extra = window.usage * (window.duration.min(end - start) - counted);
            if extra > hungriest.map_or(0, |it| it.1) {
                hungriest = Some((window, extra, counted));
            }
            let supply = capacity * (end - start);
            let spare = supply - free_energy - (profile_to_end - profile_to_start);
            if spare < 0 {
                return state.fail(self.explain_energy(supply + 1, start, end, None, capacity));
            }
            if let Some((pushed, _, counted)) = hungriest.filter(|it| it.1 > spare) {
                let too_long = counted + spare / pushed.usage + 1;
                let inferred = pushed.starts_from(end - too_long + 1, &self.tasks);
                if !state.holds(inferred) {
                    let energy = supply + 1 - too_long * pushed.usage;
                    let mut reason =
                        self.explain_energy(energy, start, end, Some(pushed.task), capacity);
                    reason.extend(pushed.size_reason(&self.tasks));
                    reason
                        .push(pushed.starts_from(start + too_long - pushed.duration, &self.tasks));
                    state.imply(inferred, reason)?;
                }
            }
        }
        Ok(())
    }

    /// Atoms by which tasks other than `except` spend at least `energy` within `start..end`.
    fn explain_energy(
        &self,
        mut energy: i64,
        start: i64,
        end: i64,
        except: Option<usize>,
        capacity: i64,
    ) -> Vec<Atom> {
        let others = self.windows.iter().filter(|window| Some(window.task) != except);
        let mut overlaps: Vec<_> = others.map(|it| (it, it.least_overlap(start, end))).collect();
        overlaps.retain(|&(_, overlap)| overlap > 0);
        overlaps.sort_unstable_by_key(|&(window, overlap)| Reverse(window.usage * overlap));
        let mut reason = vec![self.capacity.at_most(capacity)];
        for (window, overlap) in overlaps {
            if energy <= 0 {
                break;
            }
            let overlap = overlap.min((energy - 1) / window.usage + 1);
            energy -= window.usage * overlap;
            reason.extend(window.placement_reason(
                start + overlap - window.duration,
                end - overlap,
                &self.tasks,
            ));
        }
        debug_assert!(energy <= 0);
        reason
    }
}

impl Propagator for TimetableEdgeFinding {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.tasks.iter().for_each(|task| task.subscribe(on));
        on.change(Change::Upper(self.capacity));
        Priority::Optional
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        Window::collect_consumers(&self.tasks, state, &mut self.windows);
        self.raise_starts(state)?;
        self.windows.iter_mut().for_each(|window| *window = window.mirrored());
        self.raise_starts(state)
    }
}
