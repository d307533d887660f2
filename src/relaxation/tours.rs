//! The LP of one circuit, on few arcs at a time.
//!
//! A tour of 500 places has 250,000 arcs, too many for the general LP. Hardly any of them matter. So this
//! one starts from the arcs to near places and those of a known tour, cuts off subtours and overloads, and
//! **prices** the other arcs in when its duals say that they would help.
//!
//! Any duals give a valid bound on all arcs, as a Lagrangian relaxation. It is summed in integers, so
//! neither the simplex's errors nor the missing arcs can make it wrong.

use super::cuts::{Cluster, violated_clusters};
use crate::simplex::{Limits, Simplex, Status, retain};
use crate::structure::Load;

/// Each place starts with arcs to and from its 6 nearest. Only 2 of them may cost the same, or the copies
/// of a depot would crowd out all others.
const NEAREST: usize = 6;
const MOST_TIES: usize = 2;
/// The duals are rounded to multiples of 2⁻²⁰, which costs the bound next to nothing.
const SCALE: i128 = 1 << 20;
/// A round adds at most this many cuts. More are mostly alike, and make each pivot slower.
const CUTS_PER_ROUND: usize = 60;
/// Arcs are priced every fourth round, and whenever no cut is left.
const ROUNDS_PER_PRICING: u32 = 4;
/// No more cuts are added while missing arcs keep the bound 1% below the LP's objective.
const MOST_LAG: f64 = 0.01;
/// It ends after 5 pricings in a row that raise the bound by less than a part in 10,000.
const MOST_STALLS: u32 = 5;
const LEAST_GAIN: f64 = 1e-4;
/// A pricing that still finds arcs counts as a stall only after this many rounds.
const MOST_ROUNDS: u32 = 400;

pub struct TourRelaxation {
    places: usize,
    /// These two are by arc, which is `from · places + to`.
    costs: Vec<i64>,
    is_column: Vec<bool>,
    /// By column.
    arcs: Vec<(usize, usize)>,
    loads: Vec<Load>,
    /// The rows say that one arc leaves each place, and that one enters it. Then come the cuts.
    simplex: Simplex,
    cuts: Vec<Cut>,
    rounds: u32,
    stalls: u32,
    /// Whether the last pricing left the bound well below the LP's objective.
    is_lagging: bool,
    /// The best so far.
    pub certificate: Option<Certificate>,
    ticks: u64,
}

/// At most `size − exits` arcs lie within the cluster.
struct Cut {
    cluster: Cluster,
    is_inside: Vec<bool>,
}

/// Every tour on the allowed arcs costs at least the bound, plus the surplus of each of its arcs.
pub struct Certificate {
    /// Both are multiplied by `SCALE`.
    bound: i128,
    surpluses: Vec<i128>,
}

impl Certificate {
    pub fn bound(&self) -> i128 {
        -(-self.bound).div_euclid(SCALE)
    }

    /// Whether every tour with this arc costs more than `most`.
    pub fn rules_out(&self, arc: usize, most: i128) -> bool {
        self.bound + self.surpluses[arc] > most * SCALE
    }
}

impl TourRelaxation {
    /// `costs` and `is_allowed` are by arc. The `tour` gives each place's successor, and keeps the LP
    /// feasible.
    pub fn new(costs: Vec<i64>, loads: Vec<Load>, is_allowed: &[bool], tour: &[usize]) -> Self {
        let (places, mut simplex) = (tour.len(), Simplex::new());
        (0..2 * places).for_each(|_| _ = simplex.add_row([], 1.0, 1.0));
        let (arcs, cuts, is_column) = (Vec::new(), Vec::new(), vec![false; costs.len()]);
        let ticks = 2 * costs.len() as u64;
        let mut lp = Self {
            places,
            costs,
            is_column,
            arcs,
            loads,
            simplex,
            cuts,
            rounds: 0,
            stalls: 0,
            is_lagging: false,
            certificate: None,
            ticks,
        };
        tour.iter().enumerate().for_each(|(from, &to)| lp.add_arc(from * places + to));
        for line in 0..2 * places {
            let mut arcs = Vec::from_iter(lp.line(line).filter(|&it| is_allowed[it]));
            arcs.sort_by_key(|&it| lp.costs[it]);
            let distinct = arcs
                .chunk_by(|&a, &b| lp.costs[a] == lp.costs[b])
                .flat_map(|it| it.iter().take(MOST_TIES));
            Vec::from_iter(distinct.take(NEAREST).copied())
                .into_iter()
                .for_each(|it| lp.add_arc(it));
        }
        lp
    }

    /// The arcs of a degree row. Each row begins at another, so that ties are broken differently.
    fn line(&self, row: usize) -> impl Iterator<Item = usize> + use<> {
        let (places, own) = (self.places, row % self.places);
        let others = (1..places).map(move |it| (own + it) % places);
        others.map(move |it| if row < places { own * places + it } else { it * places + own })
    }

    fn add_arc(&mut self, arc: usize) {
        if std::mem::replace(&mut self.is_column[arc], true) {
            return;
        }
        let (from, to) = (arc / self.places, arc % self.places);
        let column = self.simplex.add_column(self.costs[arc] as f64, 0.0, 1.0);
        let cuts = self
            .cuts
            .iter()
            .zip(2 * self.places..)
            .filter(|it| it.0.is_inside[from] && it.0.is_inside[to]);
        let rows = [from, self.places + to].into_iter().chain(cuts.map(|it| it.1));
        self.simplex.fill_column(column, rows.map(|it| (it, 1.0)));
        self.arcs.push((from, to));
    }

    fn add_cut(&mut self, cluster: Cluster) {
        let mut is_inside = vec![false; self.places];
        cluster.places.iter().for_each(|&it| is_inside[it] = true);
        let inside =
            self.arcs.iter().enumerate().filter(|(_, arc)| is_inside[arc.0] && is_inside[arc.1]);
        let most = cluster.places.len() as i64 - cluster.exits;
        self.simplex.add_row(inside.map(|it| (it.0, 1.0)), f64::NEG_INFINITY, most as f64);
        self.ticks += self.arcs.len() as u64 / 8;
        self.cuts.push(Cut { cluster, is_inside });
    }

    pub fn ticks(&self) -> u64 {
        self.ticks + self.simplex.ticks()
    }

    /// Whether more work would hardly raise the bound.
    pub fn is_done(&self) -> bool {
        self.stalls >= MOST_STALLS
    }

    /// Solves for at most about `ticks`, and then cuts or prices. Returns whether the certificate is new.
    pub fn step(&mut self, ticks: u64, is_allowed: impl FnOnce() -> Vec<bool>) -> bool {
        match self.simplex.solve(Limits { ticks, ..Limits::NONE }) {
            Status::Optimal => self.rounds += 1,
            Status::OutOfBudget => return false,
            _ => {
                self.stalls = MOST_STALLS;
                return false;
            }
        }
        // The copies of a depot make many arcs alike, and it takes several pricings to get them all.
        if self.is_lagging {
            return self.price(&is_allowed());
        }
        let support = self
            .arcs
            .iter()
            .enumerate()
            .map(|(column, arc)| (arc.0, arc.1, self.simplex.value(column)));
        let mut clusters = violated_clusters(self.places, support, &self.loads, &mut self.ticks);
        clusters.truncate(CUTS_PER_ROUND);
        let mut is_new = false;
        if clusters.is_empty() || self.rounds % ROUNDS_PER_PRICING == 1 {
            let columns = self.arcs.len();
            is_new = self.price(&is_allowed());
            if clusters.is_empty() && self.arcs.len() == columns {
                self.stalls = MOST_STALLS;
            }
        }
        clusters.into_iter().for_each(|it| self.add_cut(it));
        is_new
    }

    /// Makes a certificate of the duals, adds the arcs that they underprice, and drops the slack cuts.
    fn price(&mut self, is_allowed: &[bool]) -> bool {
        let (places, objective, mut duals) = (self.places, self.simplex.objective(), Vec::new());
        self.simplex.duals(&mut duals);
        let mut multipliers = vec![0; self.simplex.rows()];
        for (row, dual) in duals {
            multipliers[row] = i128::from((dual * SCALE as f64) as i64);
        }
        let (degrees, cuts) = multipliers.split_at(2 * places);
        let reduced = |(arc, &cost): (usize, &i64)| {
            SCALE * i128::from(cost) - degrees[arc / places] - degrees[places + arc % places]
        };
        let mut surpluses = Vec::from_iter(self.costs.iter().enumerate().map(reduced));
        let mut bound: i128 = degrees.iter().sum();
        // Only a multiplier that is negative is valid for an upper bound.
        for (Cut { cluster, .. }, &multiplier) in self.cuts.iter().zip(cuts).filter(|it| *it.1 < 0)
        {
            bound += multiplier * (cluster.places.len() as i128 - i128::from(cluster.exits));
            for &from in &cluster.places {
                cluster.places.iter().for_each(|&to| surpluses[from * places + to] -= multiplier);
            }
            self.ticks += cluster.places.len().pow(2) as u64 / 8;
        }
        let cheapest = |row: usize| {
            self.line(row)
                .filter(|&it| is_allowed[it] && !self.is_column[it])
                .min_by_key(|&it| surpluses[it])
        };
        let entering = Vec::from_iter(
            (0..2 * places).filter_map(cheapest).filter(|&it| surpluses[it] < -SCALE / 1_000),
        );
        // Exactly one arc leaves each place, so its least surplus can move into the bound.
        for (row, is_allowed) in surpluses.chunks_mut(places).zip(is_allowed.chunks(places)) {
            let least =
                row.iter().zip(is_allowed).filter(|it| *it.1).map(|it| *it.0).min().unwrap_or(0);
            row.iter_mut().for_each(|it| *it -= least);
            bound += least;
        }
        self.ticks += self.costs.len() as u64;

        let is_kept = |row: usize| row < 2 * places || !self.simplex.is_slack_basic(row);
        let is_kept = Vec::from_iter((0..self.simplex.rows()).map(is_kept));
        if !self.is_lagging {
            self.simplex.retain_rows(&is_kept);
            retain(&mut self.cuts, &is_kept[2 * places..]);
        }
        let is_settled = entering.is_empty();
        self.is_lagging =
            !is_settled && objective - (bound / SCALE) as f64 > MOST_LAG * objective.abs();
        entering.into_iter().for_each(|it| self.add_arc(it));

        let old = self.certificate.as_ref().map_or(i128::MIN / 2, |it| it.bound);
        let has_stalled = ((bound - old) as f64) < LEAST_GAIN * bound.abs() as f64;
        // While arcs are missing, the bound lags behind the LP, and may even fall.
        self.stalls = if has_stalled {
            self.stalls + u32::from(is_settled || self.rounds > MOST_ROUNDS)
        } else {
            0
        };
        if bound > old {
            self.certificate = Some(Certificate { bound, surpluses });
        }
        bound > old
    }
}

/// Every tour of so many places, as each place's successor.
#[cfg(test)]
pub fn tours_of(places: usize) -> Vec<Vec<usize>> {
    let with_last = |next: &Vec<usize>, after: usize| {
        let mut next = [&next[..], &[next[after]]].concat();
        next[after] = next.len() - 1;
        next
    };
    let grow = |tours: Vec<Vec<usize>>, count: usize| {
        tours.iter().flat_map(|tour| (0..count).map(|after| with_last(tour, after))).collect()
    };
    (1..places).fold(vec![vec![0]], grow)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn carries(load: &Load, next: &[usize]) -> bool {
        (0..next.len()).all(|start| {
            let places = std::iter::successors(Some(start), |&it| Some(next[it]));
            places.map_while(|it| load.demands[it]).sum::<i64>() <= load.capacity
        })
    }

    #[test]
    fn no_tour_costs_less_than_its_certificate_says_and_most_bounds_are_tight() {
        let (tours, mut tried, mut tight) = (tours_of(7), 0, 0);
        for seed in 0..300 {
            let mut rng = Rng::with_seed(seed);
            let points = [(); 7].map(|()| (rng.i64(0..50), rng.i64(0..50)));
            let apart = |[a, b]: [(i64, i64); 2]| (a.0 - b.0).abs() + (a.1 - b.1).abs();
            let costs = Vec::from_iter(
                (0..49).map(|it| apart([points[it / 7], points[it % 7]]) - rng.i64(0..9)),
            );
            let is_allowed = Vec::from_iter((0..49).map(|it| it % 8 != 0 && rng.u8(..8) > 0));
            let depots = rng.usize(1..=3);
            let demands = (0..7).map(|it| (it >= depots).then(|| rng.i64(0..=5))).collect();
            let loads =
                Vec::from_iter(rng.bool().then(|| Load { demands, capacity: rng.i64(5..=9) }));
            let arcs =
                |next: &[usize]| Vec::from_iter(next.iter().enumerate().map(|it| 7 * it.0 + it.1));
            let is_valid = |it: &&Vec<usize>| {
                arcs(it).iter().all(|&it| is_allowed[it])
                    && loads.iter().all(|load| carries(load, it))
            };
            let valid = Vec::from_iter(tours.iter().filter(is_valid));
            let Some(first) = rng.choice(&valid) else { continue };
            let cost =
                |next: &[usize]| arcs(next).iter().map(|&it| i128::from(costs[it])).sum::<i128>();
            let mut lp = TourRelaxation::new(costs.clone(), loads.clone(), &is_allowed, first);
            while !lp.is_done() {
                if lp.step(1_000, || is_allowed.clone()) {
                    let certificate = lp.certificate.as_ref().unwrap();
                    for tour in &valid {
                        assert!(
                            arcs(tour).iter().all(|&it| !certificate.rules_out(it, cost(tour))),
                            "seed {seed}"
                        );
                        assert!(certificate.bound() <= cost(tour), "seed {seed}");
                    }
                }
            }
            tried += 1;
            tight += usize::from(
                valid.iter().map(|it| cost(it)).min() == lp.certificate.map(|it| it.bound()),
            );
        }
        assert!(2 * tight > tried, "{tight} of {tried}");
    }
}
