//! Every active node has to be derived by a chain of rules, so nodes can't just keep each other
//! active. A set of nodes that only its own members could activate is *unfounded*, and is made
//! inactive (Van Gelder, Ross and Schlipf, *The Well-Founded Semantics for General Logic
//! Programs*).

use hashbrown::HashSet;

use crate::engine::{Atom, Change, Conflict, Lit, Priority, Propagator, State, Subscriptions};

pub struct Rule {
    pub sources: Box<[usize]>,
    /// True exactly if the rule applies, which needs its sources to be active.
    pub fires: Lit,
    pub target: usize,
}

pub struct Founded {
    active: Vec<Lit>,
    rules: Vec<Rule>,
    /// By node: the rules that it is the target of, and those that it is a source of.
    entering: Vec<Vec<usize>>,
    leaving: Vec<Vec<usize>>,
    /// By node: the rule that reached it in the last derivation. These form no cycle.
    supports: Vec<Option<usize>>,
}

impl Founded {
    pub fn new(active: Vec<Lit>, rules: Vec<Rule>) -> Self {
        let [mut entering, mut leaving] = [(); 2].map(|()| vec![Vec::new(); active.len()]);
        for (index, rule) in rules.iter().enumerate() {
            entering[rule.target].push(index);
            rule.sources.iter().for_each(|&source| leaving[source].push(index));
        }
        Self { supports: vec![None; active.len()], active, rules, entering, leaving }
    }

    /// Finds a support for every node that the rules which are left can reach.
    fn derive(&mut self, state: &State) {
        self.supports.fill(None);
        let mut missing: Vec<usize> = self.rules.iter().map(|rule| rule.sources.len()).collect();
        let mut ready: Vec<usize> = (0..missing.len()).filter(|&it| missing[it] == 0).collect();
        while let Some(index) = ready.pop() {
            let Rule { fires, target, .. } = self.rules[index];
            if self.supports[target].is_none() && !state.is_false(fires) {
                self.supports[target] = Some(index);
                for &next in &self.leaving[target] {
                    missing[next] -= 1;
                    ready.extend((missing[next] == 0).then_some(next));
                }
            }
        }
    }

    /// Grows a small unfounded set from a node without support. Returns it with the reason why no
    /// rule can activate it from outside.
    fn unfounded_set(&self, node: usize, state: &State) -> (Vec<usize>, Vec<Atom>) {
        let (mut members, mut is_member, mut scanned) = (vec![node], HashSet::from([node]), 0);
        let mut blocked = Vec::new();
        let is_inside = |rule: &Rule, is_member: &HashSet<usize>| {
            rule.sources.iter().any(|source| is_member.contains(source))
        };
        while let Some(&member) = members.get(scanned) {
            scanned += 1;
            for rule in self.entering[member].iter().map(|&it| &self.rules[it]) {
                // A source may have become inactive in this very run.
                let mut needs =
                    [rule.fires].into_iter().chain(rule.sources.iter().map(|&it| self.active[it]));
                if let Some(lacking) = needs.find(|&lit| state.is_false(lit)) {
                    blocked.push((rule, lacking));
                } else if !is_inside(rule, &is_member) {
                    let unreached = rule.sources.iter().find(|&&it| self.supports[it].is_none());
                    let source = *unreached.expect("or else the rule would support its target");
                    is_member.insert(source);
                    members.push(source);
                }
            }
        }
        let external = blocked.into_iter().filter(|it| !is_inside(it.0, &is_member));
        (members, external.map(|it| (!it.1).into()).collect())
    }
}

impl Propagator for Founded {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.rules.iter().for_each(|rule| on.change(Change::True(!rule.fires)));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.spend(self.active.len());
        let is_supported = |(&lit, support): (&Lit, &Option<usize>)| {
            state.is_false(lit) || support.is_some_and(|it| !state.is_false(self.rules[it].fires))
        };
        if self.active.iter().zip(&self.supports).all(is_supported) {
            return Ok(());
        }
        state.spend(2 * self.rules.len());
        self.derive(state);
        for node in 0..self.active.len() {
            if self.supports[node].is_none() && !state.is_false(self.active[node]) {
                let (members, reason) = self.unfounded_set(node, state);
                state.imply_all(members.into_iter().map(|it| !self.active[it]), reason)?;
            }
        }
        Ok(())
    }
}
