//! The decisions with few values, and the constraints that concern only them.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::activities::Activity;
use crate::structure::flow::{Node, Outer};

/// A set of a key's values is one word, with a bit for each position.
pub const MOST_VALUES: u64 = 64;

/// Keys, each with a set of its values. It holds if every key has one of those.
pub type Guard = SmallVec<[(u32, u64); 2]>;

pub struct Key {
    pub node: Node,
    /// Ascending.
    pub values: Vec<i64>,
    pub allowed: u64,
    pub links: Vec<Link>,
    /// Those whose mode it has a part in.
    pub activities: Vec<u32>,
    pub(super) is_used: bool,
}

/// A constraint on two keys, such as that a job's steps are left out together.
pub struct Link {
    pub other: u32,
    /// By the position of the key's own value: the other's values that go with it.
    pub supports: Vec<u64>,
}

/// A constraint on a sum of what the keys take, such as money for the faster modes.
pub struct Budget {
    /// An amount counts while its key has one of those values.
    pub terms: Vec<((u32, u64), i64)>,
    pub(super) constant: i64,
    pub(super) outer: Outer,
}

impl Key {
    pub(super) fn new(node: Node, values: Vec<i64>) -> Self {
        let allowed = u64::MAX >> (64 - values.len());
        Self { node, values, allowed, links: Vec::new(), activities: Vec::new(), is_used: false }
    }
}

impl Budget {
    pub fn excess(&self, values: &[u8]) -> i64 {
        let amounts = self.terms.iter().filter(|it| holds(&[it.0], values)).map(|it| it.1);
        self.outer.apply(amounts.fold(self.constant, i64::wrapping_add))
    }
}

#[inline]
pub fn holds(guard: &[(u32, u64)], values: &[u8]) -> bool {
    guard.iter().all(|&(key, set)| set >> values[key as usize] & 1 == 1)
}

/// The positions in a set of values.
pub fn members(set: u64) -> impl Iterator<Item = u8> + Clone {
    let rest = std::iter::successors(Some(set), |&it| Some(it & it.wrapping_sub(1)));
    rest.take_while(|&it| it != 0).map(|it| it.trailing_zeros() as u8)
}

/// Adds the `refusals`, which are guards on one or two keys that must not hold, and the activities.
pub(super) fn finish(mut keys: Vec<Key>, refusals: &[Guard], activities: &[Activity]) -> Vec<Key> {
    let mut positions = HashMap::new();
    for guard in refusals {
        let pairs = match guard[..] {
            [a, b] => [(a, b), (b, a)],
            _ => {
                guard.iter().for_each(|it| keys[it.0 as usize].allowed &= !it.1);
                continue;
            }
        };
        for ((own, set), (other, refused)) in pairs {
            let Key { values, links, is_used, .. } = &mut keys[own as usize];
            let at = *positions.entry((own, other)).or_insert_with(|| {
                links.push(Link { other, supports: vec![u64::MAX; values.len()] });
                links.len() - 1
            });
            members(set).for_each(|it| links[at].supports[usize::from(it)] &= !refused);
            *is_used = true;
        }
    }
    for (activity, number) in activities.iter().zip(0..) {
        for &(key, _) in &activity.keys {
            keys[key as usize].activities.push(number);
            keys[key as usize].is_used = true;
        }
    }
    keys
}
