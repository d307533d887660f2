//! MAXTREE of a resource forest: resources that true links join share a tree. Each inference is
//! explained by the paths that join them.

use crate::engine::{Atom, Change, Conflict, Int, Priority, Propagator, State, Subscriptions};
use crate::graph::Traversal;
use crate::propagators::graphs::Network;
use crate::propagators::graphs::network::chosen;

use super::parts::Parts;

pub struct MostResourceTrees {
    pub network: Network,
    pub resources: Vec<usize>,
    pub trees: Int,
}

impl Propagator for MostResourceTrees {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.network.links.iter().for_each(|link| on.change(Change::True(link.lit)));
        on.change(Change::Lower(self.trees));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Network { links, leaving, .. } = &self.network;
        state.spend(leaving.len() + links.len());
        let solid = Parts::new(&self.network, |_, link| state.is_true(link.lit));
        let mut is_led = vec![false; leaving.len()];
        let is_leader = |&node: &usize| !std::mem::replace(&mut is_led[solid.names[node]], true);
        let leaders: Vec<usize> = self.resources.iter().copied().filter(is_leader).collect();
        let most = leaders.len() as i64;
        let mut supplied = Traversal::new(leaving.len());
        supplied.explore(leaders, |node| chosen(&leaving[node], state));

        let mut is_named = vec![false; links.len()];
        let mut reason: Vec<Atom> = Vec::new();
        for &resource in &self.resources {
            let new_links = supplied
                .path_from(resource)
                .take_while(|&it| !std::mem::replace(&mut is_named[it], true));
            reason.extend(new_links.map(|link| Atom::from(links[link].lit)));
        }
        state.imply(self.trees.at_most(most), reason.iter().copied())?;
        if state.lower(self.trees) < most {
            return Ok(());
        }
        reason.push(self.trees.at_least(most));
        for link in links.iter().filter(|link| solid.separates(link)) {
            if supplied.contains(link.from) && supplied.contains(link.to) {
                let paths = supplied.path_from(link.from).chain(supplied.path_from(link.to));
                state.imply(
                    (!link.lit).into(),
                    paths.map(|it| links[it].lit.into()).chain(reason.iter().copied()),
                )?;
            }
        }
        Ok(())
    }
}
