//! Passing news between a rank's workers and its neighbours.

use std::thread;
use std::time::Duration;

use super::packet::{Farewell, Packet};
use super::{Channel, Membership};
use crate::model::Model;
use crate::sharing::ending::{SolveError, Stop};
use crate::sharing::fingerprint::fingerprint;
use crate::sharing::inboxes::Nogood;
use crate::sharing::news::News;
use crate::sharing::results::Solution;
use crate::sharing::shared::Shared;
use crate::sharing::techniques::Technique;

/// A packet has the shortest nogoods, up to this many atoms in all. With more, ranks learn more from
/// each other, but the traffic grows and the longer nogoods slow propagation.
const MOST_ATOMS: usize = 1_500;

pub struct Relay<'a> {
    /// What solutions are checked against.
    pub model: &'a Model,
    pub presolved: &'a Model,
    pub shared: &'a Shared<'a>,
    /// The time between two packets to a neighbour.
    pub period: Duration,
}

struct Neighbour {
    channel: Channel,
    seat: usize,
    /// Of the best solution that it is known to have.
    cost: i64,
    /// Whether its news has ever been an improvement.
    has_helped: bool,
}

impl Relay<'_> {
    /// Returns once the search is over, and the neighbours have been told.
    pub fn run(&self, Membership { rank, channels, .. }: Membership) {
        let seats = channels.into_iter().zip(self.shared.seating.workers..);
        let mut neighbours: Vec<_> = seats
            .map(|(channel, seat)| Neighbour { channel, seat, cost: i64::MAX, has_helped: false })
            .collect();
        let (shape, mut bytes_sent) = (self.shape(), 0);
        loop {
            // Endings come last, so that none cuts off another neighbour's solution.
            let receive = |it| self.receive(it, rank, shape).err();
            let stops: Vec<_> = neighbours.iter_mut().filter_map(receive).collect();
            stops.into_iter().for_each(|stop| self.shared.end(stop));
            let stop = self.shared.ending();
            for neighbour in &mut neighbours {
                let farewell = stop.clone().map(|stop| Farewell::of(stop, rank));
                let bytes =
                    Packet { shape, news: self.news_for(neighbour, rank), farewell }.encode();
                bytes_sent += bytes.len();
                // A neighbour that has gone is noticed by whatever carries the packets.
                neighbour.channel.outgoing.send(bytes).ok();
            }
            if stop.is_some() {
                return log::debug!("rank {rank} has sent {bytes_sent} bytes");
            }
            thread::sleep(self.period);
        }
    }

    /// Another system's mathematical functions may round a bound another way.
    fn shape(&self) -> u64 {
        let Model { domains, constraints, .. } = self.presolved;
        fingerprint((domains, constraints.len()))
    }

    fn receive(&self, neighbour: &mut Neighbour, rank: usize, own_shape: u64) -> Result<(), Stop> {
        let sender = neighbour.channel.neighbour;
        let fault = |cause: &str| Stop::Failed(SolveError::OnRank(sender, cause.into()));
        for bytes in neighbour.channel.incoming.try_iter() {
            let Packet { shape, mut news, farewell } =
                Packet::decode(&bytes).ok_or_else(|| fault("it sent a damaged message"))?;
            if shape != own_shape {
                return Err(fault("it has simplified the model in another way"));
            }
            if let Some(solution) = &news.solution {
                self.is_valid(solution)
                    .then_some(())
                    .ok_or_else(|| fault("it sent a wrong solution"))?;
                neighbour.cost = neighbour.cost.min(solution.cost);
            }
            neighbour.has_helped |= self.is_improved_by(&news);
            news.work.techniques.insert_if(neighbour.has_helped, Technique::Ranks);
            self.shared.take_in(news, neighbour.seat)?;
            // If a child has seen enough, its news lets the first rank see so too, and say why.
            let farewell = farewell.filter(|it| *it != Farewell::Halted || sender < rank);
            farewell.map_or(Ok(()), |it| Err(Stop::from(it)))?;
        }
        Ok(())
    }

    fn is_improved_by(&self, news: &News) -> bool {
        let is_better = |it: &Solution| it.cost < self.shared.incumbent_cost();
        // A first bound is no more than the workers here are about to find.
        let is_higher = self.shared.bounds().1.is_some_and(|own| news.dual_bound > Some(own));
        !self.shared.is_over() && (news.solution.as_deref().is_some_and(is_better) || is_higher)
    }

    fn is_valid(&self, Solution { values, cost, .. }: &Solution) -> bool {
        let goal = self.model.goal;
        values.0.len() == self.model.domains.len()
            && self.model.check(values).is_ok()
            && *cost == goal.objective().map_or(0, |it| goal.sign() * values[it])
    }

    fn news_for(&self, neighbour: &mut Neighbour, rank: usize) -> News {
        // A nogood may rest on a solution that was found before it, so the solution is read last.
        let nogoods = shortest(self.shared.inboxes.receive(neighbour.seat));
        let mut news = self.shared.news_for(neighbour.seat);
        news.nogoods = nogoods;
        news.solution.take_if(|it| it.cost >= neighbour.cost);
        neighbour.cost = news.solution.as_ref().map_or(neighbour.cost, |it| it.cost);
        // Work is summed on its way up the tree.
        if neighbour.channel.neighbour > rank {
            news.work = Default::default();
        }
        news
    }
}

fn shortest(mut nogoods: Vec<Nogood>) -> Vec<Nogood> {
    nogoods.sort_by_key(|nogood| nogood.len());
    let mut atoms = 0;
    nogoods.retain(|nogood| {
        atoms += nogood.len();
        atoms <= MOST_ATOMS
    });
    nogoods
}
