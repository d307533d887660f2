//! A lower bound on a cost that is a sum of tables on one or two variables, by soft arc
//! consistency. Other constraints tie each table to its term of the sum, so this is only a
//! redundant filter.
//!
//! Moving cost between a table and the values of its variables changes no solution's total. As long
//! as no table has a negative entry, the cheapest remaining values of the variables add up to a
//! lower bound. Its reason is just the removal of the cheaper values.

mod moves;

use super::notes::{Notes, Stack};
use crate::engine::{
    Atom, Change, Conflict, Int, Lit, Past, Priority, Propagator, State, Subscriptions,
};
use moves::Costs;
pub use moves::{CostNode, CostTable};

/// All costs are multiplied by this, so that fractions of a unit can be moved in integers. A larger
/// scale loses less to rounding, and leaves less room before overflow.
const SCALE: i64 = 1 << 10;
/// The most sweeps over all tables in the first run, and in each later one. More sweeps can raise
/// the bound further, but the later ones are paid for at every node.
const MOST_ROOT_SWEEPS: usize = 100;
const SWEEPS: usize = 2;

/// What one variable or other term adds to the bound, beyond what it added at the root.
struct Gain {
    amount: i64,
    node: Option<usize>,
    /// Where its atoms are among those of the certificate.
    atoms: std::ops::Range<usize>,
}

/// The explanation of the bound at one node, which all the inferences made there share.
struct Certificate {
    /// The smallest first, so that a reason can drop as many as possible.
    gains: Vec<Gain>,
    atoms: Vec<Atom>,
    /// The cost's upper bound.
    limit: Atom,
}

impl Certificate {
    /// The atoms behind the bound. The smallest gains are left out as long as they add up to at
    /// most `spare`, and so is that of the `node` whose value is being removed.
    fn reason(&self, mut spare: i64, node: Option<usize>) -> impl Iterator<Item = Atom> {
        let others = self.gains.iter().filter(move |gain| node.is_none() || gain.node != node);
        let needed = others.skip_while(move |gain| {
            spare -= gain.amount;
            spare >= 0
        });
        needed.flat_map(|gain| &self.atoms[gain.atoms.clone()]).copied().chain([self.limit])
    }
}

#[derive(Clone, Copy)]
struct Note {
    certificate: usize,
    node: usize,
    spare: i64,
}

/// `cost ≥ constant + Σ weight · term + Σ tables`, where the weights are positive.
pub struct CostNetwork {
    cost: Int,
    constant: i64,
    terms: Box<[(i64, Int)]>,
    costs: Costs,
    has_converged: bool,
    certificates: Stack<Certificate>,
    notes: Notes<Note>,
}

impl CostNetwork {
    /// The magnitudes of all its numbers together may be up to this.
    pub const LARGEST_MAGNITUDE: i128 = 1 << 48;

    pub fn new(
        cost: Int,
        constant: i64,
        terms: Box<[(i64, Int)]>,
        nodes: Vec<CostNode>,
        tables: Vec<CostTable>,
    ) -> Self {
        let (costs, certificates, notes) =
            (Costs::new(nodes, tables, SCALE), Stack::new(), Notes::new());
        Self { cost, constant, terms, costs, has_converged: false, certificates, notes }
    }

    /// The present lower bound. Like all costs below, it is multiplied by `SCALE`.
    fn bound(&self, state: &State) -> i64 {
        let terms = self.terms.iter().map(|&(weight, term)| weight * state.lower(term));
        SCALE * (self.constant + terms.sum::<i64>()) + self.costs.bound()
    }

    fn certificate(&self, state: &State) -> Certificate {
        let (root, mut gains, mut atoms) = (state.at_root(), Vec::new(), Vec::new());
        for (index, node) in self.costs.nodes.iter().enumerate() {
            let (least, start) = (self.costs.least(index), atoms.len());
            let values = node.lits.iter().zip(&node.costs);
            let cheaper = values.filter(|&(&lit, &cost)| cost < least && !root.is_true(!lit));
            let Some(&cheapest) = cheaper.clone().map(|it| it.1).min() else { continue };
            atoms.extend(cheaper.map(|it| Atom::from(!*it.0)));
            if let Some(&taken) =
                node.lits.iter().find(|&&it| atoms.len() > start + 1 && state.is_true(it))
            {
                atoms.truncate(start);
                atoms.push(taken.into());
            }
            gains.push(Gain {
                amount: least - cheapest,
                node: Some(index),
                atoms: start..atoms.len(),
            });
        }
        for &(weight, term) in &self.terms {
            let amount = SCALE * weight * (state.lower(term) - root.lower(term));
            gains.push(Gain { amount, node: None, atoms: atoms.len()..atoms.len() + 1 });
            atoms.push(term.at_least(state.lower(term)));
        }
        gains.sort_by_key(|gain| gain.amount);
        Certificate { gains, atoms, limit: self.cost.at_most(state.upper(self.cost)) }
    }

    /// Removes the values that cost more than the `room` above their variable's cheapest.
    fn prune(&mut self, room: i64, state: &mut State) -> Result<(), Conflict> {
        let mut dear: Vec<(Lit, Note)> = Vec::new();
        let certificate = self.certificates.items(state).len();
        for (node, CostNode { lits, costs, .. }) in self.costs.nodes.iter().enumerate() {
            let most = self.costs.least(node) + room;
            let values = lits.iter().zip(costs).filter(|it| *it.1 > most && !state.is_false(*it.0));
            dear.extend(
                values
                    .map(|(&lit, cost)| (lit, Note { certificate, node, spare: cost - most - 1 })),
            );
        }
        if !dear.is_empty() {
            self.certificates.push_above_root(self.certificate(state), state);
        }
        dear.into_iter().try_for_each(|(lit, note)| self.notes.imply((!lit).into(), note, state))
    }
}

impl Propagator for CostNetwork {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        self.certificates.attach(on);
        on.change(Change::Upper(self.cost));
        self.terms.iter().for_each(|term| on.change(Change::Lower(term.1)));
        self.costs.nodes.iter().for_each(|node| on.change(Change::Domain(node.int)));
        Priority::Optional
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        // An empty domain means that a conflict is about to be found.
        if !self.costs.read_domains(state) {
            return Ok(());
        }
        let sweeps = if std::mem::replace(&mut self.has_converged, true) {
            SWEEPS
        } else {
            MOST_ROOT_SWEEPS
        };
        let reach = 2 * Self::LARGEST_MAGNITUDE as i64;
        let (limit, mut bound) = (SCALE * state.upper(self.cost).clamp(-reach, reach), i64::MIN);
        for _ in 0..sweeps {
            let work = self.costs.sweep();
            state.spend(work);
            let earlier = std::mem::replace(&mut bound, self.bound(state));
            if bound > limit {
                return state.fail(self.certificate(state).reason(bound - limit - 1, None));
            }
            if bound <= earlier {
                break;
            }
        }
        self.prune(limit - bound, state)?;
        match state.level() {
            0 => state.imply(self.cost.at_least((bound + SCALE - 1).div_euclid(SCALE)), []),
            _ => Ok(()),
        }
    }

    fn explain(&mut self, payload: u32, _: Atom, past: Past, reason: &mut Vec<Atom>) {
        let Note { certificate, node, spare } = self.notes.get(payload);
        let certificate = &self.certificates.first(certificate + 1)[certificate];
        past.spend(certificate.gains.len() / 8);
        reason.extend(certificate.reason(spare, Some(node)));
    }
}
