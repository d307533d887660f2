//! Plans that are bred from each other.
//!
//! A population that is left to itself soon consists of copies. So a child that is near a member competes
//! with that one alone. What counts as near shrinks to nothing over an **epoch**, much as a temperature
//! does. The next epoch starts afresh, and takes twice as long.

use fastrand::Rng;

use super::timeline::{Plan, Timeline};

/// At first, a child is near a member if they are 30% as far apart as the epoch's first members were.
/// Raising this keeps more variety, and improves more slowly.
const NEAR: f64 = 0.3;
/// Each epoch has 1.4 times the members of the last. The rest of its doubling goes into generations.
const GROWTH: f64 = 1.4;

pub struct Member {
    pub plan: Plan,
    pub starts: Vec<i64>,
    /// The lower is the better.
    pub rank: (i64, i64),
}

/// How many members an epoch has, and how many children each.
#[derive(Clone, Copy)]
pub struct Size {
    pub members: f64,
    pub generations: f64,
}

/// A way to make good children.
pub trait Breeder {
    /// Hears of a better solution from elsewhere.
    fn hear_of(&mut self, plan: &Plan);

    /// Works until the timeline's ticks reach `end`, and returns the moves.
    fn run(
        &mut self,
        end: u64,
        population: &mut Population,
        timeline: &mut Timeline,
        rng: &mut Rng,
    ) -> u64;
}

pub struct Population {
    members: Vec<Member>,
    size: Size,
    children: f64,
    /// The mean distance between the epoch's first members.
    spread: f64,
    best_rank: (i64, i64),
    /// The best plan, unless it has been taken.
    news: Option<Plan>,
}

fn distance(a: &Member, b: &Member) -> f64 {
    a.starts.iter().zip(&b.starts).map(|it| (it.0 - it.1).abs()).fold(0, i64::wrapping_add) as f64
}

impl Population {
    pub fn new(size: Size) -> Self {
        Self {
            members: Vec::new(),
            size,
            children: 0.0,
            spread: 0.0,
            best_rank: (i64::MAX, 0),
            news: None,
        }
    }

    pub fn take_news(&mut self) -> Option<Plan> {
        self.news.take()
    }

    /// Hears of a plan that may be the best so far.
    pub fn note(&mut self, rank: (i64, i64), plan: impl FnOnce() -> Plan) {
        if rank < self.best_rank {
            (self.best_rank, self.news) = (rank, Some(plan()));
        }
    }

    /// `None` while the epoch still needs members of its own.
    pub fn parents(&self, rng: &mut Rng) -> Option<[&Member; 2]> {
        let count = Some(self.members.len()).filter(|&it| it >= self.size.members as usize)?;
        let first = rng.usize(..count);
        Some([first, (first + rng.usize(1..count)) % count].map(|it| &self.members[it]))
    }

    /// Returns the work.
    pub fn admit(&mut self, child: Member) -> u64 {
        self.note(child.rank, || child.plan.clone());
        let count = self.members.len();
        if count < self.size.members as usize {
            self.spread += self
                .members
                .last()
                .map_or(0.0, |it| distance(it, &child) / (self.size.members.floor() - 1.0));
            self.members.push(child);
            return 0;
        }
        self.children += 1.0;
        let left = 1.0 - self.children / (self.size.members * self.size.generations);
        if left <= 0.0 {
            self.size = Size {
                members: self.size.members * GROWTH,
                generations: self.size.generations * 2.0 / GROWTH,
            };
            (self.children, self.spread) = (0.0, 0.0);
            self.members.clear();
            return 0;
        }
        let worst = (0..count)
            .max_by_key(|&it| (self.members[it].rank, (it + self.children as usize) % count))
            .expect("there are members");
        if child.rank > self.members[worst].rank {
            return count as u64;
        }
        let (work, reach) = ((count * child.starts.len()) as u64 / 4, NEAR * self.spread * left);
        let near =
            Vec::from_iter((0..count).filter(|&it| distance(&self.members[it], &child) <= reach));
        if near.iter().all(|&it| child.rank <= self.members[it].rank) {
            let replaced =
                near.into_iter().max_by_key(|&it| self.members[it].rank).unwrap_or(worst);
            self.members[replaced] = child;
        }
        work
    }
}
