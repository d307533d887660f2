//! Activities with their modes, and the precedences between them.

use smallvec::SmallVec;

use super::resources::{Load, Slot};
use crate::graph::strong_components;
use crate::structure::flow::Node;

pub struct Activity {
    pub times: Vec<Node>,
    /// Each with its stride: how far the next of its values moves in the list of modes.
    pub keys: SmallVec<[(u32, usize); 1]>,
    pub modes: Vec<Mode>,
    /// The activities that precede it, and those that follow it, each with the precedence's number.
    /// These form no cycle.
    pub neighbours: [Vec<(u32, u32)>; 2],
}

/// A mode's **start** is when its first task begins. All else is counted from there.
#[derive(Clone, Default)]
pub struct Mode {
    /// The earliest start and the latest. If they cross, the mode is impossible.
    pub release: i64,
    pub deadline: i64,
    /// The ranges between those in which it can't start, ascending.
    pub breaks: Vec<(i64, i64)>,
    /// The start from which it raises the cost, or `FAR`.
    pub due: i64,
    /// When its last task ends.
    pub length: i64,
    pub slots: SmallVec<[Slot; 1]>,
    pub loads: Vec<Load>,
    /// These two are by time. One without an offset rests at a value, as an absent task's start does.
    pub(super) offsets: SmallVec<[Option<i64>; 2]>,
    pub(super) rests: SmallVec<[i64; 2]>,
}

/// The second activity starts at least a lag after the first.
pub struct Precedence {
    pub activities: [u32; 2],
    /// By the first's mode, and then by the second's. It is `-FAR` where there is none.
    pub lags: Vec<i64>,
}

/// A decision that says which of two activities goes first.
pub struct Order {
    pub node: Node,
    pub activities: [u32; 2],
    /// Its value if that one is first.
    pub values: [i64; 2],
}

impl Activity {
    /// `values` has the position of each key's value.
    #[inline]
    pub fn mode(&self, values: &[u8]) -> usize {
        self.keys.iter().map(|&(key, stride)| stride * usize::from(values[key as usize])).sum()
    }

    pub fn has_key(&self, key: u32) -> bool {
        self.keys.iter().any(|it| it.0 == key)
    }
}

impl Mode {
    pub fn is_possible(&self) -> bool {
        self.release <= self.deadline
    }

    pub fn is_busy(&self) -> bool {
        !self.slots.is_empty() || !self.loads.is_empty()
    }

    /// The value of the activity's time at a position.
    #[inline]
    pub fn time(&self, position: usize, start: i64) -> i64 {
        self.offsets[position].map_or(self.rests[position], |it| start + it)
    }

    /// The first start from this one on that is in no break.
    #[inline]
    pub fn after_breaks(&self, start: i64) -> i64 {
        let next = self.breaks.get(self.breaks.partition_point(|it| it.1 < start));
        next.filter(|it| it.0 <= start).map_or(start, |it| it.1 + 1)
    }

    pub(super) fn start(&self, times: impl Iterator<Item = i64>) -> i64 {
        let mut starts =
            times.zip(&self.offsets).filter_map(|it| Some(it.0.saturating_sub((*it.1)?)));
        starts.next().unwrap_or(0).min(self.deadline).max(self.release)
    }
}

/// Gives the activities their neighbours, and returns the precedences that would close a cycle.
pub fn link(activities: &mut [Activity], precedences: &[Precedence]) -> Vec<u32> {
    let (mut forward, mut backward) = (Vec::from_iter(0..precedences.len() as u32), Vec::new());
    // A longest wait has a negative lag. If there are other cycles, they go whole.
    for most_lag in [-1, 0, i64::MAX] {
        let mut later = vec![Vec::new(); activities.len()];
        let ends = |number: u32| precedences[number as usize].activities.map(|it| it as usize);
        forward.iter().for_each(|&it| later[ends(it)[0]].push(ends(it)[1]));
        let components = strong_components(later.len(), |it| later[it].iter().copied());
        backward.extend(forward.extract_if(.., |&mut it| {
            components[ends(it)[0]] == components[ends(it)[1]]
                && precedences[it as usize].lags.iter().all(|&it| it <= most_lag)
        }));
    }
    for number in forward {
        let [from, to] = precedences[number as usize].activities;
        activities[to as usize].neighbours[0].push((from, number));
        activities[from as usize].neighbours[1].push((to, number));
    }
    backward
}
