//! What the constraints say of the times, for each value of their keys.

use hashbrown::{HashMap, HashSet};

use super::keys::{Budget, Guard};
use super::reader::{Reader, WORK_PER_DISJUNCTION};
use super::{FAR, Obstacle};
use crate::structure::flow::{Affine, Demand, Fact, Findings, Formula, Node, Scene};

/// We give up once the constraints that weren't understood outnumber the others by this many.
const MOST_UNREAD: usize = 200;

/// `later ≥ earlier + lag`.
#[derive(Clone, Copy)]
pub struct Lag {
    pub earlier: Node,
    pub later: Node,
    pub lag: i64,
}

/// A task on a resource. It begins at the offset from its time, or from 0 if it has none.
#[derive(Clone, Copy)]
pub struct Occupation {
    pub resource: usize,
    pub time: Option<Node>,
    pub offset: i64,
    pub duration: i64,
    pub usage: i64,
}

/// Each rule applies while its guard holds.
#[derive(Default)]
pub struct Rules {
    /// By resource.
    pub capacities: Vec<i64>,
    pub occupations: Vec<(Guard, Occupation)>,
    pub lags: Vec<(Guard, Lag)>,
    /// The lag is exact.
    pub equations: Vec<(Guard, Lag)>,
    pub disjunctions: Vec<(Guard, [Lag; 2])>,
    /// Once there are activities, the disjunctions are taken apart into these.
    pub sides: Vec<(Guard, Lag)>,
    /// The time lies outside this range.
    pub exclusions: Vec<(Guard, (Node, i64, i64))>,
    /// These guards, on up to two keys, never hold.
    pub refusals: Vec<Guard>,
    pub budgets: Vec<Budget>,
    pub unread: usize,
}

fn near(value: i64) -> i64 {
    value.clamp(-FAR, FAR)
}

impl Rules {
    pub fn read(reader: &mut Reader) -> Result<Self, Obstacle> {
        let (flow, mut rules) = (reader.flow, Self::default());
        let mut understood = rules.read_resources(reader);
        let of_resources = HashSet::<Node>::from_iter(flow.resources.iter().map(|it| it.penalty));
        for &penalty in flow.penalties.iter().filter(|it| !of_resources.contains(*it)) {
            let known = rules.disjunctions.len();
            let is_read = match reader.times_of(penalty) {
                Some(0) => rules
                    .read_budget(penalty, reader)
                    .or_else(|| rules.read_sum(&Affine::of(penalty), reader)),
                Some(_) => rules.read_sum(&Affine::of(penalty), reader),
                None => rules
                    .read_budget(penalty, reader)
                    .or_else(|| rules.read_maximum(penalty, reader)),
            };
            *(if is_read.is_some() { &mut understood } else { &mut rules.unread }) += 1;
            reader.most_work += WORK_PER_DISJUNCTION * (rules.disjunctions.len() - known);
            if reader.is_spent() || rules.unread > understood + MOST_UNREAD {
                return Err(
                    match (flow.resources.len() + rules.disjunctions.len(), reader.is_spent()) {
                        (0, _) => Obstacle::NoResource,
                        (_, true) => Obstacle::TooLarge,
                        (_, false) => Obstacle::OtherConstraints,
                    },
                );
            }
        }
        rules.tie_ends_to_starts();
        Ok(rules)
    }

    /// Returns how many tasks it has understood.
    fn read_resources(&mut self, reader: &mut Reader) -> usize {
        let (flow, mut numbers, mut understood) = (reader.flow, HashMap::new(), 0);
        for resource in &flow.resources {
            let capacity = flow.ranges[resource.capacity.index()];
            self.unread += usize::from(capacity.width() > 0);
            for &Demand { start, duration, usage, present, lane } in &resource.demands {
                let operands = [start, duration, usage, present, lane];
                let read = reader.for_each_case(operands.into_iter(), |scene, guard| {
                    if scene.value(present)? == 0 {
                        return Some(());
                    }
                    let (start, duration, usage) = (
                        scene.affine(start),
                        near(scene.value(duration)?),
                        near(scene.value(usage)?),
                    );
                    let time = match start.terms[..] {
                        [] if guard.is_empty() => None,
                        // Only a combination of keys that some other constraint forbids gives that.
                        [] => return Some(()),
                        [(1, time)] if flow.formula(time).is_decision() => Some(time),
                        _ => return None,
                    };
                    let resource = *numbers
                        .entry((resource.penalty, scene.value(lane)?))
                        .or_insert_with(|| {
                            self.capacities.push(near(capacity.high));
                            self.capacities.len() - 1
                        });
                    let occupation = Occupation {
                        resource,
                        time,
                        offset: near(start.constant),
                        duration,
                        usage,
                    };
                    self.occupations
                        .extend((duration > 0 && usage > 0).then(|| (guard.clone(), occupation)));
                    Some(())
                });
                *(if read.is_some() { &mut understood } else { &mut self.unread }) += 1;
            }
        }
        understood
    }

    /// Reads a limit on a maximum, such as a deadline for the makespan. Its lower limit can't be read.
    fn read_maximum(&mut self, penalty: Node, reader: &mut Reader) -> Option<()> {
        let parts = reader.parts(Affine::of(penalty));
        let read = parts
            .iter()
            .filter(|it| !it.terms.is_empty())
            .filter_map(|it| self.read_sum(it, reader));
        (read.count() > 0).then_some(())
    }

    /// Reads that a sum is at most 0. Returns `None` if some of that is left unread.
    fn read_sum(&mut self, sum: &Affine, reader: &mut Reader) -> Option<()> {
        let (mut findings, mut is_whole) = (Findings::default(), true);
        reader.for_each_case(sum.terms.iter().map(|it| it.1), |scene, guard| {
            findings.clear();
            scene.require_of(sum, &mut findings);
            is_whole &= self.note(&findings, guard, scene).is_some();
            Some(())
        })?;
        is_whole.then_some(())
    }

    fn note(&mut self, findings: &Findings, guard: &Guard, scene: &Scene) -> Option<()> {
        if findings.is_refuted {
            return (guard.len() <= 2).then(|| self.refusals.push(guard.clone()));
        }
        let range = |node: Node| scene.flow.ranges[node.index()];
        for &fact in &findings.facts {
            match fact {
                Fact::AtLeast(time, low) if low > range(time).low => {
                    self.exclusions.push((guard.clone(), (time, -FAR, near(low) - 1)))
                }
                Fact::AtMost(time, high) if high < range(time).high => {
                    self.exclusions.push((guard.clone(), (time, near(high) + 1, FAR)))
                }
                Fact::Lag { earlier, later, lag }
                    if lag > range(later).low.saturating_sub(range(earlier).high) =>
                {
                    let reverse =
                        Fact::Lag { earlier: later, later: earlier, lag: lag.saturating_neg() };
                    let rules = if findings.facts.contains(&reverse) {
                        &mut self.equations
                    } else {
                        &mut self.lags
                    };
                    rules.push((guard.clone(), Lag { earlier, later, lag: near(lag) }));
                }
                _ => {}
            }
        }
        for either in &findings.eithers {
            let lag = |fact: Fact| match fact {
                Fact::Lag { earlier, later, lag } => Some(Lag { earlier, later, lag: near(lag) }),
                _ => None,
            };
            match *either {
                [Fact::AtMost(time, high), Fact::AtLeast(same, low)]
                | [Fact::AtLeast(same, low), Fact::AtMost(time, high)]
                    if time == same =>
                {
                    self.exclusions.push((guard.clone(), (time, near(high) + 1, near(low) - 1)));
                }
                [one, other] => self.disjunctions.push((guard.clone(), [lag(one)?, lag(other)?])),
            }
        }
        (!findings.is_partial).then_some(())
    }

    /// Reads a function of a sum of more than two keys' amounts.
    fn read_budget(&mut self, penalty: Node, reader: &mut Reader) -> Option<()> {
        let Formula::Sum(sum) = reader.flow.formula(penalty) else { return None };
        reader.scene.suppose([]);
        let (inner, mut terms) = (reader.scene.terms(sum), Vec::new());
        inner.terms.iter().all(|it| reader.times_of(it.1) == Some(0)).then_some(())?;
        for &(weight, node) in &inner.terms {
            reader.for_each_case([node].into_iter(), |scene, guard| {
                let ([only], amount) =
                    (<[_; 1]>::try_from(&guard[..]).ok()?, weight.checked_mul(scene.value(node)?)?);
                terms.extend((amount != 0).then_some((only, amount)));
                Some(())
            })?;
        }
        let keys = HashSet::<u32>::from_iter(terms.iter().map(|it| it.0.0));
        (keys.len() > 2).then(|| {
            self.budgets.push(Budget { terms, constant: inner.constant, outer: sum.outer.clone() })
        })
    }

    /// An end that is only bounded by `end ≥ start + duration` may as well be exact. The disjunctions say
    /// which end belongs to which start.
    fn tie_ends_to_starts(&mut self) {
        let spans = self
            .disjunctions
            .iter()
            .flat_map(|(_, [a, b])| [(a.later, b.earlier), (b.later, a.earlier)]);
        let spans = HashSet::<(Node, Node)>::from_iter(spans.filter(|it| it.0 != it.1));
        self.equations
            .extend(self.lags.extract_if(.., |it| spans.contains(&(it.1.earlier, it.1.later))));
    }
}
