//! Whether some jobs fit on their machines, if each may be split among the plans that it has by itself.
//!
//! Give each unit of each machine's time a price. Then every job costs at least its cheapest plan, and
//! together they can't cost more than all the time there is (Luh and Hoitomt, *Scheduling of
//! Manufacturing Systems Using the Lagrangian Relaxation Technique*). Unlike a machine's load, this sees
//! that a job's operations have to follow each other. The prices rise where the cheapest plans crowd
//! together. They are whole numbers, so the test is exact.

/// A round looks at every start of every placement. With more than this, too few rounds are affordable.
const MOST_CELLS_PER_ROUND: u64 = 200_000;
const MOST_ROUNDS: u32 = 1_024;
const CELLS_PER_TICK: u64 = 4;
/// In round n a slot's price changes by a factor of `exp(0.25 / √n)` for each job too many. Larger steps
/// make the prices swing, and smaller ones take more rounds.
const STEP: f64 = 0.25;
/// The crowding is averaged over the last few rounds, since the cheapest plans jump about.
const MOMENTUM: f64 = 0.7;
/// The mean price, and the lowest from which one can still come back.
const MEAN_PRICE: f64 = 1e6;
const LEAST_PRICE: f64 = 1.0;
/// We give up once doubling the rounds has closed less than a fifth of what was missing.
const LEAST_PROGRESS: f64 = 0.2;
const FIRST_CHECK: u32 = 64;
const UNREACHABLE: i64 = i64::MAX / 2;

/// One way to run an operation.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub machine: usize,
    pub duration: i64,
    pub earliest_start: i64,
    pub latest_end: i64,
    /// The job's next operation starts at least this much after this one starts. It isn't negative.
    pub lag: i64,
}

/// A job's operations in order, each with its placements.
pub type Job<'a> = Vec<&'a [Placement]>;

struct Market {
    /// The first slot's time, and the number of slots on a machine.
    origin: i64,
    slots: usize,
    /// By machine and time: the price of all slots before that time.
    totals: Vec<Vec<i64>>,
    /// By machine and slot: how many of the cheapest plans use it.
    uses: Vec<Vec<f64>>,
    /// By operation of the present job, and by time: the least that the job has cost if that operation
    /// may start then, and the placement and start of the operation before.
    cheapest: Vec<Vec<(i64, usize, usize)>>,
}

impl Market {
    /// Books the job's cheapest plan, and returns its price. `None` if it has no plan.
    fn book(&mut self, job: &Job) -> Option<i64> {
        self.cheapest.resize_with(self.cheapest.len().max(job.len() + 1), Vec::new);
        self.cheapest[0] = vec![(0, 0, 0); self.slots + 1];
        for (number, placements) in job.iter().enumerate() {
            let [before, after] = &mut self.cheapest[number..number + 2] else { unreachable!() };
            after.clear();
            after.resize(self.slots + 1, (UNREACHABLE, 0, 0));
            for (way, it) in placements.iter().enumerate() {
                let (totals, duration) = (&self.totals[it.machine], it.duration as usize);
                let first = (it.earliest_start - self.origin) as usize;
                for start in first..=(it.latest_end - it.duration - self.origin) as usize {
                    let price = before[start].0 + totals[start + duration] - totals[start];
                    let next = &mut after[start.saturating_add(it.lag as usize).min(self.slots)];
                    if price < next.0 {
                        *next = (price, way, start);
                    }
                }
            }
            for time in 1..after.len() {
                after[time] = after[time].min(after[time - 1]);
            }
        }
        let price = Some(self.cheapest[job.len()][self.slots].0).filter(|&it| it < UNREACHABLE)?;
        let mut time = self.slots;
        for (placements, cheapest) in job.iter().zip(&self.cheapest[1..]).rev() {
            let (_, way, start) = cheapest[time];
            let Placement { machine, duration, .. } = placements[way];
            self.uses[machine][start..][..duration as usize].iter_mut().for_each(|it| *it += 1.0);
            time = start;
        }
        Some(price)
    }
}

/// Whether it finds prices at which the jobs can't be afforded. No two operations may be one task.
pub fn are_slots_overbooked(jobs: &[Job], machines: usize, ticks: &mut u64) -> bool {
    let placements = || jobs.iter().flatten().copied().flatten();
    let origin = placements().map(|it| it.earliest_start).min().unwrap_or(0);
    let slots = placements().map(|it| it.latest_end.abs_diff(origin)).max().unwrap_or(0);
    let lines = machines + jobs.iter().map(Vec::len).sum::<usize>() + placements().count();
    let cells = slots.saturating_mul(lines as u64);
    if !(1..=MOST_CELLS_PER_ROUND).contains(&cells) {
        return false;
    }
    let slots = slots as usize;
    let [uses, mut crowding] = [(); 2].map(|()| vec![vec![0.0; slots]; machines]);
    let (totals, cheapest) = (vec![vec![0; slots + 1]; machines], Vec::new());
    let mut market = Market { origin, slots, totals, uses, cheapest };
    let (mut prices, mut best, mut checked) = (vec![vec![MEAN_PRICE; slots]; machines], 0.0, 0.0);
    for round in 1..=MOST_ROUNDS {
        *ticks += cells / CELLS_PER_TICK;
        for (totals, prices) in market.totals.iter_mut().zip(&prices) {
            (0..slots).for_each(|slot| totals[slot + 1] = totals[slot] + prices[slot] as i64);
        }
        let supply: i64 = market.totals.iter().map(|it| it[slots]).sum();
        let Some(demand) = jobs.iter().map(|it| market.book(it)).sum::<Option<i64>>() else {
            return true;
        };
        if demand > supply {
            return true;
        }
        let fullness = demand as f64 / supply as f64;
        best = fullness.max(best);
        if round.is_power_of_two() {
            if round >= FIRST_CHECK && best - checked < LEAST_PROGRESS * (1.0 - checked) {
                break;
            }
            checked = best;
        }
        let step = STEP / f64::from(round).sqrt();
        let scale = MEAN_PRICE * (machines * slots) as f64 / supply as f64;
        let by_slot = prices.iter_mut().flatten().zip(crowding.iter_mut().flatten());
        for ((price, crowding), uses) in by_slot.zip(market.uses.iter_mut().flatten()) {
            *crowding = MOMENTUM * *crowding + (1.0 - MOMENTUM) * (std::mem::take(uses) - fullness);
            // The cap keeps every sum of prices far from overflowing.
            *price = (*price * scale * (step * *crowding).min(1.0).exp()).max(LEAST_PRICE);
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn fits(jobs: &[Job], ready: i64, busy: &mut Vec<(usize, i64, i64)>) -> bool {
        let Some((job, others)) = jobs.split_first() else { return true };
        let Some((placements, rest)) = job.split_first() else {
            return fits(others, i64::MIN, busy);
        };
        let later = Vec::from_iter([rest.to_vec()].into_iter().chain(others.iter().cloned()));
        placements.iter().any(|it| {
            (it.earliest_start.max(ready)..=it.latest_end - it.duration).any(|start| {
                let end = start + it.duration;
                if busy.iter().any(|b| b.0 == it.machine && b.1.max(start) < b.2.min(end)) {
                    return false;
                }
                busy.push((it.machine, start, end));
                let does_fit = fits(&later, start + it.lag, busy);
                busy.pop();
                does_fit
            })
        })
    }

    #[test]
    fn only_shops_without_a_plan_are_refuted_and_most_of_those() {
        let (mut impossible, mut refuted) = (0, 0);
        for seed in 0..300 {
            let rng = &mut Rng::with_seed(seed);
            let mut placement = || {
                let (duration, earliest_start) = (rng.i64(0..=3), rng.i64(-3..=-1));
                let (latest_end, lag) = (rng.i64(2..=4), rng.i64(duration / 2..=duration + 1));
                Placement { machine: rng.usize(..2), duration, earliest_start, latest_end, lag }
            };
            let all = Vec::from_iter((0..8).map(|_| [placement(), placement()]));
            let operations = Vec::from_iter(all.iter().map(|it| &it[..rng.usize(1..=2)]));
            let jobs = Vec::from_iter(operations.chunks(3).map(Job::from));
            let is_refuted = are_slots_overbooked(&jobs, 2, &mut 0);
            let is_possible = fits(&jobs, i64::MIN, &mut Vec::new());
            assert!(!(is_refuted && is_possible), "seed {seed}");
            impossible += u32::from(!is_possible);
            refuted += u32::from(is_refuted);
        }
        assert!(impossible > 30 && 2 * refuted > impossible, "{refuted} of {impossible}");
    }
}
